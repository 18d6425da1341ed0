"""Every operator and sort, for every type, against a plain reference in memory, through every plan."""

import random
import re
from collections import Counter
from datetime import datetime
from decimal import Decimal
from functools import cmp_to_key

import pytest

from webapp import exactjson
from webapp.fields import TYPES
from webapp.schema.envelope import read_envelope
from webapp.services.design import publishing
from webapp.services.lists import listings, sorting
from webapp.services.lists.filter_tree import AllOf, AnyOf
from webapp.services.lists.filters import OPERATORS, Filter
from webapp.services.lists.groups import group_items
from webapp.services.lists.search import Search, each_item, find_items
from webapp.services.structure import worktypes
from webapp.services.work import items
from webapp.services.work.writer import ItemInput
from webapp.store import ordering, query
from webapp.store.database import writing
from webapp.store.models.accounts import UserRow
from webapp.store.models.files import FileRow

pytestmark = pytest.mark.usefixtures("small_volumes")

LONG = "x" * 600
OPTIONS = ["net1", "b", "net", "Net", "a"]
"""In the latest version's order, with `a` retired."""
WORDS = ["pump", "Pump", "pumps", "a pump", "Éclair", "éclair", "straße", "STRASSE", "100%", "a_b", "z:1", "0123"]
MOMENTS = [
    "1999-12-31T23:59:59.999Z",
    "2025-01-01T00:00:00.000Z",
    "2025-01-01T00:00:00.000001Z",
    "2025-06-30T12:00:00.000Z",
]
POOLS = {
    "text": WORDS,
    "longtext": [*WORDS[:4], "two\nlines", f"a{LONG}pump", f"b{LONG}"],
    "richtext": ["# Pump", "*pump*", "plain"],
    "identifier": WORDS,
    "email": ["a@example.com", "A@example.com", "pump@example.org"],
    "url": ["https://example.com/a", "https://example.com/A", "https://pump.example.org"],
    "integer": [-(2**53) + 1, -10, -1, 0, 1, 4, 8, 16, 32, 256, 2**53 - 1],
    "number": [Decimal(each) for each in ["-1e30", "-1.25", "-1.2", "0", "1e-30", "0.1", "1", "1.0", "9.99", "10"]],
    "checkbox": [True, False],
    "enum": OPTIONS,
    "multienum": OPTIONS,
    "tag": ["pump", "Pump", "pumps", "red", "Smith, John"],
    "date": ["0999-01-01", "2024-12-31", "2025-01-01", "2025-02-01"],
    "time": ["00:00:00", "09:05:00", "09:05:01", "23:59:59"],
    "datetime": MOMENTS,
    "daterange": [{"start": start, "end": end} for start in MOMENTS[:2] for end in MOMENTS[1:]],
    "object": [{"a": 1, "b": 2}, {"b": 2, "a": 1}, {"a": 2}, [1], 7],
}
TEXTS = {"text", "longtext", "richtext", "identifier", "email", "url", "tag"}
LISTS = {"multienum", "tag", "attachment", "people"}
UNORDERED = {"checkbox", "user", "people", "reference", "attachment"}
KINDS = [*(kind for kind in TYPES if kind not in ("signature", "table")), "people"]

# Costs that leave the planner no choice. The last plan is its own.
PLANS = {
    "probe and walk": {
        "PROBE_COST": 0,
        "GATHER_COST": 10**6,
        "NUMBER_COST": 10**6,
        "LONGEST_STRIDE": 7,
        "SIFT_COST": 0,
    },
    "read and gather": {"PROBE_COST": 10**6, "SEEK_COST": 10**6, "GATHER_COST": 0, "SIFT_COST": 0},
    "probe and gather": {"PROBE_COST": 0, "GATHER_COST": 0, "LONGEST_STRIDE": 10_000, "SIFT_COST": 0},
    "walk and give up": {"PROBE_COST": 3, "GATHER_COST": 0.5, "NUMBER_COST": 0.5, "LONGEST_STRIDE": 3, "SIFT_COST": 0},
    "sift": {"SIFT_COST": 10**6},
    "its own": {},
}


def plain(text):
    return text.casefold().replace("é", "e").replace("\n", " ")


