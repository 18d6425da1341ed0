"""What formulas and rows add to a form's check: `python -m benchmarks.table_form`.

The plain form has 30 fields. In the other, 9 of the 30 are calculated and one is a table of 50 rows, with three columns
to fill in and a calculated one. The two take turns, and the figures are medians of CPU time.
"""

import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from flask.testing import FlaskClient
from werkzeug.test import encode_multipart

from benchmarks.forms import ACCOUNT, ROUNDS
from webapp.app import create_app
from webapp.schema.envelope import read_envelope
from webapp.services.access import users
from webapp.services.actor import OPERATOR
from webapp.services.design import publishing
from webapp.services.structure import worktypes
from webapp.settings import Settings

ROWS = 50
TEXTS = {"number": "12.5", "text": "Pump", "date": "2025-01-31"}
PLAIN = [{"key": f"{kind}{n}", "type": kind} for n in range(10) for kind in TEXTS]
COLUMNS = [
    {"key": "part", "type": "text", "required": True},
    {"key": "qty", "type": "integer", "min": 1},
    {"key": "price", "type": "number"},
    {"key": "amount", "type": "number", "formula": "{qty} * {price}"},
]
CALCULATING = [
    *PLAIN[:20],
    {"key": "lines", "type": "table", "columns": COLUMNS},
    {"key": "sum0", "type": "number", "formula": "SUM({lines.amount})"},
    *({"key": f"sum{n + 1}", "type": "number", "formula": f"ROUND({{sum{n}}} + {{number0}} / 3, 2)"} for n in range(8)),
]


def hidden_inputs(client: FlaskClient, url: str) -> dict[str, Any]:
    return dict(re.findall('type="hidden" name="(.+?)" value="(.*?)"', client.get(url).text))


def checker(client: FlaskClient, name: str, fields: list[Any]) -> Callable[[], float]:
    """Posts what the page's script would, and returns the seconds that it took."""
    schema = publishing.create_schema(OPERATOR, read_envelope({"name": name, "fields": fields}))
    url = f"/worktypes/{worktypes.create_worktype(OPERATOR, name=name, schema=schema.id).key}/new"
    posted = hidden_inputs(client, url) | {"intent": "check", "name": "Job"}
    posted |= {f"values.{each['key']}": TEXTS[each["type"]] for each in fields if each in PLAIN}
    if "values.lines.row" in posted:
        posted["values.lines.row"] = ids = [f"r{n:010}" for n in range(ROWS)]
        cells = {"part": "Seal", "qty": "2", "price": "3.5"}
        posted |= {f"values.lines.{row}.{key}": text for row in ids for key, text in cells.items()}
    boundary, body = encode_multipart(posted)
    encoding = f"multipart/form-data; boundary={boundary}"

    def check() -> float:
        started = time.process_time()
        response = client.post(url, data=body, content_type=encoding)
        took = time.process_time() - started
        assert response.status_code == 200, response.status
        assert ("350" in response.text) or "values.lines.row" not in posted
        return took

    return check


def main() -> None:
    with TemporaryDirectory() as folder:
        client = create_app(Settings(data=Path(folder))).test_client()
        users.add_user(OPERATOR, role="admin", **ACCOUNT)
        client.post("/sign-in", data=ACCOUNT | hidden_inputs(client, "/sign-in"))
        checks = checker(client, "Plain", PLAIN), checker(client, "Calculating", CALCULATING)
        rounds = [[check() for check in checks] for _ in range(ROUNDS)]
        plain, calculating = map(statistics.median, zip(*rounds, strict=True))
        print(f"plain {plain * 1000:.1f} ms, with formulas and rows {calculating * 1000:.1f} ms")
        print(f"ratio {calculating / plain:.2f}")


if __name__ == "__main__":
    main()
