import pytest

from tests.forms.reading import HTMX, NEW, check, choice, controls, errors, when
from webapp.services.structure import statuses
from webapp.services.work import items
from webapp.services.work.writer import ItemInput


@pytest.fixture
def change(admin):
    return lambda number=1, **values: items.update_item(admin, number, ItemInput(values=values))


def test_one_value_is_edited_on_a_page_of_its_own_without_javascript(visitor, make_worktype, make_item, stored):
    make_item(make_worktype({"key": "cost", "type": "number"}, {"key": "site", "type": "text"}), {"site": "Leeds"})
    form = visitor.click(visitor.get("/items/1"), "Edit cost")
    assert controls(form) == ["values.cost"]
    assert "cost 5" in visitor.submit(form, "Save", {"values.cost": "5"}).text
    assert stored() == {"cost": 5, "site": "Leeds"}


def test_editing_one_value_asks_for_those_that_it_makes_required(visitor, make_worktype, make_item, stored):
    reason = {"key": "reason", "type": "text", "when": when("late", True, visible=True, required=True)}
    make_item(make_worktype({"key": "late", "type": "checkbox"}, reason))
    assert "reason" not in visitor.get("/items/1").text
    asked = visitor.submit(visitor.click(visitor.get("/items/1"), "Edit late"), "Save", {"values.late": "Yes"})
    visitor.submit(asked, "Save", {"values.reason": "Snow"})
    assert stored() == {"late": True, "reason": "Snow"}


def test_only_allowed_moves_of_status_are_offered(visitor, make_worktype, make_item, admin):
    worktype = make_worktype()
    opened, started, closed = worktype.statuses
    statuses.update_status(admin, worktype.id, opened, destinations=[started])
    make_item(worktype)
    page = visitor.get("/items/1")
    assert [each["value"] for each in page.html.select("button[name=status]")] == [started]
    assert [each["value"] for each in visitor.get("/items/1/edit").html.select("#item-status option")] == [
        opened,
        started,
    ]
    assert "can only move to" in errors(visitor.submit(page, "In progress", {"status": closed}))["status"]
    visitor.submit(page, "In progress")
    assert items.get_item(admin, 1).status.name == "In progress"


def test_markup_in_a_title_or_a_value_stays_text(visitor, make_worktype, make_item):
    markup = '"><marquee>'
    fields = [
        {"key": kind, "type": kind, "title": markup} for kind in ("text", "longtext", "richtext", "tag", "object")
    ]
    worktype = make_worktype(*fields, choice("enum", markup))
    make_item(worktype, {each.key: markup for each in worktype.definition(1).fields} | {"tag": [markup]}, name=markup)
    for address in ("/items/1", "/items/1/edit", "/worktypes/work_order", "/suggestions/items"):
        page = visitor.get(address)
        assert markup in page.text
        assert not page.html.find("marquee")


def test_a_viewer_is_offered_no_changes(visit_as, make_worktype, make_item, change):
    make_item(make_worktype({"key": "cost", "type": "number"}))
    change(cost=1)
    viewer = visit_as("viewer")
    assert not viewer.get("/items/1").html.select("#item form:not([action$='/watch']), #item a[href*='/edit']")
    for action in ("comments", "trash", "history/2/revert"):
        assert viewer.post(f"/items/1/{action}", {"text": "Hello"}).status == 403


