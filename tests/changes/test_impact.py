import threading
from decimal import Decimal

import pytest

from webapp.services.design import plans
from webapp.store.database import db

pytestmark = pytest.mark.usefixtures("small_volumes")

COST = {"key": "cost", "type": "number"}
CODE = {"key": "code", "type": "text"}
KIND = {"key": "kind", "type": "enum", "options": ["a", "b", "c"]}


@pytest.mark.parametrize(
    ("field", "values", "rules", "affected"),
    [
        ({"type": "number"}, [-1, 0, 50, Decimal("50.01"), None], {"min": 0, "max": 50}, {"min": 1, "max": 1}),
        ({"type": "date"}, ["2024-12-31", "2025-01-01"], {"min": "2025-01-01"}, {"min": 1}),
        ({"type": "text"}, ["ßßß", "abcd", "é" * 3, "x" * 600], {"max_length": 3}, {"max_length": 2}),
        ({"type": "text"}, ["ß", "ab", None], {"min_length": 2}, {"min_length": 1}),
        ({"type": "text"}, ["AB", "ab"], {"pattern": "^[A-Z]+$"}, {"pattern": 1}),
        ({"type": "text"}, ["Ab", "aB", "c", None, None], {"unique": True}, {"unique": 2}),
        ({"type": "checkbox"}, [False, None, None], {"required": True}, {"required": 2}),
        ({"type": "tag"}, [["a", "A"], ["b"]], {"max_items": 1}, {"max_items": 1}),
        ({"type": "multienum", "options": ["a", "b"]}, [["a", "b"], ["a"], None], {"min_items": 2}, {"min_items": 1}),
        ({"type": "multienum", "options": ["a", "b"]}, [["a", "b"], ["a"]], {"options": ["a"]}, {"options": 1}),
        ({"type": "text"}, ["1", "1.5", "x", "007", "99"], {"type": "integer", "max": 9}, {"type": 3, "max": 1}),
        ({"type": "text"}, ["1", "1.0", "2"], {"type": "number", "unique": True}, {"type": 0, "unique": 2}),
        ({"type": "tag", "max_length": 3}, [["ab", "cd"], ["ab"]], {"type": "text"}, {"type": 1}),
        (
            {"type": "enum", "options": ["a", "b"]},
            ["a", "b"],
            {"type": "multienum", "options": ["a"]},
            {"type": 0, "options": 1},
        ),
        ({"type": "integer"}, [0, None], None, {"field_removed": 1}),
        ({"type": "integer"}, [1], {"key": "other", "final": True}, {"key": 0, "final": 0}),
    ],
)
def test_each_change_counts_only_the_items_that_it_would_not_fit(desk, field, values, rules, affected):
    orders = desk({"key": "x"} | field)
    orders.add(*({"x": value} for value in values))
    assert orders.affected(x=rules) == affected


def test_every_version_and_worktype_counts_but_not_the_trash(desk, api):
    orders = desk({"key": "cost", "type": "text"})
    trashed, *_ = orders.add({"cost": "70"}, {"cost": "80"}, {"cost": "lots"})
    api.delete(f"items/{trashed['id']}")
    orders.publish(cost={"type": "number"})
    orders.worktype = api.post("worktypes", {"name": "Other", "schema": orders.id})
    orders.add({"cost": 90}, {"cost": 1})
    assert orders.affected(cost={"max": 50}, note={"type": "text", "required": True}) == {"max": 2, "field_added": 4}


def test_conditions_decide_who_needs_a_value_and_who_may_keep_one(desk):
    shown = [{"field": "kind", "is": ["a", "b"], "then": {"visible": True}}]
    orders = desk(KIND, CODE | {"when": shown})
    orders.add({"kind": "a"}, {"kind": "b", "code": "x"}, {"kind": "b", "code": "y"}, {"kind": "c"})
    assert orders.affected(code={"required": True}) == {"required": 1}
    assert orders.affected(code={"when": [shown[0] | {"is": ["a"]}]}) == {"when": 2}


def test_a_reference_that_points_to_a_worktype_no_longer_allowed_is_counted(desk):
    orders, assets = desk({"key": "about", "type": "reference"}), desk(name="Asset")
    orders.add({"about": assets.add({})[0]["id"]}, {"about": orders.add({})[0]["id"]})
    assert orders.affected(about={"worktypes": [assets.worktype["id"]]}) == {"worktypes": 1}


def test_a_role_learns_nothing_of_values_that_it_may_not_see(desk, api_as):
    orders, designer = desk(COST | {"visible_to": ["admin"]}, policy="live"), api_as("designer")
    orders.add({"cost": 70})
    assert orders.affected(designer, cost={"max": 50, "visible_to": []}) == {"max": None}
    refusals = [
        designer.put(f"schemas/{orders.id}", orders.changed(cost={"max": most}), expect=409)["errors"]
        for most in (60, 80)
    ]
    assert refusals[0][0]["reason"] == refusals[1][0]["reason"]


def test_a_live_schema_names_the_items_that_conflict(desk):
    orders = desk(CODE, policy="live")
    twins = orders.add({"code": "x"}, {"code": "X"}, {"code": "y"})[:2]
    [refusal] = orders.publish(code={"unique": True}, expect=409)["errors"]
    assert refusal["items"] == [item["number"] for item in twins]


def test_a_preview_links_to_exactly_the_items_that_it_counts(desk, api, api_as):
    orders = desk(COST | {"visible_to": ["member"]}, CODE)
    dear = [item for item in orders.add(*({"cost": cost} for cost in (70, 5, 80, 90))) if item["values"]["cost"] > 50]
    body = orders.changed(cost={"max": 50}, code={"title": "Serial"})
    links = {each["rule"]: each["affected_items"] for each in api.post(f"schemas/{orders.id}/preview", body)["changes"]}
    assert links["title"] is None
    link = links["max"].removeprefix("/api/v1/")
    first = api.post(f"{link}?limit=2", body)
    rest = api.post(f"{link}?limit=2&after={first['next']}", body)
    assert (first["data"] + rest["data"], first["total"], rest["next"]) == (dear, 3, None)
    assert "may not see" in api_as("designer").post(link, body, expect=403)["detail"]
    assert "2 changes" in api.post(f"schemas/{orders.id}/preview/2/items", body, expect=404)["detail"]


def test_no_save_slips_between_the_last_live_check_and_its_publish(desk, api_as, monkeypatch):
    orders, member, statuses = desk(COST, policy="live"), api_as("member"), []
    body = {"worktype": orders.worktype["id"], "name": "Late", "values": {"cost": 70}}

    def save():
        statuses.append(member.post("items", body, expect=422)["errors"][0]["code"])
        db.close()

    saver, confirm = threading.Thread(target=save), plans.confirm

    def confirm_then_let_the_saver_try(actor, prepared):
        confirmed = confirm(actor, prepared)
        saver.start()
        saver.join(0.2)
        return confirmed

    monkeypatch.setattr(plans, "confirm", confirm_then_let_the_saver_try)
    orders.publish(cost={"max": 50})
    saver.join()
    assert statuses == ["max"]
