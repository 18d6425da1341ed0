"""Values of an earlier type take part where they convert exactly, and are otherwise counted as left out."""

import json
import random
from decimal import Decimal

import pytest

from tests.lists.conftest import KINDS, LIST, names
from webapp.services.lists import boards, listings
from webapp.services.lists.filter_tree import parse_filters
from webapp.services.lists.search import Search
from webapp.store.models.accounts import UserRow

CHOICE, SEVERAL = {"type": "enum", "options": KINDS}, {"type": "multienum", "options": KINDS}


@pytest.fixture
def worktype(make_worktype):
    return make_worktype({"key": "site", "type": "text"})


@pytest.fixture
def change(api, worktype):
    """Publishes `values.x` and other fields anew, keeping their ids."""

    def publish(**fields):
        schema = api.get(f"schemas/{worktype.schema.id}")
        ids = {each["key"]: {"id": each["id"]} for each in schema["fields"]}
        sent = [ids.get(key, {}) | {"key": key} | field for key, field in fields.items()]
        api.put(f"schemas/{schema['id']}", schema | {"fields": sent})

    return publish


@pytest.fixture
def found(api, worktype):
    def find(*filters, **arguments):
        page = api.get("items", worktype=worktype.id, filter=filters, **{"sort": "number"} | arguments)
        return [each["name"] for each in page["data"]], page["left_out"]

    return find


@pytest.mark.parametrize(
    ("before", "old", "after", "new", "wanted"),
    [
        ({"type": "integer"}, 100, {"type": "number"}, Decimal("50.5"), "gt:51"),
        ({"type": "date"}, "2025-06-20", {"type": "datetime"}, "2025-06-19T23:00:00Z", "eq:2025-06-20"),
        ({"type": "checkbox"}, True, {"type": "integer"}, 0, "gte:1"),
        (CHOICE, "desk", SEVERAL, ["net"], "eq:desk"),
        (CHOICE, "net", {"type": "text"}, "Desk", "contains:WORK"),
        ({"type": "integer"}, 907, {"type": "text"}, "88", "starts:90"),
        ({"type": "text"}, "Yard", {"type": "tag"}, ["Quay"], "eq:yard"),
        ({"type": "identifier"}, "Yard", {"type": "text"}, "Quay", "eq:yard"),
    ],
)
def test_a_type_that_always_converts_takes_part(api, worktype, change, add, found, before, old, after, new, wanted):
    change(x=before)
    add("old", x=old), add("empty")
    change(x=after)
    add("new", x=new)
    assert found(f"values.x:{wanted}") == (["old"], 0)
    assert found(sort="values.x") == (["new", "old", "empty"], 0)
    assert found(sort="-values.x") == (["old", "new", "empty"], 0)
    grouped = api.get("item-groups", worktype=worktype.id, by="values.x")
    assert sorted(found(*each["filters"])[0] for each in grouped["data"] if each["count"]) == [
        ["empty"],
        ["new"],
        ["old"],
    ]


@pytest.mark.parametrize("before", [{"type": "text"}, {"type": "number", "unit": "kg"}])
def test_other_values_are_left_out_and_counted(api, cli, visitor, worktype, change, add, found, before):
    change(x=before)
    add("old", x="100" if before["type"] == "text" else 100), add("empty")
    change(x={"type": "number", "unit": "g"})
    add("new", x=100)
    assert found("values.x:eq:100") == (["new"], 1)
    assert found("values.x:ne:5") == (["empty", "new"], 1)
    assert found("values.x:notempty") == (["old", "new"], 0)
    assert found("values.x:gt:1", "name:eq:new") == (["new"], 0)
    assert found(where=json.dumps({"any": ["values.x:gt:1", "name:eq:old"]})) == (["old", "new"], 0)
    assert found("earlier:eq:values.x") == (["old"], 0)
    assert found(sort="-values.x") == (["new", "empty", "old"], 0)
    grouped = api.get("item-groups", worktype=worktype.id, sum="values.x", average="values.x")
    first = grouped["data"][0]
    assert (first["count"], first["sum"], first["average"], grouped["left_out"]) == (2, 100, 100, 1)
    assert "1 item is left out" in cli("export", "--worktype", worktype.key, "--filter", "values.x:gt:1").stderr
    download = visitor.client.get(f"/worktypes/{worktype.key}/export?filter=values.x:gt:1", buffered=True)
    assert "(1 left out).csv" in download.headers["Content-Disposition"]


