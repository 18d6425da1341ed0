from io import BytesIO
from urllib.parse import urlsplit

import pytest

from tests.clients import Visitor
from tests.forms.reading import check, controls, errors, when
from webapp.services.lists import search

MANAGE = "/worktypes/work_order/public-form"


@pytest.fixture
def worktype(make_worktype):
    return make_worktype(
        {"key": "serial", "type": "text", "unique": True},
        {"key": "labels", "type": "tag"},
        {"key": "photos", "type": "attachment"},
        {"key": "seen", "type": "datetime"},
        {"key": "owner", "type": "user", "required": True},
        {"key": "secret", "type": "text", "visible_to": ["admin"]},
        {"key": "internal", "type": "text", "default": "unsorted"},
    )


@pytest.fixture
def link(visitor, worktype):
    ids = [field.id for field in worktype.definition(1).fields if field.key != "internal"]
    page = visitor.submit(visitor.get(MANAGE), "Turn on the form", {"name": "Report a fault", "field": ids})
    return urlsplit(page.html.find(id="link")["value"]).path


@pytest.fixture
def stranger(app):
    return Visitor(app)


def send(stranger, link, values):
    return stranger.submit(stranger.get(link), "Send", {"name": "Leak"} | values)


def test_anyone_with_the_link_submits_the_chosen_fields_and_no_others(stranger, link, stored, visitor):
    form = stranger.get(link)
    assert controls(form) == ["name", "values.serial", "values.labels", "values.photos", "values.seen"]
    assert not form.html.select("[data-source]")
    extra = {"values.internal": "mine", "values.secret": "mine", "status": "Closed"}
    page = send(stranger, link, {"values.seen": "2025-01-01T09:00", "zone": "Asia/Tokyo"} | extra)
    assert "Thank you" in page.text
    assert stored() == {"seen": "2025-01-01T00:00:00.000Z", "internal": "unsorted"}
    assert all(words in visitor.get("/items/1").text for words in ("Public form created", "Status Open"))


def test_it_tells_nothing_of_existing_items(stranger, link):
    send(stranger, link, {"values.serial": "S1"})
    assert errors(check(stranger, stranger.get(link), {"values.serial": "S1"}, left=["values.serial"])) == {}
    page = send(stranger, link, {"values.serial": "S1"})
    assert errors(page) == {"values.serial": "This value cannot be used. Enter another."}
    assert "/items/" not in page.response.text


def test_a_double_click_makes_one_item(stranger, link, admin):
    form = stranger.get(link)
    for _ in range(2):
        assert "Thank you" in stranger.submit(form, "Send", {"name": "Leak", "values.serial": "S1"}).text
    assert search.count_items(admin, search.Search()) == 1


def test_a_file_reaches_the_team_and_not_the_public(stranger, link, stored, visitor):
    send(stranger, link, {"values.photos.upload": (BytesIO(b"leak"), "leak.txt")})
    address = f"/files/{stored()['photos'][0]['id']}"
    assert visitor.client.get(address, buffered=True).data == b"leak"
    assert stranger.get(address).url.startswith("/sign-in")


@pytest.mark.settings(public_form_submissions=1)
def test_submissions_and_files_are_rate_limited_and_slips_are_free(stranger, link, admin):
    assert send(stranger, link, {"name": ""}).status == 422
    assert "Thank you" in send(stranger, link, {}).text
    page = send(stranger, link, {"values.serial": "kept"})
    assert page.status == 429
    assert page.html.find(id="item-values-serial")["value"] == "kept"
    page = send(stranger, link, {"values.photos.upload": [(BytesIO(b"x"), f"{n}.txt") for n in range(5)]})
    assert "too many files" in errors(page)["values.photos"]
    assert len(page.html.select(".file")) == 3
    assert search.count_items(admin, search.Search()) == 1


def test_a_revoked_link_stays_dead(stranger, link, visitor):
    form = stranger.get(link)
    off = visitor.submit(visitor.get(MANAGE), "Turn off the form")
    assert stranger.submit(form, "Send", {"name": "Leak"}).status == 404
    again = visitor.submit(off, "Turn on the form").html.find(id="link")["value"]
    assert (stranger.get(link).status, stranger.get(again).status) == (404, 200)


