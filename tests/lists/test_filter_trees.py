"""Filters in groups of `any` and `all`."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.lists.conftest import LIST, chips, names


def test_groups_of_filters_hold_beside_plain_ones(api, add):
    add("Cheap net", kind="net", cost=1), add("Dear net", kind="net", cost=50), add("Urgent", urgent=True, cost=2)
    add("Dear desk", kind="desk", cost=70), add("Urgent and free", urgent=True)
    where = {"any": ["values.urgent:eq:true", {"all": ["values.kind:ne:desk", "values.cost:gt:10"]}]}
    found = api.get("items", where=json.dumps(where), filter="values.cost:notempty", sort="number")
    assert [each["name"] for each in found["data"]] == ["Dear net", "Urgent"]


@pytest.mark.parametrize(
    ("where", "said"),
    [
        ("status:eq:Open", "as JSON"),
        ('{"any": [1]}', "as JSON"),
        ('{"any": ["name:eq:a"], "all": []}', "as JSON"),
        ('{"any": []}', "at least one filter"),
        ('{"any": [' * 5 + '"name:eq:a"' + "]}" * 5, "at most 4 deep"),
        ("[" * 5000, "as JSON"),
        (json.dumps({"any": ["name:eq:a"] * 51}), "at most 50 filters"),
        ('{"any": ["values.cots:eq:1", "name:eq:a"]}', "Did you mean"),
    ],
    ids=range(8),
)
def test_a_bad_group_is_refused_with_the_reason(api, worktype, where, said):
    assert said in str(api.get("items", where=where, expect=400))


def test_the_form_builds_groups_and_their_words_can_be_switched(visitor, add):
    add("cheap net", kind="net", cost=1), add("dear desk", kind="desk", cost=70), add("urgent", urgent=True, cost=50)
    page = visitor.get(f"{LIST}?filter=values.kind:eq:net&sort=number")
    page = visitor.submit(visitor.submit(page, "Cost"), "Apply", {"is": "gt", "first": "10", "join": "any:0.0"})
    assert names(page) == ["cheap net", "dear desk", "urgent"]
    page = visitor.submit(visitor.submit(page, "Urgent"), "Apply", {"option": "Yes", "join": "all:0.0.1"})
    assert (chips(page), names(page)) == (
        ["Kind is Network", "Cost is more than 10", "Urgent is Yes"],
        ["cheap net", "urgent"],
    )
    assert names(visitor.click(page, "or")) == []
    page = visitor.click(visitor.click(page, "Remove the filter Kind"), "Remove the filter Urgent")
    assert page.url == f"{LIST}?filter=values.cost:gt:10&sort=number"


@pytest.mark.parametrize(
    "filters",
    [
        ["values.cost:gt:100", "values.cost:lt:200"],
        ["values.parts:eq:seal", "values.parts:ne:belt"],
        ["values.kind:eq:net", "values.kind:eq:desk", "values.kind:gt:net"],
        ["values.kind:ne:net", "values.kind:ne:desk", "values.kind:notempty"],
        ['values.note:in:["a","b"]', "values.day:gt:2025-01-01", "values.day:lte:today-3"],
        ["due:gte:2025-01-01T09:30:00Z", "due:lt:2025-02-01", "assignee:ne:me"],
    ],
)
def test_opening_any_chip_and_applying_it_changes_nothing(visitor, worktype, filters):
    page = visitor.get(LIST, query_string={"filter": filters})
    for link in page.html.select("#chips .chip > .plain-link"):
        applied = visitor.submit(visitor.get(link["href"]), "Apply")
        assert parse_qs(urlsplit(applied.url).query) == {"filter": filters}


def test_a_reversed_range_is_refused(visitor, worktype):
    page = visitor.submit(visitor.get(f"{LIST}?add=values.cost"), "Apply", {"first": "200", "last": "30"})
    assert (page.status, "Swap the two" in page.text) == (422, True)


def test_a_page_refuses_a_flood_of_filters_without_drawing_them(visitor, worktype):
    page = visitor.get(LIST, query_string={"filter": [f"values.cost:ne:{each}" for each in range(1000)]})
    assert (page.status, "at most 50 filters" in page.text, chips(page)) == (400, True, [])
