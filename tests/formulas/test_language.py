import csv
import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from webapp.formulas import (
    FUNCTIONS,
    CalculationError,
    Context,
    FormulaError,
    Kind,
    Type,
    UnknownNameError,
    Variable,
    compile_formula,
    renamed,
)

SIZES = {"s": "Small", "l": "Large"}
VALUES = {
    "five": (Type(Kind.NUMBER), Decimal(5)),
    "none": (Type(Kind.NUMBER), None),
    "word": (Type(Kind.TEXT), "AB-12-C"),
    "blank": (Type(Kind.TEXT), None),
    "long": (Type(Kind.TEXT), "a" * 90_000),
    "day": (Type(Kind.DATE), date(2027, 3, 27)),
    "undated": (Type(Kind.DATE), None),
    "noon": (Type(Kind.DATETIME), datetime(2027, 3, 27, 11, tzinfo=UTC)),  # The day before Berlin's clocks go on.
    "clock": (Type(Kind.TIME), time(9, 30)),
    "unanswered": (Type(Kind.BOOLEAN), None),
    "size": (Type(Kind.CHOICE, options=SIZES), "l"),
    "sizes": (Type(Kind.CHOICE, many=True, options=SIZES), ["s"]),
    "amounts": (Type(Kind.NUMBER, many=True), [Decimal(2), None, Decimal(4)]),
    "owner": (Type(Kind.PERSON, names_of=lambda context, key: ["Sam"]), "u1"),
}


def scope(name):
    if name not in VALUES:
        raise UnknownNameError("There is no such field.")
    return Variable(name, VALUES[name][0], lambda context: VALUES[name][1])


def result(text, wanted=None):
    now = datetime(2027, 3, 26, 23, 30, tzinfo=UTC)
    return compile_formula(text, scope, wanted).evaluate(Context(zone=ZoneInfo("Europe/Berlin"), now=now, me="u1"))


def test_results_agree_with_libreoffice(samples):
    read = {"number": Decimal, "text": str, "date": date.fromisoformat, "checkbox": "true".__eq__}
    with (samples / "formulas.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert {row["formula"]: result(row["formula"]) for row in rows} == {
        row["formula"]: read[row["type"]](row["result"]) for row in rows
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{five} + {none}", 5),
        ("{none} - {five}", -5),
        ("{none} + {none}", None),
        ("{five} * {none}", None),
        ("{five} / {none}", None),
        ('{blank} & "x" & {none}', "x"),
        ("{blank} & {blank}", None),
        ("{none} = 0", False),
        ('{none} = ""', True),
        ("{none} <> {five}", True),
        ("{none} > 1", None),
        ("IF({none} > 1, 1, 2)", 2),
        ("AND({none} > 1, TRUE)", None),
        ("AND({none} > 1, FALSE)", False),
        ("OR({none} > 1, TRUE)", True),
        ("NOT({unanswered})", True),
        ("{undated} + 1", None),
        ("{day} + {none}", date(2027, 3, 27)),
        ("SUM({amounts}, 1) & AVERAGE({amounts}) & COUNT({amounts}) & MIN({amounts})", "7322"),
        ("AVERAGE({none})", None),
        ('TEXTJOIN("/", FALSE, {amounts})', "2//4"),
        ("1 / 3", Decimal("0." + "3" * 34)),
        ("10 / 3 * 3 = 10", True),
        ("INT(10 / 3 * 3) + (1 / 3 * 3 - 1)", 10),
        ("-2^2 + 2^3^2 + 50%", Decimal("68.5")),
        ("(8^(1/3)) & MOD(-7.5, 2)", "20.5"),
        ("= if({five} = 0, 1 / 0, 2)", 2),
        ('IF(FALSE, 1, "")', None),
        ('TEXTBEFORE({word}, "-", -1) & "|" & TEXTAFTER({word}, "-")', "AB-12|12-C"),
        ('SUBSTITUTE({word}, "-", "+", 2)', "AB-12+C"),
        ('{size} = "large"', True),
        ('"s" = {size}', False),
        ('{size} = "La" & "rge"', True),
        ('SWITCH({size}, "Small", 1, "Large", 2)', 2),
        ('HAS({sizes}, "Small")', True),
        ('{size} & " for " & {owner}', "Large for Sam"),
        ("{owner} = ME()", True),
        ("TODAY()", date(2027, 3, 27)),
        ('{noon} = TODAY() & ""', FormulaError),
        ("{noon} = TODAY()", True),
        ('{day} > "2027-01-01"', True),
        ("({noon} + 2) - {day}", 2),
        ('{noon} + 1 & ""', "2027-03-28 12:00"),
        ('{noon} + HOURS(24) & ""', "2027-03-28 13:00"),
        ('DATE(2027, 3, 26) + 1 + "17:00" & ""', "2027-03-27 17:00"),
        ("({noon} + HOURS(1) - {noon}) * 24", 1),
        ('{clock} + HOURS(15) < "01:00"', True),
        ('WORKDAY({day}, 1, "2027-03-29")', date(2027, 3, 30)),
        ("1 / ({five} - 5)", CalculationError),
        ("9^(9^9)", CalculationError),
        ("DATE(27, 1, 1)", CalculationError),
        ("{day} + 1e30", CalculationError),
        ('VALUE("1,250")', CalculationError),
        ('SUBSTITUTE({long}, "a", {long})', CalculationError),
        ("IFERROR(" + "+".join(["LEN(UPPER({long}))"] * 150) + ", 0)", CalculationError),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_formula_gives(text, expected):
    if isinstance(expected, type):
        with pytest.raises(expected):
            result(text)
    else:
        assert (result(text), isinstance(result(text), bool)) == (expected, isinstance(expected, bool))


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("1 + {nothing}", "{nothing}", "no such field"),
        ("five * 2", "five", "in braces"),
        ("1 + SUMM(2)", "SUMM(2)", "Did you mean “SUM”?"),
        ("MID({word}, 1)", "MID({word}, 1)", "MID(text, start, length)"),
        ("ROUND(1; 2)", ";", "commas"),
        ("(1 + 2", "2", "closing bracket"),
        ("1,5 * 2", ",", "1250.75"),
        ("2 * {word}", "{word}", "VALUE()"),
        ("{amounts} * 2", "{amounts}", "SUM"),
        ('{size} = "Huge"', '"Huge"', "“Small” or “Large”"),
        ('IF(TRUE, 1, "one")', '"one"', "an earlier one is a number"),
        ("IF({five}, 1, 2)", "{five}", "yes or no is needed"),
        ("1 < {five} < 9", "1 < {five} < 9", "two values at a time"),
        ("{word} = “a”", "“", "straight"),
    ],
)
def test_a_mistake_is_named_at_its_place(text, place, advice):
    with pytest.raises(FormulaError) as caught:
        result(text)
    assert text[caught.value.start : caught.value.end] == place
    assert advice in caught.value.message