def test_a_field_that_a_role_may_not_see_is_on_none_of_its_pages(visit_as, make_worktype, make_item, republish, change):
    hidden = {"title": "Zebra", "visible_to": ["admin"]}
    worktype = make_worktype(
        {"key": "zebra_tags", "type": "tag"} | hidden,
        {"key": "zebra_link", "type": "reference"} | hidden,
        choice("zebra_kind", "zebra") | hidden,
        {"key": "note", "type": "text"},
    )
    target = make_item(worktype, {"zebra_tags": ["zebra one"]})
    make_item(worktype, {"zebra_link": target.id})
    change(zebra_tags=["zebra two"])
    republish(worktype, lambda fields: fields["zebra_tags"].update(required=True))
    addresses = ["/items/1", "/items/1/edit", "/items/1/history/1", NEW, "/suggestions/tags/work_order/zebra_tags"]
    admin, member = visit_as("admin"), visit_as("member")
    for address in addresses:
        assert "zebra" in admin.get(address).response.text.lower()
        assert "zebra" not in member.get(address).response.text.lower()
    assert "zebra" not in check(member, member.get(NEW), {}).response.text.lower()
    assert "made a change" not in member.get("/items/1").text
    assert not member.get("/items/1").html.select(".referrers")
    for address in ("/items/1/edit?only=values.zebra_tags", "/items/1/value/values.zebra_tags"):
        assert member.get(address, headers=HTMX).status == 404
    assert member.post("/items/1/history/2/revert").status == 404


def test_an_item_shows_what_refers_to_it_and_a_reference_says_when_it_is_trashed(visitor, make_worktype, make_item):
    worktype = make_worktype({"key": "asset", "type": "reference"})
    pump = make_item(worktype)
    for _ in range(11):
        make_item(worktype, {"asset": pump.id}, name="Repair")
    page = visitor.get("/items/1")
    assert "Work order · asset 11 Open as a list Add Name Status #12 Repair" in page.text
    assert visitor.click(page, "Open as a list").status == 200
    visitor.submit(page, "Move to the trash")
    assert "#1 Pump (in the trash)" in visitor.get("/items/2").text
    assert visitor.submit(visitor.get("/items/2/edit"), "Save", {"name": "Renamed"}).url == "/items/2"


class TestHistory:
    def test_an_earlier_point_has_the_values_and_fields_of_its_time(
        self, visitor, make_worktype, make_item, republish, change
    ):
        worktype = make_worktype({"key": "cost", "type": "number"}, {"key": "pin", "type": "text", "audited": False})
        make_item(worktype, {"cost": 1, "pin": "1234"})
        change(cost=2)
        republish(worktype, lambda fields: fields["cost"].update(title="Price"))
        republish(worktype, lambda fields: fields.update(site={"key": "site", "type": "text"}))
        change(cost=3, site="Leeds")
        first, second, third = (visitor.get(f"/items/1/history/{n}").text for n in (1, 2, 3))
        assert ("cost 1" in first, "cost 2" in second, "Price 3 site Leeds" in third) == (True, True, True)
        assert not any(word in first for word in ("site", "1234"))
        assert visitor.get("/items/1/history/4").status == 404

    def test_a_revert_takes_back_one_change_and_no_other(self, visitor, make_worktype, make_item, change, stored):
        make_item(make_worktype({"key": "a", "type": "text"}, {"key": "b", "type": "text"}), {"a": "first"})
        change(a="second")
        change(b="later")
        visitor.submit(visitor.get("/items/1"), "Revert this change")
        assert stored() == {"a": "first", "b": "later"}

    def test_a_revert_never_overwrites_a_later_change(self, visitor, make_worktype, make_item, change, stored):
        make_item(make_worktype({"key": "a", "type": "text"}), {"a": "first"})
        change(a="second")
        change(a="third")
        assert "A later edit changed “a” again" in visitor.submit(visitor.get("/items/1"), "Revert this change").text
        assert stored() == {"a": "third"}


class TestTrash:
    def test_an_item_goes_to_the_trash_and_comes_back(self, visitor, make_worktype, make_item, admin):
        make_item(make_worktype())
        trashed = visitor.submit(visitor.get("/items/1"), "Move to the trash")
        assert "This item is in the trash" in trashed.text
        assert "Restored #1" in visitor.submit(trashed, "Restore").text
        assert items.get_item(admin, 1).trashed_at is None

    def test_restoring_asks_only_about_what_no_longer_fits(self, visitor, make_worktype, make_item, stored):
        worktype = make_worktype(
            {"key": "serial", "type": "text", "unique": True, "final": True}, {"key": "b", "type": "text"}
        )
        make_item(worktype, {"serial": "S1"})
        trashed = visitor.submit(visitor.get("/items/1"), "Move to the trash")
        make_item(worktype, {"serial": "S1"})
        asked = visitor.submit(trashed, "Restore")
        assert controls(asked) == ["values.serial"]
        assert errors(asked) == errors(visitor.get("/items/1/restore"))
        assert "Item #2" in errors(asked)["values.serial"]
        assert "Restored #1" in visitor.submit(asked, "Restore", {"values.serial": "S2"}).text
        assert stored() == {"serial": "S2"}


