import json

import pytest


@pytest.fixture
def load(cli, tmp_path):
    """Run `fieldkeep import --json` on some text or a file. The result has `exit` and `said` added."""

    def load(content, *flags, worktype="Work order"):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "orders.csv"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        run = cli("import", path, "--worktype", worktype, "--json", *flags)
        result = json.loads(run.stdout)
        said = " ".join(note["message"] for note in result["errors"] + result["warnings"])
        counts = tuple(result[name] for name in ("created", "updated", "unchanged", "rejected"))
        return result | {"exit": run.exit_code, "said": said, "counts": counts}

    return load


@pytest.fixture
def stored(api):
    """Every item, oldest first."""
    return lambda: api.get("items", sort="number", limit=500)["data"]


@pytest.fixture
def values(stored):
    return lambda: {item["name"]: item["values"] for item in stored()}


@pytest.fixture
def orders(make_worktype):
    return make_worktype(
        {"key": "cost", "title": "Total cost", "type": "number", "min": 0},
        {"key": "colour", "title": "Colour", "type": "enum", "options": [{"key": "r", "title": "Red"}]},
        {"key": "opened", "title": "Opened on", "type": "date"},
        {"key": "labels", "title": "Labels", "type": "tag"},
    )