class Reference:
    """The rules, as plainly as they can be put, over `rows`: each item's values by its number."""

    def __init__(self, names, numbers):
        self.rows = {}
        self.names, self.numbers = names, numbers

    def comparable(self, kind, value):
        if kind in TEXTS:
            exact = value if kind == "identifier" else value.casefold()
            return re.sub("[0-9]+", lambda digits: digits[0].zfill(9), plain(value)), exact != plain(value), exact
        return {
            "enum": lambda: OPTIONS.index(value),
            "multienum": lambda: OPTIONS.index(value),
            "datetime": lambda: datetime.fromisoformat(value),
            "daterange": lambda: (datetime.fromisoformat(value["start"]), datetime.fromisoformat(value["end"])),
            "user": lambda: self.names[value],
            "people": lambda: self.names[value],
            "reference": lambda: self.numbers[value],
            "attachment": lambda: value["id"],
            "object": lambda: exactjson.dumps(value, sort_keys=True),
        }.get(kind, lambda: value)()

    def held(self, number, kind):
        value = self.rows[number].get(kind)
        return [] if value is None else [self.comparable(kind, each) for each in (value if kind in LISTS else [value])]

    def meets(self, number, kind, operator, given):
        held = self.held(number, kind)
        if operator in ("empty", "notempty"):
            return bool(held) == (operator == "notempty")
        if operator == "in":
            return any(self.comparable(kind, each) in held for each in given)
        wanted = self.comparable(kind, given)
        if kind in TEXTS and operator in ("contains", "starts"):
            seen, is_in = str if kind == "identifier" else plain, str.startswith if operator == "starts" else str.count
            return any(is_in(seen(exact), seen(given)) for *_, exact in held)
        if operator == "ne":
            return wanted not in held
        test = {
            "eq": lambda value: value == wanted,
            "lt": lambda value: value < wanted,
            "lte": lambda value: value <= wanted,
            "gt": lambda value: value > wanted,
            "gte": lambda value: value >= wanted,
            "contains": lambda value: value == wanted,
        }[operator]
        return any(map(test, held))

    def holds(self, number, tree):
        if isinstance(tree, dict):
            [(word, parts)] = tree.items()
            return {"any": any, "all": all}[word](self.holds(number, part) for part in parts)
        return self.meets(number, *tree)

    def find(self, filters, sorts):
        """`sorts` are separated by spaces."""
        found = [number for number in self.rows if self.holds(number, {"all": filters})]

        def compare(one, other):
            for sort in sorts.split():
                kind, sign = sort.partition("values.")[2], -1 if sort.startswith("-") else 1
                first, second = (sorted(self.held(each, kind), reverse=sign < 0)[:1] for each in (one, other))
                if bool(first) != bool(second):
                    return -1 if first else 1
                if first != second:
                    return sign if first > second else -sign
                if not kind:
                    break
            return sign if one > other else -sign

        return sorted(found, key=cmp_to_key(compare))


def tree_of(tree):
    if isinstance(tree, dict):
        [(word, parts)] = tree.items()
        return {"any": AnyOf, "all": AllOf}[word](tuple(map(tree_of, parts)))
    return Filter(f"values.{tree[0]}", *tree[1:])


def operators_of(kind):
    barred = {"lt", "lte", "gt", "gte"} if kind in UNORDERED else set()
    barred |= set() if kind in TEXTS else {"starts"}
    barred |= set() if kind in TEXTS | LISTS | {"enum"} else {"contains"}
    return [each for each in OPERATORS if each not in barred]


def field(kind, options):
    own = {"type": "user", "multiple": True} if kind == "people" else {"type": kind}
    return {"key": kind, **own} | ({"options": [{"key": each} for each in options]} if "enum" in kind else {})


