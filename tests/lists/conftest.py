"""A worktype with one of each common kind of field, and ways to fill and read its list."""

import pytest

from webapp.services.work import items
from webapp.services.work.writer import ItemInput

KINDS = [{"key": "net", "title": "Network"}, {"key": "net1", "title": "Network 1"}, {"key": "desk", "title": "Desk"}]
FIELDS = (
    {"key": "kind", "title": "Kind", "type": "enum", "options": KINDS},
    {"key": "cost", "title": "Cost", "type": "number", "min": 0},
    {"key": "urgent", "title": "Urgent", "type": "checkbox"},
    {"key": "note", "title": "Note", "type": "text", "default": "N/A"},
    {"key": "day", "title": "Day", "type": "date"},
    {"key": "parts", "title": "Parts", "type": "tag"},
    {"key": "salary", "title": "Salary band", "type": "enum", "options": [{"key": "topband"}], "visible_to": ["admin"]},
    {"key": "remark", "title": "Private remark", "type": "text", "visible_to": ["admin"]},
    {"key": "bonus", "title": "Bonus", "type": "integer", "visible_to": ["admin"]},
)
LIST = "/worktypes/work_order"


@pytest.fixture
def worktype(make_worktype):
    return make_worktype(*FIELDS)


@pytest.fixture
def add(admin, worktype):
    def add_item(name="Item", *, to=None, builtins=None, **values):
        return items.create_item(admin, (to or worktype).id, ItemInput({"name": name, **(builtins or {})}, values))

    return add_item


@pytest.fixture
def republish(api, worktype):
    """`republish(kind={"title": "Sort"})` changes fields by key; None removes one, and an unknown key adds one."""

    def publish(**changes):
        schema = api.get(f"schemas/{worktype.schema.id}")
        fields = {field["key"]: field for field in schema["fields"]}
        for key, change in changes.items():
            fields[key] = change and fields.get(key, {"key": key}) | change
        return api.put(f"schemas/{schema['id']}", schema | {"fields": list(filter(None, fields.values()))})

    return publish


def names(page):
    return [link.get_text() for link in page.html.select("tbody [data-item-link]")]


def chips(page):
    return [" ".join(chip.get_text().split()) for chip in page.html.select("#chips .chip")]


def headings(page):
    return [heading.get_text().strip() for heading in page.html.select("thead th")]
