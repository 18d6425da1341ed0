"""A program that was written against a vendor's API goes on sending what it always did."""

import pytest

from tests.fieldaware.conftest import FieldAware
from tests.octane.defects import DEFECTS, Octane
from tests.openproject.conftest import OpenProject
from tests.openproject.packages import Packages, filters

KIND = {"key": "kind", "type": "enum", "options": ["repair", {"key": "refit", "title": "Full refit"}]}


def rename_and_merge(api):
    [schema] = api.get("schemas")["data"]
    [kind] = (field for field in schema["fields"] if field["key"] == "kind")
    kept, gone = kind["options"]
    kind |= {"key": "sort", "options": [kept | {"aliases": [gone["key"]]}]}
    api.put(f"schemas/{schema['id']}", schema)


def values(api):
    return [each["values"] for each in api.get("items")["data"]]


@pytest.mark.parametrize("policy", ["versioned", "live"])
def test_octane(api, make_worktype, policy):
    make_worktype(KIND, name="Defect", policy=policy)
    octane = Octane(api)
    refit = octane.node("kind", "Full refit")
    rename_and_merge(api)
    api.post(DEFECTS, {"data": [{"name": "Leak", "kind": refit}]})
    assert values(api) == [{"sort": "repair"}]
    [found] = octane.find("defect", f"kind EQ {{id EQ {refit['id']}}}", fields="kind", order_by="kind")["data"]
    assert found["kind"]["name"] == "repair"


def test_openproject(app, api, make_worktype):
    op = OpenProject(app, api.token)
    work = Packages(op, api, make_worktype(KIND, policy="live"))
    rename_and_merge(api)
    work.create({"kind": work.option("kind", "refit")})
    assert values(api) == [{"sort": "repair"}]
    wanted = filters(**{work["kind"]: ["=", str(work.options["kind", "refit"])]})
    assert op.get("work_packages", filters=wanted)["total"] == 1


def test_genesys(api, make_worktype):
    sort = {
        "key": "sort_enum",
        "type": "enum",
        "aliases": ["kind"],
        "options": [{"key": "repair", "aliases": ["refit"]}],
    }
    worktype, items = make_worktype(sort, policy="strict"), "/api/v2/taskmanagement/workitems"
    made = api.post(items, {"name": "Leak", "typeId": worktype.id, "customFields": {"kind": "refit"}})
    assert made["customFields"] == {"sort_enum": "repair"}


def test_fieldaware(app, api):
    fieldaware = FieldAware(app, api.token)
    kind = {"key": "kind", "name": "Kind", "type": "Dropdown", "entityClass": "Job"}
    fieldaware.post("/settings/customfields/", kind | {"options": ["Repair", "Full refit"], "defaultValue": "Repair"})
    rename_and_merge(api)
    fieldaware.post("/job/", {"customFields": {"kind": "Full refit"}})
    assert values(api) == [{"sort": "Repair"}]