class World:
    """Items of two versions, some edited, some trashed, beside another worktype's."""

    def __init__(self, cast, make_worktype):
        self.rng, self.admin = random.Random(6), cast["admin"]
        old_kinds = [each for each in KINDS if each != "time"]
        self.worktype = make_worktype(*(field(kind, sorted(OPTIONS)) for kind in old_kinds))
        other = worktypes.create_worktype(self.admin, name="Other", schema=self.worktype.schema.id)
        people = [cast[who] for who in ("viewer", "admin", "member", "designer")]
        for person, name in zip(people, ["delta", "Charlie", "bravo", "Alpha"], strict=True):
            UserRow.set_by_id(person.number, {"name": name})
        targets = [items.create_item(self.admin, other.id, ItemInput({"name": "T"}, {"text": "pump"})) for _ in "abc"]
        files = [FileRow.create(name="a.txt", size=1, type="text/plain", uploaded_by=self.admin.number) for _ in "abc"]
        self.pools = POOLS | {
            "user": [each.id for each in people],
            "people": [each.id for each in people],
            "reference": [each.id for each in targets],
            "attachment": [{"id": each.id} for each in files],
        }
        names = {row.id: row.name.casefold() for row in UserRow.select()}
        self.reference = Reference(names, {each.id: each.number for each in targets})
        self._fill(old_kinds, OPTIONS)
        schema = self.worktype.schema
        changed = {"name": schema.name, "revision": 1, "fields": [field(kind, OPTIONS[:-1]) for kind in KINDS]}
        published = publishing.publish(self.admin, schema.id, read_envelope(changed, schema.latest.definition))
        assert published.latest.version == 2
        self._fill(KINDS, OPTIONS[:-1])

    @writing()
    def _fill(self, kinds, options):
        for turn in range(18):
            values = self._values(kinds, options)
            number = items.create_item(self.admin, self.worktype.id, ItemInput({"name": "N"}, values)).number
            if turn % 3 == 0:
                values |= (edit := self._values(self.rng.sample(kinds, 8), options))
                items.update_item(self.admin, number, ItemInput(values=edit))
            if turn % 4 == 0:
                items.trash_item(self.admin, number)
            if turn % 8 == 4:
                items.restore_item(self.admin, number)
            if turn % 8:
                self.reference.rows[number] = values

    def _values(self, kinds, options):
        def value(kind):
            pool = options if "enum" in kind else self.pools[kind]
            if self.rng.random() < {"integer": 0, "date": 0.8}.get(kind, 0.25):
                return None
            return self.rng.sample(pool, self.rng.randint(1, 3)) if kind in LISTS else self.rng.choice(pool)

        return {kind: value(kind) for kind in kinds}

    def some_filter(self, kind, operator):
        pool = self.pools[kind]
        if operator == "in":
            return kind, operator, self.rng.sample(pool, 2)
        given = self.rng.choice(pool)
        if kind in TEXTS and operator in ("contains", "starts") and self.rng.random() < 0.8:
            given = given[-3:] if operator == "contains" else given[:2]
        return kind, operator, given

    def some_tree(self, depth):
        if not depth or self.rng.random() < 0.25:
            return self.some_filter(kind := self.rng.choice(KINDS), self.rng.choice(operators_of(kind)))
        parts = [self.some_tree(depth - 1) for _ in range(self.rng.randint(1, 3))]
        return {self.rng.choice(["any", "any", "all"]): parts}

    def some_sorts(self):
        paths = self.rng.sample(["number", "values.checkbox", *(f"values.{kind}" for kind in KINDS)], 3)
        return " ".join(self.rng.choice(["", "-"]) + path for path in paths[: self.rng.randint(2, 3)])

    def search(self, filters, sorts="-number"):
        first, *further = sorts.split()
        return Search([self.worktype.id], list(map(tree_of, filters)), sort=first, then_sort=further)

    def check(self, filters, sort, limit):
        expected = self.reference.find(filters, sort)
        search, found, after = self.search(filters, sort), [], None
        while True:
            page = find_items(self.admin, search, limit=limit, after=after)
            assert page.total == len(expected), (filters, sort)
            found += [item.number for item in page.items]
            assert len(found) <= len(expected), (filters, sort)
            if (after := page.next) is None:
                break
        assert found == expected, (filters, sort)
        return expected


@pytest.fixture
def world(cast, make_worktype):
    return World(cast, make_worktype)


def each_plan(monkeypatch):
    for costs in PLANS.values():
        with monkeypatch.context() as patch:
            for name, cost in costs.items():
                patch.setattr(query if hasattr(query, name) else ordering, name, cost)
            yield


def test_every_operator_and_sort_agrees_with_the_reference_through_every_plan(world, monkeypatch):
    rng = world.rng
    sorts = [f"{sign}{path}" for sign in ("", "-") for path in ("number", *(f"values.{kind}" for kind in KINDS))]
    tests = [(kind, operator) for kind in KINDS for operator in operators_of(kind)]
    sizes = Counter()
    for _ in each_plan(monkeypatch):
        for kind, operator in tests:
            sort = rng.choice([*sorts, *[f"values.{kind}", f"-values.{kind}"] * 8])
            sizes[bool(world.check([world.some_filter(kind, operator)], sort, rng.choice([9, 50])))] += 1
        for sort in sorts:
            world.check([world.some_filter(rng.choice(KINDS), "ne")] * rng.randrange(2), sort, 8)
    assert sizes[True] > 5 * sizes[False]


