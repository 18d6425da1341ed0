"""An import adds the options that a table's columns lack."""

import pytest

from tests.imports.test_import_screen import upload

RED = [{"key": "red", "title": "Red"}]
COLUMNS = [
    {"key": "paint", "title": "Colour", "type": "enum", "options": RED},
    {"key": "trim", "title": "Trim", "type": "multienum", "options": RED},
    {"key": "note", "title": "Note", "type": "text"},
]
CELLS = {
    "csv": 'Colour,trim,note\nBlue,"Gold, Teal",Matt\nRed,,',
    "json": '[{"paint": "Blue", "trim": ["Gold", "Teal"], "note": "Matt"}, {"paint": "red"}]',
}


@pytest.mark.parametrize("written", CELLS)
def test_options_are_added_to_columns(api, make_worktype, load, written):
    worktype = make_worktype({"key": "parts", "title": "Parts", "type": "table", "columns": COLUMNS})
    content = 'Name,Parts\nBike,"' + CELLS[written].replace('"', '""') + '"\nBare,\n'
    refused = load(content, worktype=worktype.name)
    assert "“Parts: Colour” has 1 value with no option: “Blue”." in refused["said"]

    assert load(content, "--add-options", worktype=worktype.name)["counts"] == (2, 0, 0, 0)
    [bike] = api.get("items", worktype=worktype.id, q="Bike")["data"]
    assert [(row["paint"], row.get("trim")) for row in bike["values"]["parts"]] == [
        ("Blue", ["Gold", "Teal"]),
        ("red", None),
    ]


def test_a_restricted_column_is_not_named_among_them(make_worktype, visit_as):
    columns = [COLUMNS[0] | {"visible_to": ["admin"]}, *COLUMNS[1:]]
    worktype = make_worktype({"key": "parts", "title": "Parts", "type": "table", "columns": columns})
    page = upload(visit_as("member"), 'Name,Parts\nBike,"paint,trim\nBlue,Gold"\n', worktype.key)
    assert [title in page.text for title in ("Parts: Trim", "Colour")] == [True, False]
