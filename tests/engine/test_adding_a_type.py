"""A type that is added as the docs say works everywhere."""

import re
import textwrap
from pathlib import Path

import pytest

from webapp.fields import TYPES


@pytest.fixture
def paint(monkeypatch, make_worktype):
    page = (Path(__file__).parents[2] / "docs" / "adding-a-type.md").read_text()
    module = {}
    exec(textwrap.dedent(re.search("```python\n(.*?)```", page, re.S)[1]), module)
    monkeypatch.setitem(TYPES, "colour", module["Colour"]())
    return make_worktype({"key": "shade", "title": "Shade", "type": "colour", "unique": True}, name="Paint")


def test_it_works_in_a_form(paint, visitor):
    form = visitor.get("/worktypes/paint/new")
    control = form.html.find(id=form.html.find("label", string=re.compile("Shade"))["for"])["name"]

    refused = visitor.submit(form, "Save", {"name": "Door", control: "orange"})
    saved = visitor.submit(refused, "Save", {control: "#FF8800"})

    assert "Enter a colour like #ff8800." in refused.text
    assert "Shade #ff8800" in saved.text
    assert "#ff8800" in visitor.get("/worktypes/paint?column=values.shade").text
    assert "Colour" in visitor.get(f"/schemas/{paint.schema.number}").text


def test_it_works_in_the_api(paint, api):
    body = {"worktype": paint.id, "name": "Door", "values": {"shade": "#FF8800"}}

    assert api.post("items", body)["values"] == {"shade": "#ff8800"}
    assert api.post("items", body, expect=422)["errors"][0]["code"] == "unique"
    assert api.get("items", filter="values.shade:eq:#Ff8800")["total"] == 1
    assert "pattern" in api.get(f"schemas/{paint.schema.id}/versions/1/json-schema")["properties"]["shade"]
