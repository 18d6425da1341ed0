"""Calculated fields, made names and hidden built-ins, through the vendors' APIs."""

import pytest

from tests.fieldaware.conftest import FieldAware
from tests.octane.defects import Octane, faults
from tests.openproject import packages
from tests.openproject.conftest import OpenProject

COUNT = {"key": "count", "type": "integer"}
DOUBLE = {"key": "double", "type": "integer", "formula": "{count} * 2"}
PLAIN = {"name_formula": '"No. " & {count}', "hidden_builtins": ["status", "due", "assignee", "description"]}


@pytest.fixture
def worktype(make_worktype, api):
    made = make_worktype(COUNT, DOUBLE, name="Defect")
    api.patch(f"worktypes/{made.id}", PLAIN)
    return made


def test_openproject(app, api, worktype):
    own = packages.Packages(OpenProject(app, api.token), api, worktype)
    assert not own.schema()[own["double"]]["writable"]
    changed = own.update(own.create(count=1), count=2, double=2)
    assert (changed["subject"], changed[own["double"]]) == ("No. 2", 4)
    assert packages.name_of(own.update(changed, double=9, expect=422)) == "PropertyIsReadOnly"


def test_octane(api, worktype):
    octane = Octane(api)
    assert not octane.fields()["double"]["editable"]
    made = octane.create(count=1)
    octane.update(made, count=2)
    assert octane.names("defect", "double EQ 4") == ["No. 2"]
    assert list(faults(octane.update(made, double=9, expect=400))) == ["double"]


def test_genesys_which_has_no_formulas_in_its_schemas(api, make_worktype):
    worktype = make_worktype({"key": "count_integer", "type": "integer"}, policy="strict")
    api.patch(f"worktypes/{worktype.id}", PLAIN | {"name_formula": '"No. " & {count_integer}'})
    root = "/api/v2/taskmanagement/workitems"
    made = api.post(root, {"name": "A claim", "typeId": worktype.id, "customFields": {"count_integer": 1}})
    changed = api.patch(f"{root}/{made['id']}", {"name": made["name"], "customFields": {"count_integer": 2}})
    assert (changed["name"], changed["status"]["id"]) == ("No. 2", worktype.default_status.id)


def test_fieldaware(app, api):
    theirs = FieldAware(app, api.token)
    theirs.post(
        "/settings/customfields/", {"key": "count", "name": "Count", "type": "Number", "entityClass": "Contact"}
    )
    address = f"schemas/{api.get('schemas')['data'][0]['id']}"
    schema = api.get(address)
    api.put(address, schema | {"fields": [*schema["fields"], DOUBLE]})
    api.patch(f"worktypes/{api.get('worktypes')['data'][0]['id']}", PLAIN)
    url = theirs.post("/contact/", {"firstName": "Support", "customFields": {"count": 1}})["link"]["url"]
    theirs.put(url, {"firstName": "Sales", "customFields": {"count": 2, "double": 2}}, expect=204)
    assert theirs.get(url)["customFields"] == {"count": 2, "double": 4}
    assert "calculated" in theirs.put(url, {"customFields": {"double": 9}}, expect=422)["error"]["message"]


def test_seismic_keeps_a_formula_that_it_cannot_express(api, worktype):
    address = f"/css/v1/schemas/{worktype.schema.id}"
    api.put(address, api.get(address) | {"description": "Edited"})
    assert api.get(f"schemas/{worktype.schema.id}")["fields"][1]["formula"] == DOUBLE["formula"]
