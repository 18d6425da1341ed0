"""Filters in groups of `any` and `all`."""

import json

import pytest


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