class TestComments:
    def test_comments_and_changes_share_one_timeline(self, visitor, make_worktype, make_item, change):
        make_item(make_worktype({"key": "cost", "type": "number"}))
        page = visitor.get("/items/1")
        for _ in range(2):
            visitor.submit(page, "Add comment", {"text": "**Seen** <script>x</script>"})
        change(cost=5)
        entries = visitor.get("/items/1").html.select(".timeline > li")
        assert [each["id"].partition("-")[0] for each in entries] == ["change", "comment", "change"]
        assert entries[1].select_one(".prose").text.strip() == "Seen <script>x</script>"

    def test_a_refused_comment_is_kept(self, visitor, make_worktype, make_item):
        make_item(make_worktype())
        page = visitor.submit(visitor.get("/items/1"), "Add comment", {"text": "x" * 10_001})
        assert "at most 10,000" in page.text
        assert page.html.find(id="comment").text.strip() == "x" * 10_001

    def test_the_author_edits_and_deletes_on_the_page(self, visitor, make_worktype, make_item):
        make_item(make_worktype())
        page = visitor.submit(visitor.get("/items/1"), "Add comment", {"text": "Frist"})
        page = visitor.submit(page, "Save comment", {"text": "First"})
        assert "edited" in page.text
        assert "Frist" not in page.text
        assert "First" not in visitor.submit(page, "Delete comment").text

    def test_the_api_lets_only_the_author_change_one(self, api_as, make_worktype, make_item):
        comments = f"items/{make_item(make_worktype()).id}/comments"
        member, designer = api_as("member"), api_as("designer")
        one = f"{comments}/{member.post(comments, {'text': 'Frist'}, expect=201)['id']}"
        member.post(comments, {"text": " "}, expect=422)
        designer.patch(one, {"text": "Mine"}, expect=403)
        designer.delete(one, expect=403)
        member.patch(one, {"text": "First"})
        assert [each["text"] for each in api_as("viewer").get(comments)["data"]] == ["First"]
        api_as("outsider").get(comments, expect=404)
        api_as("admin").delete(one)
        assert member.get(comments)["total"] == 0


class TestSuggestions:
    @pytest.fixture
    def offered(self, visit_as):
        def labels(url, who="member"):
            return [each["data-label"] for each in visit_as(who).get(f"/suggestions/{url}").html.select("[data-label]")]

        return labels

    def test_people_are_those_of_the_space(self, offered):
        assert offered("people/1") == ["member", "admin", "designer", "viewer"]
        assert offered("people/1?q=SIGN") == ["designer"]
        assert offered("people/1?q=%25") == offered("people/1", "outsider") == []

    def test_items_go_by_number_then_exact_name_then_newest(self, offered, make_worktype, make_item, admin):
        pumps, others = make_worktype(), make_worktype(name="Other")
        for name in ("Pump", "Old pump", "Spare pump 1", "Trashed pump"):
            make_item(pumps, name=name)
        make_item(others, name="Pump elsewhere")
        items.trash_item(admin, 4)
        assert offered(f"items?worktype={pumps.id}&q=pump") == ["#1 Pump", "#3 Spare pump 1", "#2 Old pump"]
        assert offered("items?q=1") == ["#1 Pump", "#3 Spare pump 1"]
        assert offered("items?q=pump", "outsider") == []

    def test_tags_are_those_in_use_as_they_were_spelt(self, offered, make_worktype, make_item):
        worktype = make_worktype({"key": "labels", "type": "tag"})
        for labels in (["Red", "blue"], ["Red", "Rush"]):
            make_item(worktype, {"labels": labels})
        assert offered("tags/work_order/labels?q=r") == ["Red", "Rush"]
