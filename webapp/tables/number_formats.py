"""Gives a workbook's number the meaning that its format shows: a percentage, an amount, or a code such as 02134-0001.

A number is never rounded to the places that its format shows, as that would lose the rest.
"""

import datetime as dt
import operator
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from webapp.tables.numbers import is_currency
from webapp.tables.text import Exact

# These built-in formats differ by language, so a workbook names them only by number (ECMA-376, part 1, 18.8.30).
# They are the dates and times of Chinese, Japanese, Korean and Thai.
LOCAL_DATE_FORMATS = dict.fromkeys([*range(27, 32), 36, *range(50, 59), *range(71, 75), 81], "yyyy-mm-dd")
LOCAL_DATE_FORMATS |= dict.fromkeys([*range(32, 36), 75, 76, 78, 80], "h:mm:ss")
LOCAL_DATE_FORMATS |= {77: "yyyy-mm-dd h:mm", 79: "[h]:mm:ss"}

_LONGEST_FORMAT = 255
_LONGEST_UNIT = 12
_TOKEN = re.compile(r'"[^"]*"|\[[^]]*\]|[\\_*].|General|[Ee][-+]|.', re.DOTALL | re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


@dataclass(frozen=True)
class _Section:
    """One of a format's parts between semicolons."""

    condition: tuple[str, Decimal] | None
    parts: tuple[tuple[str, bool], ...]
    """Each piece of text, and whether it is a placeholder for a digit."""
    is_percentage: bool
    is_code: bool
    unit: str


def number_text(value: float, number_format: str) -> str:
    # A spreadsheet shows 15 digits. Those after them are the noise of binary fractions, as in 0.1 + 0.2.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if number_format == "General":
        return Exact(f"{number:f}")
    section = _section_for(number, _sections(number_format[:_LONGEST_FORMAT]))
    if section.is_percentage:
        return Exact(f"{number.scaleb(2):f}%")
    if section.is_code and number >= 0 and number == number.to_integral_value():
        return _filled_in(section, f"{number.to_integral_value():f}")
    return with_unit(number, section.unit)


def with_unit(number: Decimal, unit: str) -> str:
    return Exact(f"{number:f} {unit}" if unit else f"{number:f}")


def moment_text(value: dt.datetime | dt.date | dt.time | dt.timedelta, number_format: str = "") -> str:
    match value:
        case dt.datetime() if value.time() == dt.time() and "h" not in number_format.lower():
            return Exact(value.date().isoformat())
        case dt.timedelta():
            minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
            return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case _:
            return Exact(value.isoformat())


def _section_for(number: Decimal, sections: tuple[_Section, ...]) -> _Section:
    """Without conditions the first section serves, since those for negatives and zero only change how they look."""
    for section in sections:
        if section.condition is None or _COMPARISONS[section.condition[0]](number, section.condition[1]):
            return section
    return _sections("General")[0]


@lru_cache(maxsize=1024)
def _sections(number_format: str) -> tuple[_Section, ...]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return tuple(map(_section, groups))


def _section(tokens: list[str]) -> _Section:
    condition = next(((found[1], Decimal(found[2])) for found in map(_CONDITION.fullmatch, tokens) if found), None)
    parts = tuple((token, True) if token in ("0", "#", "?") else (_literal(token), False) for token in tokens)
    places = [place for place, token in enumerate(tokens) if parts[place][1] or token.lower() == "general"]
    if not places:
        return _Section(condition, parts, False, False, "")
    before, inside, after = (
        "".join(text for text, is_digit in span if not is_digit)
        for span in (parts[: places[0]], parts[places[0] : places[-1]], parts[places[-1] + 1 :])
    )
    before, after = before.strip(), after.strip()
    is_quantity = any(token.lower() in (".", ",", "e+", "e-", "general") for token in tokens) or "?" in tokens
    # `# ##0` only groups thousands.
    is_mask = bool(inside.strip()) or tokens.count("0") > 1
    is_code = not is_quantity and (is_mask or any(map(str.isalpha, before))) and not is_currency(before)
    # A comma after the digits shows thousands, so the text that follows is not the unit of the number itself.
    is_scaled = tokens[places[-1] + 1 : places[-1] + 2] == [","]
    unit = before if is_currency(before) else "" if is_scaled else after
    is_unit = len(unit) <= _LONGEST_UNIT and (is_currency(unit) or any(c.isalpha() or c in "%°" for c in unit))
    return _Section(condition, parts, "%" in tokens, is_code, unit if is_unit else "")


def _literal(token: str) -> str:
    """Return the text that a token shows. Colours, conditions and padding show none."""
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*" or token.lower() in (".", ",", "e+", "e-", "general", "@"):
        return ""
    return token[1:-1] if token[0] == '"' else token[-1]


def _filled_in(section: _Section, digits: str) -> str:
    """Fill the placeholders from the right. The first takes all the digits that are left."""
    first = next(place for place, (_, is_digit) in enumerate(section.parts) if is_digit)
    shown = []
    for place, (text, is_digit) in reversed(list(enumerate(section.parts))):
        if is_digit:
            taken, digits = (digits, "") if place == first else (digits[-1:], digits[:-1])
            text = taken or ("0" if text == "0" else "")
        shown.append(text)
    return "".join(reversed(shown)).strip()
