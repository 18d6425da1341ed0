from tests.clients import PASSWORD, Visitor, email_of
from webapp.services import log
from webapp.services.access import spaces
from webapp.store.models.accounts import InvitationRow, ResetRow

LONG_AGO = "2000-01-01T00:00:00.000Z"


def link_on(page):
    return page.html.find(id="link")["value"]


def invite(visitor, email="new@example.com", **values):
    return visitor.submit(visitor.get("/settings/people/invite"), "Create invitation link", {"email": email} | values)


def accept(app, link):
    newcomer = Visitor(app)
    newcomer.submit(newcomer.get(link), "Create account", {"name": "Dispatcher", "password": PASSWORD})
    return newcomer


def page_of(visitor, actor):
    return visitor.get(f"/settings/people/{actor.number}")


def test_an_invitation_gives_its_role_to_its_email_once(app, visitor):
    link = link_on(invite(visitor, role="viewer"))
    newcomer = Visitor(app)
    values = {"name": "Dispatcher", "password": PASSWORD, "email": "other@example.com", "role": "admin"}
    assert "Welcome" in newcomer.submit(newcomer.get(link), "Create account", values).text
    assert "Dispatcher new@example.com Viewer in Main" in visitor.get("/settings/people").text
    assert Visitor(app).get(link).status == 404


def test_a_replaced_withdrawn_or_expired_invitation_is_refused(app, visitor):
    replaced, withdrawn = link_on(invite(visitor)), link_on(invite(visitor))
    assert [Visitor(app).get(each).status for each in (replaced, withdrawn)] == [404, 200]
    visitor.submit(visitor.get("/settings/people"), "Withdraw")
    assert Visitor(app).get(withdrawn).status == 404
    expired = link_on(invite(visitor))
    InvitationRow.update(expires_at=LONG_AGO).execute()
    assert "Ask for a new one" in Visitor(app).get(expired).text


def test_only_a_new_and_well_formed_email_can_be_invited(visitor):
    assert "already a user" in invite(visitor, email_of("member").upper()).text
    assert {invite(visitor, each).status for each in ("", "no address", "a\u200b@example.com")} == {422}


def test_a_password_link_works_once_and_ends_sign_ins(app, cast, visitor, visit_as):
    before, after = visit_as("member"), Visitor(app)
    link = link_on(visitor.submit(page_of(visitor, cast["member"]), "Create password link"))
    assert after.submit(after.get(link), "Set password", {"password": "a different phrase"}).url == "/"
    assert before.get("/").url == "/sign-in"
    assert Visitor(app).get(link).status == 404
    expired = link_on(visitor.submit(page_of(visitor, cast["member"]), "Create password link"))
    ResetRow.update(expires_at=LONG_AGO).execute()
    assert Visitor(app).get(expired).status == 404


def test_removing_a_user_closes_every_way_in_and_a_new_invitation_reopens_none_of_them(
    app, cast, visitor, visit_as, api_as
):
    browser, api = visit_as("member"), api_as("member")
    reset = link_on(visitor.submit(page_of(visitor, cast["member"]), "Create password link"))
    visitor.submit(page_of(visitor, cast["member"]), "Remove this person")
    assert Visitor(app).sign_in(email_of("member")).status == 401
    assert accept(app, link_on(invite(visitor, email_of("member")))).get("/account").url == "/account"
    assert "Dispatcher" in page_of(visitor, cast["member"]).text
    assert browser.get("/").url == "/sign-in"
    assert Visitor(app).get(reset).status == 404
    api.get("schemas", expect=401)


def test_an_administrator_ends_the_sign_ins_and_tokens_of_others(cast, visitor, visit_as, api_as):
    browser, api = visit_as("member"), api_as("member")
    visitor.submit(visitor.submit(page_of(visitor, cast["member"]), "Sign out everywhere"), "Revoke token")
    assert browser.get("/").url == "/sign-in"
    api.get("schemas", expect=401)


def test_the_last_administrator_can_be_neither_removed_nor_demoted(cast, visitor, cli):
    cli("user", "add", "no-password@example.com", "--role", "admin")
    own = page_of(visitor, cast["admin"])
    assert "last administrator" in visitor.submit(own, "Remove this person").text
    assert "last administrator" in visitor.submit(own, "Save", {"is_admin": []}).text
    visitor.submit(page_of(visitor, cast["member"]), "Save", {"is_admin": "y"})
    assert visitor.submit(own, "Save", {"is_admin": []}).url == "/"
    assert visitor.get("/settings/people").status == 403


