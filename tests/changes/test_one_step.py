"""A change is rehearsed, published, followed by its dependents and undone, each as one step."""

import json

import pytest

from webapp.services.lists import views
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work import public_forms
from webapp.store.database import sql

KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit", "install"]}
WEIGHT = {"key": "weight", "title": "Weight", "type": "number", "unit": "kg"}
ZONE = {"key": "zone", "title": "Zone", "type": "text"}
MERGED = {"kind": {"options": ["repair", "install"]}}
MERGE = {"kind": {"options": {"refit": "repair"}}}


@pytest.fixture
def orders(desk):
    made = desk(KIND, WEIGHT, ZONE)
    made.items = made.add(
        {"kind": "refit", "weight": 2, "zone": "N-1"},
        {"kind": "repair", "weight": 7, "zone": "S-2"},
        {"kind": "install", "zone": "$1,250.00"},
    )
    return made


@pytest.fixture
def view(orders, admin):
    def save(*filters, name="Mine", who=admin, shared=True, **arguments):
        arguments = {"filter": filters, **arguments}
        return views.save_view(who, orders.worktype["id"], name, views.Layout.LIST, arguments, shared=shared)

    return save


def body(orders, mapping, **changes):
    return orders.changed(**changes) | {"upgrade": {"mapping": mapping}}


def preview(orders, sent):
    return orders.api.post(f"schemas/{orders.id}/preview", sent)


def publish(orders, sent, **options):
    return orders.api.put(f"schemas/{orders.id}", sent, **options)


def found(orders, *filters, **query):
    page = orders.api.get("items", worktype=orders.worktype["id"], filter=list(filters), **{"sort": "number"} | query)
    return [each["number"] for each in page["data"]]


def arguments(who, saved):
    return views.get_view(who, saved.id).arguments


def effects(previewed):
    return [(each["name"], each["field"], each["effect"]) for each in previewed["dependents"]]


def test_a_rehearsal_writes_nothing_and_equals_the_outcome(orders):
    sent = body(orders, MERGE, **MERGED, weight={"max": 5})
    tables = ("fk_job", "fk_revision", "fk_history", "fk_slot", "fk_version_mapping")
    before = [sql(f"SELECT count(*) FROM {each}").fetchall() for each in tables]

    rehearsal = preview(orders, sent)["rehearsal"]

    assert [sql(f"SELECT count(*) FROM {each}").fetchall() for each in tables] == before
    assert [(each["field"], each["code"], each["count"]) for each in rehearsal["reasons"]] == [("weight", "max", 1)]
    result = orders.finish(publish(orders, sent)["job"])["result"]
    assert (rehearsal["moved"], rehearsal["left"]) == (result["moved"], result["left"]) == (2, 1)
    assert [each["after"] for each in rehearsal["samples"]] == [
        values if version == 2 else None for version, values in orders.read(orders.items)
    ]


def test_a_view_follows_a_merge_and_finds_items_of_both_versions(orders, view, admin, cast):
    shared = view("values.kind:eq:refit")
    private = view("values.kind:eq:refit", name="Secret", who=cast["member"], shared=False)
    sent = body(orders, MERGE, **MERGED)
    assert effects(preview(orders, orders.changed(**MERGED)))[0] == ("Mine", "kind", "breaks")
    assert effects(preview(orders, sent)) == [("Mine", "kind", "follows"), (None, "kind", "follows")]

    job = publish(orders, sent)["job"]

    assert arguments(admin, shared) == arguments(cast["member"], private) == {"filter": ["values.kind:eq:repair"]}
    assert found(orders, "values.kind:eq:repair") == [1, 2]
    groups = orders.api.get("item-groups", worktype=orders.worktype["id"], by="values.kind")["data"]
    assert [each["count"] for each in groups if each["count"]] == [2, 1]
    undone = orders.undo(orders.finish(job))["result"]
    assert (undone["undone"], undone["dependents_undone"]) == (3, 2)
    assert arguments(admin, shared) == {"filter": ["values.kind:eq:refit"]}
    orders.publish(kind={"options": KIND["options"]})
    assert (found(orders, "values.kind:eq:refit"), found(orders, "values.kind:eq:repair")) == ([1], [2])


def test_filters_sorts_and_totals_convert_a_unit_before_items_are_upgraded(orders, view, admin):
    heavy = view("values.weight:gt:5")

    publish(orders, body(orders, {"weight": {"unit": "convert"}}, weight={"unit": "g"}))
    orders.add({"weight": 3000}, {"weight": 6})

    assert arguments(admin, heavy) == {"filter": ["values.weight:gt:5000"]}
    assert (found(orders, "values.weight:gt:5000"), found(orders, "values.weight:lt:10")) == ([2], [5])
    assert found(orders, sort="values.weight") == [5, 1, 4, 2, 3]
    groups = orders.api.get("item-groups", worktype=orders.worktype["id"], by="status", sum="values.weight")["data"]
    assert sum(each["sum"] or 0 for each in groups) == 12006


def test_restoring_the_earlier_fields_after_an_undo_does_not_convert_a_view_twice(orders, view, admin):
    heavy, convert = view("values.weight:gt:5"), {"weight": {"unit": "convert"}}
    orders.undo(orders.finish(publish(orders, body(orders, convert, weight={"unit": "g"}))["job"]))

    publish(orders, body(orders, convert, weight={"unit": "kg"}))

    assert arguments(admin, heavy) == {"filter": ["values.weight:gt:5"]}
    assert found(orders, "values.weight:gt:5") == [2]