def test_several_filters_agree_with_the_reference_by_cursor_by_offset_and_in_a_stream(world, monkeypatch):
    rng = world.rng
    for _ in each_plan(monkeypatch):
        for _ in range(50):
            kinds = rng.choices(rng.sample(KINDS, 2), k=rng.randint(2, 3))
            filters = [world.some_filter(kind, rng.choice(operators_of(kind))) for kind in kinds]
            sort = rng.choice(["", "-"]) + rng.choice(["number", f"values.{kinds[0]}", f"values.{rng.choice(KINDS)}"])
            expected, search = world.check(filters, sort, 4), world.search(filters, sort)
            assert [item.number for item in find_items(world.admin, search, limit=3, offset=2).items] == expected[2:5]
            assert [item.number for item in each_item(world.admin, search)] == expected


def test_each_group_counts_and_adds_up_the_very_items_that_its_filters_find(world, monkeypatch):
    kinds = [kind for kind in KINDS if kind not in ("daterange", "object", "attachment")]
    rows = world.reference.rows
    for _ in each_plan(monkeypatch):
        for kind in world.rng.sample(kinds, 9):
            filters = [world.some_filter("enum", "ne")] * world.rng.randrange(2)
            search, grouped = world.search(filters), set()
            for group in group_items(world.admin, search, f"values.{kind}", summing="values.integer").groups:
                narrower = Search(search.worktypes, [*search.filters, *map(Filter.parse, group.filters)])
                numbers = [item.number for item in each_item(world.admin, narrower)]
                assert (group.count, group.sum) == (len(numbers), sum(rows[each]["integer"] for each in numbers)), kind
                grouped.update(numbers)
            assert grouped == set(world.reference.find(filters, "number"))


def test_filter_trees_and_several_sorts_agree_with_the_reference(world, monkeypatch):
    sizes = set()
    for _ in each_plan(monkeypatch):
        for _ in range(24):
            monkeypatch.setattr(sorting, "FEW", world.rng.choice([0, 3, 200]))
            filters, sorts = [world.some_tree(3) for _ in range(world.rng.randint(0, 2))], world.some_sorts()
            expected = world.check(filters, sorts, world.rng.choice([3, 11]))
            assert [item.number for item in each_item(world.admin, world.search(filters, sorts))] == expected
            sizes.add(len(expected))
    assert len(sizes) > 15


def test_groups_of_a_list_and_of_a_chart_by_two_fields_agree_with_the_reference(world, monkeypatch):
    monkeypatch.setattr(listings, "GROUPED_ROWS", 1)
    reference, kinds = world.reference, ["enum", "multienum", "checkbox", "user", "people", "integer", "tag"]

    def within(filters, kind, value):
        return [*filters, (kind, "empty", None) if value is None else (kind, "eq", value)]

    def amounts(filters):
        return [reference.rows[each]["integer"] for each in reference.find(filters, "number")]

    for _ in each_plan(monkeypatch):
        for _ in range(5):
            monkeypatch.setattr(sorting, "FEW", world.rng.choice([0, 3, 200]))
            filters, sorts, (by, then) = [world.some_tree(2)], world.some_sorts(), world.rng.sample(kinds, 2)
            search, number = world.search(filters, sorts), "values.integer"
            listing = listings.get_grouped_listing(world.admin, search, f"values.{by}", sums=[number])
            whole, *totals = listing.totals[number].each
            assert whole.sum == sum(amounts(filters))
            for section, total in zip(listing.sections, totals, strict=True):
                expected = reference.find(own := within(filters, by, section.part.value), sorts)
                assert [item.number for item in section.items] == expected[: listings.LEAST_ROWS]
                assert (section.total, total.sum) == (len(expected), sum(amounts(own)))
            for group in group_items(
                world.admin, search, f"values.{by}", then_by=f"values.{then}", averaging=number
            ).groups:
                assert sum(each.count for each in group.groups) >= group.count
                for inner in group.groups:
                    own = amounts(within(within(filters, by, group.value), then, inner.value))
                    assert (inner.count, round(inner.average, 6)) == (len(own), round(Decimal(sum(own)) / len(own), 6))
