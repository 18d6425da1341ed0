"""One graph says what uses a field, an option or a status."""

import pytest

from tests.changes.graphs import graph_of
from tests.editor.designer import Designer
from webapp.services.lists import views
from webapp.services.work import public_forms

KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit"]}
WHY = {"key": "why", "type": "text", "when": [{"field": "kind", "is": ["repair"], "then": {"visible": True}}]}


@pytest.fixture
def orders(make_worktype, admin, cli):
    worktype = make_worktype(KIND, WHY)
    filters = ["values.kind:eq:refit", f"status:eq:{worktype.default_status.id}"]
    views.save_view(admin, worktype.id, "Open refits", views.Layout.LIST, {"filter": filters})
    public_forms.publish_form(admin, worktype.id, "Report a fault", "", [worktype.definition(1).by_key["kind"].id])
    assert (
        cli("import", "-", "--worktype", "Work order", "--map", "Sort=kind", input="Name,Sort\nPump,refit\n").exit_code
        == 0
    )
    return worktype


def test_each_thing_that_names_a_field_option_or_status_is_found(orders, admin):
    graph, (kind, why) = graph_of(admin, orders), orders.definition(1).fields

    def using(*use):
        return [each.kind for each in graph.using(*use)]

    assert using(kind.id) == ["when", "view", "public_form", "import_mapping"]
    assert (using(kind.id, "repair"), using(kind.id, "refit"), using(why.id)) == (["when"], ["view"], [])
    assert using("status", orders.default_status.id) == ["view"]


def test_a_board_breaks_when_its_field_stops_being_a_choice(make_worktype, api):
    worktype = make_worktype(KIND)
    for layout in ("board", "chart"):
        api.post(
            "views", {"worktype": worktype.id, "name": layout, "layout": layout, "arguments": {"by": "values.kind"}}
        )
    schema = api.get(f"schemas/{worktype.schema.id}")
    changed = schema | {"fields": [{"id": schema["fields"][0]["id"], "key": "kind", "type": "text"}]}
    effects = {
        each["name"]: each["effect"] for each in api.post(f"schemas/{schema['id']}/preview", changed)["dependents"]
    }
    assert effects == {"board": "breaks", "chart": "follows"}

    api.put(f"schemas/{schema['id']}", changed | {"drop_broken": True})
    assert [each["arguments"] for each in api.get("views")["data"]] == [{}, {"by": ["values.kind"]}]


def test_the_review_names_what_uses_a_removed_field(orders, api, visitor):
    editor = Designer(visitor, api, api.get(f"schemas/{orders.schema.id}"))
    editor.open("kind")
    editor.press("Remove field")

    page = editor.go("/review")

    for said in ("Open refits Saved view It filters on “Kind”", "Report a fault Public form It uses “Kind”"):
        assert f"Breaks {said}, which is removed." in page.text
    assert "Breaks Work order Remembered import columns" in page.text