def test_new_fields_stay_off_it_and_restricted_ones_drop_out(stranger, link, worktype, republish):
    republish(worktype, lambda fields: fields["serial"].update(visible_to=["member"]))
    republish(worktype, lambda fields: fields.update(added={"key": "added", "type": "text", "required": True}))
    assert not {"values.serial", "values.added"} & set(controls(stranger.get(link)))
    assert "Thank you" in send(stranger, link, {}).text


def test_only_those_who_manage_worktypes_set_it_up(visit_as, link):
    member = visit_as("member")
    assert (member.get(MANAGE).status, member.post(f"{MANAGE}/revoke").status) == (403, 403)


def test_each_of_several_forms_has_its_own_link_fields_and_closing_words(stranger, link, visitor, worktype):
    serial = worktype.definition(1).by_key["serial"].id
    blank = visitor.click(visitor.get(MANAGE), "Add another form")
    assert "Another form" in visitor.submit(blank, "Turn on the form", {"name": "report a fault"}).text
    page = visitor.submit(
        blank, "Turn on the form", {"name": "Return", "field": serial, "closing": "We **will** ring."}
    )
    second = urlsplit(page.html.find(id="link")["value"]).path
    assert controls(stranger.get(second)) == ["name", "values.serial"]

    assert "Your reference number #1 Send another" in send(stranger, link, {}).text
    thanks = send(stranger, second, {})
    assert "Your reference number #2 We will ring." in thanks.text
    assert "#2" in stranger.get(thanks.url).text
    assert "#2" not in Visitor(stranger.client.application).get(thanks.url).text

    visitor.submit(visitor.submit(page, "Turn off the form"), "Delete the form")
    assert (stranger.get(second).status, stranger.get(link).status) == (404, 200)


def test_the_address_gives_starting_values_for_the_fields_on_the_form(stranger, link, stored):
    form = stranger.get(f"{link}?name=Lamp&labels=a&labels=b&serial=P-1&seen=soon&internal=mine&secret=mine")
    assert "The link gave “soon” for “seen”, which does not fit" in form.text
    stranger.submit(form, "Send", {"values.serial": ""})
    assert stored() == {"labels": ["a", "b"], "internal": "unsorted"}


def test_a_form_can_go_a_section_at_a_time(stranger, visitor, make_worktype, stored):
    worktype = make_worktype(
        {"key": "hurt", "type": "checkbox", "section": "Event", "required": True},
        {"key": "injury", "type": "text", "section": "Injury", "when": when("hurt", True, visible=True)},
        {"key": "phone", "type": "text", "section": "You"},
    )
    ids = list(worktype.definition(1).by_id)
    manage = visitor.submit(visitor.get(MANAGE), "Turn on the form", {"field": ids, "in_steps": "y"})

    def shown(page):
        return [each["data-control"] for each in page.html.select("section:not([hidden]) [data-control]")]

    page = stranger.submit(
        stranger.get(urlsplit(manage.html.find(id="link")["value"]).path), "Continue", {"name": "Fall"}
    )
    page = stranger.submit(page, "Continue")
    assert (shown(page), list(errors(page)), "Step 2 of 3" in page.text) == (["values.hurt"], ["values.hurt"], True)
    page = stranger.submit(page, "Continue", {"values.hurt": "Yes"})
    assert (shown(page), "Step 3 of 4" in page.text) == (["values.injury"], True)
    page = stranger.submit(stranger.submit(page, "Back", {"values.injury": "Wrist"}), "Continue")
    page = stranger.submit(stranger.submit(page, "Continue"), "Send", {"values.phone": "123", "name": ""})
    assert (shown(page), list(errors(page))) == (["name"], ["name"])
    for button in ("Continue", "Continue", "Continue", "Send"):
        page = stranger.submit(page, button, {"name": "Fall"})
    assert stored() == {"hurt": True, "injury": "Wrist", "phone": "123"}


def test_a_check_of_the_first_status_tells_the_sender_what_to_mend(stranger, link, worktype, api):
    check = {"formula": 'LEFT({serial}, 2) = "SN"', "message": "A serial number starts with SN."}
    api.patch(f"worktypes/{worktype.id}/statuses/{next(iter(worktype.statuses))}", {"checks": [check]})
    assert errors(send(stranger, link, {"values.serial": "17"})) == {"values.serial": check["message"]}
    assert "Thank you" in send(stranger, link, {"values.serial": "SN17"}).text