def test_a_day_given_for_a_moment_means_the_whole_of_the_readers_day(cli, worktype, change, add, found):
    UserRow.update(time_zone="Asia/Tokyo").execute()
    change(at={"type": "datetime"})
    for name, at in (("eve", "19T14:59"), ("dawn", "19T15:00"), ("dusk", "20T14:59"), ("next", "20T15:00")):
        add(name, at=f"2025-06-{at}:00Z")
    add("never")
    for test, expected in {
        "eq:2025-06-20": "dawn dusk",
        "ne:2025-06-20": "eve next never",
        'in:["2025-06-19","2025-06-21"]': "eve next",
        "lte:2025-06-20": "eve dawn dusk",
        "gt:2025-06-20": "next",
        "eq:2025-06-20T00:00": "dawn",
    }.items():
        assert found(f"values.at:{test}")[0] == expected.split()
    exported = cli("export", "--worktype", worktype.key, "--format", "jsonl", "--filter", "values.at:eq:2025-06-20")
    assert [json.loads(line)["name"] for line in exported.stdout.splitlines()] == ["dusk", "next"]


@pytest.mark.parametrize("seed", range(3))
def test_a_list_a_board_and_a_chart_account_for_the_same_items_across_versions(api, admin, worktype, change, add, seed):
    rng = random.Random(seed)
    kinds = [({"type": "text"}, ["net", "x"]), (SEVERAL, [["net"], ["desk", "net"]]), (CHOICE, ["net", "desk"])]
    costs = [({"type": "text"}, ["7"]), ({"type": "integer"}, [3, 70]), ({"type": "number"}, [Decimal("2.5"), 60])]
    made = []
    for (kind, keys), (cost, amounts) in zip(
        [*rng.sample(kinds, 3), kinds[-1]], [*rng.sample(costs, 3), costs[-1]], strict=True
    ):
        change(kind=kind, cost=cost)
        for _ in range(7):
            values = {"kind": rng.choice([None, *keys]), "cost": rng.choice([None, *amounts])}
            add(**values), made.append((kind["type"], values["kind"], values["cost"]))
    strays = [(kind != "enum" and key is not None, isinstance(cost, str), cost) for kind, key, cost in made]

    for filters in ([], ["values.cost:gt:5"], ["values.cost:ne:3"], ["values.kind:ne:net", "values.cost:notempty"]):
        listed = api.get("items", worktype=worktype.id, filter=filters)
        whole, search = listed["total"] + listed["left_out"], Search([worktype.id], parse_filters(filters))
        board = boards.get_board(admin, search, "values.kind")
        grouped = listings.get_grouped_listing(admin, search, "values.kind")
        assert sum(lane.total for lane in board.lanes) + len(board.left_out) == whole
        assert sum(each.total for each in grouped.sections) + len(grouped.page.left_out) == whole
        for asked in ({"by": "values.kind"}, {"by": "values.cost", "then_by": "values.kind"}, {"sum": "values.cost"}):
            chart = api.get("item-groups", worktype=worktype.id, filter=filters, **asked)
            assert sum(group["count"] for group in chart["data"]) + chart["left_out"] == whole
        if not filters:
            assert (whole, len(board.left_out)) == (len(made), sum(kind for kind, _, _ in strays))
            assert chart["data"][0]["sum"] == sum(cost or 0 for _, is_text, cost in strays if not is_text)
            assert chart["left_out"] == sum(is_text for _, is_text, _ in strays)


def test_every_layout_says_what_it_leaves_out_and_leads_to_the_upgrade(visitor, change, add):
    change(cost={"type": "text", "title": "Cost"}, kind={"type": "text", "title": "Kind"}, day={"type": "text"})
    add("old", cost="100", kind="net", day="soon")
    change(cost={"type": "number", "title": "Cost"}, kind=CHOICE | {"title": "Kind"}, day={"type": "date"})
    add("new", cost=5, kind="net", day="2025-01-01")
    for address, said in {
        "?filter=values.cost:gt:50": "1 item is left out, because its value in Cost",
        "?column=values.cost": "The totals leave out 1 item",
        "?column=name&sort=values.cost": "1 item comes last",
        "?column=name&group=values.kind": "1 item is left out, because its value in Kind",
        "/board?by=values.kind": "1 item is left out",
        "/calendar?by=values.day": "1 item is left out",
        "/chart?sum=values.cost": "1 item is left out",
    }.items():
        page = visitor.get(LIST + address)
        assert said in page.text, address
        assert names(visitor.click(page, "List them")) == ["old"]
    plan = visitor.click(page, "Upgrade them")
    assert (plan.status, "1 item" in plan.text) == (200, True)
