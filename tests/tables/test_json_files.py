import json

import pytest

from webapp.errors import Invalid

RECORDS = [
    {"name": "Pümp", "cost": 1.5, "site": {"room": "Hall"}, "tags": ["a", "b, c"]},
    {"name": "Valve", "cost": None, "done": True, "parts": [{"n": 1}]},
]
ROWS = [
    ["name", "cost", "site.room", "tags", "done", "parts"],
    ["Pümp", "1.5", "Hall", 'a, "b, c"', "", ""],
    ["Valve", "", "", "", "TRUE", '[{"n":1}]'],
]
LINES = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in RECORDS)
SAVED_AS = {
    "a list": json.dumps(RECORDS),
    "indented, in UTF-16": json.dumps(RECORDS, indent=2, ensure_ascii=False).encode("utf-16"),
    "wrapped": json.dumps({"total": 2, "ids": [1, 2, 3], "result": {"data": RECORDS}}),
    "lines": LINES,
    "lines with a mark and gaps": "\ufeff\n" + LINES.replace("\n", "\r\n\r\n"),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_list_of_records_reads_as_a_table(read, way):
    assert read(SAVED_AS[way]) == (ROWS, {})


def test_of_several_lists_the_longest_is_read_unless_one_is_chosen(read):
    content = json.dumps({"labels": [{"colour": "red"}], "cards": RECORDS})
    assert read(content) == (ROWS, {"sheet": "The list “cards” was read, and not “labels”."})
    assert read(content, sheet="labels")[0] == [["colour"], ["red"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("[]", "is empty"),
        ('```json\n[{"a": 1}]\n```', "a comment or a code fence"),
        ('{\n"name": "Pump"}', "holds no list of records"),
        ('[{"a": 1}, 2]', "Entry 2 .* is not a record"),
        ('[{"a": 1}, {"a": ', "cut short .* near record 2"),
        ('{"a": 1}\n{"a": 2,}\n', "Line 2 .* character 9"),
        ('[{"a": 1, "a": 2}]', "the key “a” twice"),
        ('{"a": "\\ud800"}\n{"a": 1}', "broken character"),
        pytest.param('[{"a":' + "[" * 100_000, "nested deeper", id="deep"),
        pytest.param('{"a": 1}\n{"a":' + "[" * 100_000, "nested deeper", id="deep line"),
        pytest.param('[{"a": "' + "x" * 2_100_000, "longer than the limit", id="long"),
        pytest.param(json.dumps([{str(n): 1} for n in range(1001)]), "more different keys", id="wide"),
    ],
)
def test_what_is_no_list_of_records_is_refused_by_name(read, content, cause):
    with pytest.raises(Invalid, match=cause):
        read(content)
