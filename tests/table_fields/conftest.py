"""An invoice with a table of lines."""

import pytest

from webapp.services.actor import OPERATOR
from webapp.services.work import items

COLUMNS = [
    {"key": "part", "title": "Part", "type": "text", "required": True},
    {"key": "qty", "title": "Qty", "type": "integer", "min": 1, "default": 1},
    {"key": "price", "title": "Price", "type": "number", "places": 2, "totalled": False},
    {"key": "amount", "title": "Amount", "type": "number", "places": 2, "formula": "{qty} * {price} * {rate}"},
]


class Invoices:
    def __init__(self, api, worktype):
        self.api, self.worktype = api, worktype

    def create(self, *rows, api=None, expect=None, **values):
        body = {"worktype": self.worktype.id, "name": "Job", "values": {"lines": list(rows)} | values}
        return (api or self.api).post("items", body, expect=expect)

    def write(self, item, rows, *, api=None, expect=None):
        body = {"revision": item["revision"], "values": {"lines": rows}}
        return (api or self.api).patch(f"items/{item['id']}", body, expect=expect)

    def path(self, number=1):
        return f"items/{items.get_item(OPERATOR, number).id}"

    def item(self, number=1, api=None):
        return (api or self.api).get(self.path(number))

    def rows(self, number=1, api=None):
        return self.item(number, api)["values"].get("lines")

    def cells(self, key, number=1):
        return [row.get(key) for row in self.rows(number) or ()]

    def found(self, *filters, api=None, expect=None, **query):
        page = (api or self.api).get("items", worktype=self.worktype.id, filter=filters, expect=expect, **query)
        return page if expect else sorted(item["number"] for item in page["data"])

    def changed(self, change):
        """The schema's document, once `change` has edited its columns, by key, in place."""
        document = self.api.get(f"schemas/{self.worktype.schema.id}")
        table = next(field for field in document["fields"] if field["key"] == "lines")
        columns = {column["key"]: column for column in table["columns"]}
        change(columns)
        table["columns"] = list(columns.values())
        return document

    def preview(self, change):
        return self.api.post(f"schemas/{self.worktype.schema.id}/preview", self.changed(change))

    def publish(self, change, *, expect=None, query=""):
        return self.api.put(f"schemas/{self.worktype.schema.id}{query}", self.changed(change), expect=expect)


@pytest.fixture
def make_invoices(api, make_worktype):
    def make(*more_columns, table=None, fields=(), **document):
        lines = {"key": "lines", "title": "Lines", "type": "table", "columns": [*COLUMNS, *more_columns]}
        total = {"key": "total", "title": "Total", "type": "number", "formula": "SUM({lines.amount})"}
        rate = {"key": "rate", "title": "Rate", "type": "number", "default": 1}
        return Invoices(api, make_worktype(rate, lines | (table or {}), total, *fields, **document))

    return make


@pytest.fixture
def invoices(make_invoices):
    return make_invoices()