def test_a_split_reaches_forms_and_columns_and_breaks_a_filter(orders, view, admin):
    worktype = get_worktype(admin, orders.worktype["id"])
    public_forms.publish_form(admin, worktype.id, "Report", "", [worktype.definition(1).by_key["zone"].id])
    north = view("values.zone:starts:N", "values.kind:eq:refit", column=["values.zone"])
    mapping = {"area": {"formula": 'TEXTBEFORE({zone}, "-")'}, "bay": {"formula": 'TEXTAFTER({zone}, "-")'}}
    sent = body(orders, mapping, zone=None, area={"type": "text"}, bay={"type": "text"})
    assert effects(preview(orders, sent)) == [("Mine", "zone", "breaks"), ("Report", "zone", "follows")]

    publish(orders, sent | {"drop_broken": True})

    assert list(public_forms.get_public_form(admin, worktype.id).fields) == ["name", "values.area", "values.bay"]
    assert arguments(admin, north) == {"filter": ["values.kind:eq:refit"], "column": ["values.area", "values.bay"]}
    assert found(orders, "values.area:eq:S") == [2]


def test_leaving_out_one_of_two_merged_options_breaks(orders, view):
    view("values.kind:ne:repair")
    assert effects(preview(orders, body(orders, MERGE, **MERGED))) == [("Mine", "kind", "breaks")]


def test_text_is_read_as_an_import_would_read_it(orders):
    sent = body(orders, {"zone": {"written": "point"}}, zone={"type": "number"})
    orders.finish(publish(orders, sent)["job"])
    assert [(version, values["zone"]) for version, values in orders.read(orders.items)][1:] == [(1, "S-2"), (2, 1250)]


def test_a_bad_mapping_or_a_missing_permission_publishes_nothing(orders, api_as):
    refusal = publish(orders, body(orders, {"kind": {"options": {"refit": "nope"}}}, **MERGED), expect=422)
    assert "upgrade.mapping.kind.options" in json.dumps(refusal)
    api_as("designer").put(f"schemas/{orders.id}", body(orders, MERGE, **MERGED), expect=403)
    assert orders.schema["version"] == 1


def test_plan_and_apply_say_and_do_the_same(orders, view, cli):
    view("values.kind:eq:refit", name="Refits")
    view("values.zone:eq:N-1", name="North")
    file = json.dumps(body(orders, MERGE, **MERGED, zone=None))

    said = cli("schema", "plan", "-", input=file).output

    assert "Upgrading moves 3 items, and leaves 0." in said
    assert "follows   Saved view “Refits”. It filters on “repair” in place of “refit”." in said
    assert "add --drop-broken" in cli("schema", "apply", "-", input=file).output
    applied = cli("schema", "apply", "-", "--drop-broken", input=file).output
    assert applied.startswith(said)
    assert "Upgraded 3 items, and left 0." in applied
    assert cli("schema", "apply", "-", input=file).output.startswith("No changes")


def test_a_merge_first_given_in_a_later_upgrade_is_followed_and_undone(orders, view, admin, visitor):
    refits, heavy = view("values.kind:eq:refit", name="Refits"), view("values.weight:gt:1", name="Heavy")
    publish(orders, orders.changed(**MERGED, weight={"unit": "g"}))
    before = arguments(admin, refits), arguments(admin, heavy)

    tried = orders.upgrade(mapping=MERGE, dry_run=True)
    assert "names a replaced field or option, and would follow it. Refits" in visitor.get(f"/jobs/{tried['id']}").text
    orders.upgrade(mapping=MERGE, items=[orders.items[2]["id"]])
    assert (arguments(admin, refits), arguments(admin, heavy)) == before

    job = orders.upgrade(mapping=MERGE)
    assert (arguments(admin, refits), arguments(admin, heavy)) == ({"filter": ["values.kind:eq:repair"]}, before[1])
    assert job["result"]["left"] == 2
    assert found(orders, "values.kind:eq:repair") == [1, 2]

    assert orders.undo(job)["result"]["dependents_undone"] == 1
    assert (arguments(admin, refits), found(orders, "values.kind:eq:repair")) == (before[0], [2])


@pytest.mark.parametrize("route", [{"from": "zone"}, {"formula": 'TEXTBEFORE({zone}, "-")'}])
def test_a_replacement_first_given_in_a_later_upgrade_is_followed_and_undone(orders, view, admin, route):
    shown = view(column=["values.zone"])
    rule = {"worktype": orders.worktype["id"], "name": "Tell", "on": {"event": "changed", "fields": ["values.zone"]}}
    rule = orders.api.post("automations", rule | {"then": [{"comment": "Moved"}]})
    publish(orders, orders.changed(zone=None, area={"type": "text"}))

    job = orders.upgrade(mapping={"area": route})
    assert arguments(admin, shown)["column"] == ["values.area"]
    watched = orders.api.get(f"automations/{rule['id']}")["on"]["fields"]
    assert watched == ["values.area" if "from" in route else "values.zone"]

    orders.undo(job)
    assert arguments(admin, shown)["column"] == ["values.zone"]
    assert found(orders, "values.area:notempty") == []


def test_the_plan_and_the_review_say_that_items_of_earlier_versions_stay(orders, cli, visitor, tmp_path):
    orders.publish(weight={"max": 50})
    orders.add({"kind": "refit"})
    file = tmp_path / "orders.json"
    file.write_text(json.dumps({"name": "Work order", "fields": [KIND, ZONE]}))
    assert "3 items are on versions before 2, and stay there." in cli("schema", "plan", str(file), "--upgrade").output
    form = visitor.click(visitor.get("/schemas/1?field=kind"), "Merge options")
    review = visitor.submit(form, "Continue to the review", {"options": ["repair", "refit"]})
    assert "You can upgrade those on version 2 as you publish" in review.text
    assert "3 items are on still earlier versions, and stay there." in review.text