def test_the_links_of_an_administrator_end_with_their_rights(app, cast, visitor):
    link = link_on(invite(visitor, role="admin"))
    visitor.submit(page_of(visitor, cast["member"]), "Save", {"is_admin": "y"})
    visitor.submit(page_of(visitor, cast["admin"]), "Save", {"is_admin": []})
    assert Visitor(app).get(link).status == 404


def test_membership_of_a_space_opens_its_work_at_once(cast, visitor, api_as, make_worktype):
    worktype, outsider = make_worktype(), api_as("outsider")
    outsider.get(f"worktypes/{worktype.id}", expect=404)
    space = visitor.click(visitor.get("/settings/spaces"), "Main")
    visitor.submit(space, "Add member", {"user": cast["outsider"].number, "role": "viewer"})
    outsider.post("items", {"worktype": worktype.id, "name": "Leak"}, expect=403)
    visitor.submit(page_of(visitor, cast["outsider"]), "Save", {f"space_{worktype.space.number}": ""})
    outsider.get(f"worktypes/{worktype.id}", expect=404)


def test_a_space_is_created_renamed_and_deleted_only_when_empty(visitor, api):
    page = visitor.submit(visitor.get("/settings/spaces"), "Create space", {"name": "Depot"})
    assert "already a space" in visitor.submit(page, "Rename", {"name": "main"}).text
    page = visitor.submit(page, "Rename", {"name": "Yard"})
    yard = next(each["id"] for each in api.get("spaces")["data"] if each["name"] == "Yard")
    worktype = api.post("worktypes", {"name": "Order", "space": yard})
    schema = api.post("schemas", {"name": "Private", "fields": [], "spaces": [yard], "state": "draft"})
    assert "still has “Order”" in visitor.submit(page, "Delete space").text
    api.delete(f"worktypes/{worktype['id']}")
    assert "Only this space has “Private”" in visitor.submit(page, "Delete space").text
    api.delete(f"schemas/{schema['id']}")
    listed = visitor.submit(page, "Delete space")
    assert "Yard" not in listed.text
    assert "cannot be deleted" in visitor.submit(visitor.click(listed, "Main"), "Delete space").text


def test_a_role_grants_exactly_its_permissions_and_a_change_applies_at_once(cast, visitor, api_as, make_worktype):
    worktype, api = make_worktype(), api_as("viewer")
    form = visitor.get("/settings/roles/new")
    assert (
        "must also view items" in visitor.submit(form, "Create role", {"name": "Clerk", "permissions": "item.add"}).text
    )
    assert "already a role" in visitor.submit(form, "Create role", {"name": "Administrator"}).text
    visitor.submit(form, "Create role", {"name": "Clerk", "permissions": ["item.view", "item.add"]})
    visitor.submit(page_of(visitor, cast["viewer"]), "Save", {f"space_{worktype.space.number}": "clerk"})
    item = api.post("items", {"worktype": worktype.id, "name": "Leak"})
    api.patch(f"items/{item['id']}", {"name": "Flood"}, expect=403)
    api.get("schemas", expect=403)
    visitor.submit(visitor.get("/settings/roles/clerk"), "Save", {"permissions": ["item.view", "item.edit"]})
    api.patch(f"items/{item['id']}", {"name": "Flood"}, expect=200)


def test_a_role_may_add_schemas_without_viewing_them(visitor, api_as):
    visitor.submit(visitor.get("/settings/roles/viewer"), "Save", {"permissions": "schema.add"})
    api = api_as("viewer")
    api.get(f"schemas/{api.post('schemas', {'name': 'Order', 'fields': []})['id']}", expect=403)


def test_a_role_that_people_hold_or_fields_name_cannot_be_deleted(visitor, make_worktype):
    for name in ("Auditor", "Spare"):
        visitor.submit(visitor.get("/settings/roles/new"), "Create role", {"name": name})
    make_worktype({"key": "cost", "title": "Cost", "type": "number", "visible_to": ["auditor"]})
    assert "held by 1 person" in visitor.post("/settings/roles/member/delete").text
    assert "“Cost” in “Work order”" in visitor.post("/settings/roles/auditor/delete").text
    assert "Spare" not in visitor.post("/settings/roles/spare/delete").text


def test_the_log_says_who_did_what_newest_first_and_holds_no_secret(admin, visitor):
    for number in range(log.PAGE_SIZE):
        spaces.rename_space(admin, 1, f"Team {number}")
    secret = link_on(invite(visitor)).rpartition("/")[2]
    page = visitor.get("/settings/log")
    assert (
        page.html.select_one("main li div")
        .get_text(" ", strip=True)
        .startswith("Invited new@example.com as member admin")
    )
    assert secret not in page.response.text
    assert "Renamed the space “Main” to “Team 0”" in visitor.click(page, "Older").text
