"""Setting rules from menus, and meeting them on an item."""

from playwright.sync_api import expect


def rules_page(visitor, claims, status):
    return visitor.get(f"/worktypes/claim/statuses/{claims.statuses[status]['number']}/rules")


def id_of(claims, key):
    return next(each["id"] for each in claims.schema["fields"] if each["key"] == key)


def test_the_effect_is_shown_and_linked_before_rules_are_saved(claims, visit_as):
    claims.add(name="Bare")
    claims.add(name="Dear", receipt="R", amount=900)
    claims.add(name="Fine", receipt="R", amount=9)
    claims.add(name="Done", status="Refused")
    claims.add(name="Here", status="Approved")
    designer = visit_as("designer")
    page = designer.submit(rules_page(designer, claims, "Approved"), "Add a check")
    page = designer.submit(page, "Write a formula instead")
    chosen = {"requires": id_of(claims, "receipt"), "locking": "all", "check-0-formula": "{Amuont} < 500"}
    page = designer.submit(page, "Save the rules", chosen)
    assert (page.status, "Did you mean “Amount”?" in page.text) == (422, True)

    page = designer.submit(page, "Save the rules", {"check-0-formula": "{Amount} < 500"})
    assert "2 open items could not move on to “Approved”. 1 item in “Approved” would be locked." in page.text
    assert claims.set("Approved")["requires"] == []
    listed = designer.click(page, "2 open items").text
    assert [name for name in ("Bare", "Dear", "Fine", "Done", "Here") if name in listed] == ["Bare", "Dear"]

    assert "Needs Receipt. Has checks. Locks everything." in designer.submit(page, "Save the rules").text
    saved = claims.set("Approved")
    assert (saved["requires"], saved["checks"], saved["locks"]) == (["receipt"], [{"formula": "{amount} < 500"}], "all")


def test_the_rules_offer_no_built_in_that_the_worktype_hides(claims, api, visitor):
    def offered():
        return {each["value"] for each in rules_page(visitor, claims, "Approved").html.select("[name=requires]")}

    before = offered()
    api.patch(f"worktypes/{claims.worktype['id']}", {"hidden_builtins": ["priority"]})
    assert before - offered() == {"priority"}


def test_the_api_previews_rules_and_a_damaged_link_is_refused(claims, api, cast):
    claims.add(name="Nobody to approve it")
    claims.add(approver=cast["member"].id)
    effect = api.post(f"{claims.address('Approved')}/preview", {"movers": {"fields": ["approver"]}})
    assert (effect["blocked"], api.get("items", filter=effect["filter"])["data"][0]["number"]) == (1, 1)
    api.get("items", filter=effect["filter"][:-9], expect=400)


def test_a_second_designers_checks_are_not_overwritten(claims, visitor):
    page = rules_page(visitor, claims, "Approved")
    claims.set("Approved", checks=[{"formula": "{amount} < 500"}])
    page = visitor.submit(page, "Save the rules", {"not_creator": "y"})
    assert (page.status, page.html.select_one("#check-0-0-subject [selected]").text) == (409, "Amount")
    visitor.submit(page, "Save the rules")
    saved = claims.set("Approved")
    assert (len(saved["checks"]), saved["movers"]["not_creator"]) == (1, True)


def test_a_check_on_a_field_that_only_earlier_versions_have_outlasts_a_save(claims, visitor):
    checks = [{"formula": "{amount} < 500"}, {"formula": '{note} <> "no"', "message": "Not that."}]
    claims.set("Approved", checks=checks)
    claims.publish([each for each in claims.schema["fields"] if each["key"] != "amount"])
    assert (
        "are saved"
        in visitor.submit(rules_page(visitor, claims, "Approved"), "Save the rules", {"not_creator": "y"}).source
    )
    assert claims.set("Approved")["checks"] == checks


def test_a_move_asks_for_just_what_it_needs_and_returns_to_the_board(claims, visit_as):
    claims.set("Approved", requires=["receipt", "note"], checks=[{"formula": "{amount} < 500", "message": "Too dear."}])
    item, member = claims.add(note="Given", amount=900), visit_as("member")
    member.get("/")
    form = member.post("/worktypes/claim/board", {"item": 1, "to": claims.statuses["Approved"]["id"]})
    assert [each["name"] for each in form.html.select("main input[name$='.was']")] == [
        "values.amount.was",
        "values.receipt.was",
    ]
    assert "Too dear." in form.text
    form = member.submit(form, "Move to Approved", {"values.amount": "90"})
    assert (form.status, "needs “Receipt”" in form.text) == (422, True)
    assert member.submit(form, "Move to Approved", {"values.receipt": "R-1"}).url == "/worktypes/claim/board"
    assert claims.status_of(item) == "Approved"


def test_a_barred_move_says_who_can_make_it_and_an_administrator_overrides_it(claims, visitor, visit_as):
    claims.set("Approved", movers={"roles": ["designer"]})
    item, member, who = claims.add(), visit_as("member"), "Only someone with the role “Designer” can move this item"
    assert who in member.get("/items/1").text
    assert who in member.post("/worktypes/claim/board", {"item": 1, "to": claims.statuses["Approved"]["id"]}).source
    assert member.get("/items/1/override").status == 403

    form = visitor.click(visitor.click(visitor.get("/items/1"), who), "Override the rules")
    form = visitor.submit(form, "Override and save")
    assert (form.status, "Say why" in form.text) == (422, True)
    page = visitor.submit(form, "Override and save", {"reason": "Agreed by phone"})
    assert ("Status rules set aside Agreed by phone" in page.text, claims.status_of(item)) == (True, "Approved")


def test_the_review_names_a_rule_whose_field_is_removed(claims, visitor):
    claims.set("Approved", requires=["receipt"])
    visitor.get("/schemas/1")
    visitor.post("/schemas/1", {"do": f"remove:{id_of(claims, 'receipt')}"})
    assert "Approved" in visitor.get("/schemas/1/review").text


def test_a_designer_sets_a_rule_and_a_member_meets_it_in_a_browser(claims, browse):
    item = claims.add()
    page = browse("designer")
    page.goto("/worktypes/claim/statuses")
    page.locator("svg").get_by_role("link", name="Rules of Approved").click()
    page.get_by_role("group", name="These must be filled in").get_by_label("Receipt").check()
    expect(page.locator("#effect")).to_contain_text("1 open item could not move on")
    page.get_by_role("button", name="Save the rules").click()
    expect(page.get_by_text("Needs Receipt.")).to_be_visible()

    page = browse("member")
    page.goto("/worktypes/claim/board")
    page.locator("[data-move]").click()
    page.get_by_role("button", name="Move to Approved").click()
    page.get_by_label("Receipt").fill("R-1")
    page.get_by_role("button", name="Move to Approved").click()
    expect(page.locator("[data-lane='1'] [data-item]")).to_be_visible()
    page.wait_for_load_state()
    assert claims.status_of(item) == "Approved"
