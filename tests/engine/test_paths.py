import pytest

from webapp import exactjson
from webapp.schema.paths import Path


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("status", (False, "status", None, None)),
        ("values.status", (True, "status", None, None)),
        ("values.lines.qty", (True, "lines", None, "qty")),
        ("values.lines.2", (True, "lines", 2, None)),
        ("values.lines.0.qty", (True, "lines", 0, "qty")),
    ],
)
def test_a_path_is_read_and_built_again(text, parts):
    path = Path(text)
    assert (path.is_custom, path.key, path.row, path.column) == parts
    assert path.field.inside(path.column, row=path.row) == text


@pytest.mark.parametrize("sort_keys", [False, True])
def test_a_path_is_its_spelling_in_json(sort_keys):
    path = Path.custom("cost")
    assert exactjson.loads(exactjson.dumps({path: [path]}, sort_keys=sort_keys)) == {"values.cost": ["values.cost"]}