@pytest.mark.parametrize(
    "text", ["1+" * 2001 + "1", "ABS(" * 31 + "1" + ")" * 31, "-(" * 1300 + "1" + ")" * 1300, '"' * 10**6], ids=len
)
def test_a_formula_past_the_limits_is_refused(text):
    with pytest.raises(FormulaError, match="at most"):
        result(text)


def test_long_chains_and_many_brackets_need_no_deep_stack():
    assert result("1+" * 1999 + "1") == 2000
    assert result("(" * 1900 + "1+1" + ")" * 1900) == 2
    assert result("-" * 3000 + "1") == 1


def test_new_spellings_keep_brackets_and_texts():
    formula = compile_formula('IF( ({size})="Large", {five}/({five}+1) & "{five}")', scope)
    respelled = formula.spelled(lambda variable: variable.id.upper() + "}", lambda option: option.key)
    assert respelled == r'IF( ({SIZE\}})="l", {FIVE\}}/({FIVE\}}+1) & "{five}")'
    assert renamed(respelled, lambda name: name[:-1].lower()) == 'IF( ({size})="l", {five}/({five}+1) & "{five}")'


def test_working_days_agree_with_counting_them():
    chance = random.Random(1)
    for _ in range(150):
        start, count = date(2027, 1, 1) + timedelta(chance.randrange(14)), chance.randint(-12, 12)
        holidays = [start + timedelta(chance.randint(-12, 12)) for _ in range(4)]
        day, left = start, abs(count)
        while left:
            day += timedelta(1 if count > 0 else -1)
            left -= day.weekday() < 5 and day not in holidays
        days_off = ", ".join(f'"{holiday}"' for holiday in holidays)
        assert result(f'WORKDAY("{start}", {count}, {days_off})') == day
        works = start.weekday() < 5 and start not in holidays
        assert abs(result(f'NETWORKDAYS("{start}", "{day}", {days_off})')) == abs(count) + works


def test_no_formula_fails_in_any_other_way():
    chance = random.Random(2)
    leaves = [
        *(f"{{{name}}}" for name in VALUES),
        '""',
        '"s"',
        '"2027-01-01"',
        "TRUE",
        "0",
        "1.5",
        "1e300",
        "1e-290",
        "-7",
    ]
    signs = ["+", "-", "*", "/", "^", "&", "=", "<>", "<", ">="]

    def attempt(text):
        try:
            return compile_formula(text, scope) and text
        except FormulaError:
            return None

    sound = list(leaves)
    for _ in range(6000):
        parts = [chance.choice(chance.choice([leaves, sound])) for _ in range(chance.choice([0, 1, 1, 2, 2, 2, 3, 4]))]
        text = f"{chance.choice(list(FUNCTIONS))}({', '.join(parts)})"
        if len(parts) == 2 and chance.random() < 0.5:
            text = f"({chance.choice(signs).join(parts)})"
        if chance.random() < 0.1:
            cut = chance.randrange(len(text))
            text = text[:cut] + chance.choice('(){}",\\%\0é ') + text[cut + 1 :]
        if len(text) < 200 and attempt(text):
            sound.append(text)
    outcomes = []
    for text in sound:
        try:
            outcomes.append(type(result(text)))
        except CalculationError:
            outcomes.append(CalculationError)
    assert {Decimal, str, bool, date, datetime, CalculationError} <= set(outcomes)
