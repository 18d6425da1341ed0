import re
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

from webapp.formulas import FUNCTIONS, Context, Kind, Type, Variable, compile_formula, syntax, texts, values

MANUAL = (Path(__file__).parents[2] / "docs" / "formula-language.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| `([A-Z]+\(.*?\))` \| (.+?) \| `(.+)` \| (.+) \|$", MANUAL, re.MULTILINE)


def test_the_manual_lists_each_function_as_the_formula_box_does():
    assert [row[:2] for row in ROWS] == [(function.usage, function.summary) for function in FUNCTIONS.values()]


def test_the_examples_give_their_results():
    variables = {
        "Lines.Amount": Variable("a", Type(Kind.NUMBER, many=True), lambda context: [Decimal(20), Decimal(30)]),
        "@Assignee": Variable("b", Type(Kind.PERSON), lambda context: "me"),
    }
    context = Context(now=datetime(2027, 3, 31, 9, tzinfo=UTC), me="me")
    results = [compile_formula(row[2], variables.__getitem__, Type(Kind.TEXT)).evaluate(context) for row in ROWS]
    assert results == [row[3] for row in ROWS]


def test_the_manual_states_the_limits():
    limits = (
        f"{syntax.MAX_LENGTH:,} char",
        f"{syntax.MAX_DEPTH} deep",
        f"{texts.MAX_LENGTH:,} char",
        f"{values.MAX_STEPS:,} steps",
    )
    assert [limit for limit in limits if limit not in MANUAL] == []
