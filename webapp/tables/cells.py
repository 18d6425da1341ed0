"""Between a cell and a field's value, in both directions."""

import datetime as dt
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar, get_args

from webapp.errors import Unfit
from webapp.fields import Field, Reader, Shape
from webapp.phrases import listing
from webapp.tables.dates import DateOrder, Moment, has_unclear_zone, read_moment, read_serial, read_time
from webapp.tables.json_cells import Structured
from webapp.tables.notes import quoted
from webapp.tables.numbers import DecimalMark, read_number
from webapp.tables.text import words
from webapp.tables.vocabulary import NAME
from webapp.tables.writers import Cell

T = TypeVar("T")

_YES = "yes y true ja j oui si sim tak ano kylla igen wahr vrai verdadero vero verdadeiro waar да 是 はい"
_NO = "no n false nein non nao nee nej nei nie ei nem falsch faux falso onwaar нет 否 いいえ"
_ANSWERS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
# These mean yes or no only in a column that is known to hold one or the other.
_MARKS = dict.fromkeys(["1", "x", "t", "on", "checked", "✓", "✔", "☑", "✅"], True) | dict.fromkeys(
    ["0", "f", "off", "unchecked", "✗", "✘", "☐", "❌"], False
)


@dataclass(frozen=True)
class Convention:
    """How a column writes its numbers and dates. None means that it could not be told."""

    decimal: DecimalMark | None = None
    dates: DateOrder | None = None


def read_answer(text: str) -> bool | None:
    """Yes or no, in the main European languages."""
    if len(text) > 12 or not re.fullmatch(r"[^\W\d_]+\.?", text):
        return None
    return _ANSWERS.get(" ".join(words(text.casefold())))


def cell_reader(field: Field, convention: Convention, reader: Reader) -> Callable[[str], Any]:
    """A function from a cell's text to the field's stored value. It raises `Unfit`."""
    shape = None if field.is_list else field.type.shape
    plain = _PLAIN_FORMS.get(shape) if shape else None
    is_number = shape is Shape.NUMBER
    # Text copied from a web page has no-break spaces, which look like an option's own.
    space = " " if field.options and not any("\xa0" in each.key + each.title for each in field.options) else "\xa0"

    if field.id == NAME:
        return lambda text: field.parse(" ".join(text.split()) if "\n" in text else str(text), reader) if text else None

    def read(text: str) -> Any:
        if not text:
            return None
        if type(text) is Structured:
            with suppress(Unfit):
                return field.read(text.value, reader)
        if is_number and len(text) < 16 and text.isdigit() and text.isascii():
            return field.type.read(field, int(text), reader)
        return field.parse(plain(text, convention) if plain else str(text).replace("\xa0", space), reader)

    # These columns repeat themselves, and dates are slow to read.
    return lru_cache(maxsize=4096)(read) if shape in (Shape.DATE, Shape.BOOLEAN, Shape.CHOICE) else read


def export_cell(field: Field, value: Any, reader: Reader) -> Cell:
    """A stored value as a typed cell, where spreadsheets have a type for it."""
    if value is None:
        return None
    match None if field.is_list else field.type.shape:
        case Shape.NUMBER | Shape.BOOLEAN:
            return value
        case Shape.DATE:
            return dt.date.fromisoformat(value)
        case Shape.TIME:
            return dt.time.fromisoformat(value)
        case Shape.DATETIME:
            return dt.datetime.fromisoformat(value)
        case _:
            return field.text(value, reader)


def _only_reading(text: str, readings: list[T | None]) -> T | None:
    found = {reading for reading in readings if reading is not None}
    if len(found) > 1:
        raise Unfit("ambiguous", f"{quoted(text)} can be read in two ways. Say how this column is written.")
    return found.pop() if found else None


def _number(text: str, convention: Convention) -> str:
    marks = [convention.decimal] if convention.decimal else get_args(DecimalMark)
    amount = _only_reading(text, [read_number(text, mark) for mark in marks])
    if amount is None:
        example = "1250,75" if convention.decimal == "comma" else "1250.75"
        raise Unfit("type", f"{quoted(text)} is not a number. Write one like {example}.")
    return str(amount.value)


def _moment(text: str, convention: Convention) -> Moment:
    orders = [convention.dates] if convention.dates else get_args(DateOrder)
    moment = _only_reading(text, [read_moment(text, order) for order in orders]) or read_serial(text)
    if moment is None:
        if has_unclear_zone(text):
            raise Unfit("format", f"The time zone in {quoted(text)} is unclear. Write its offset, such as +08:00.")
        examples = {"day-first": ["31/03/2025"], "month-first": ["03/31/2025"], None: []}[convention.dates]
        raise Unfit(
            "format", f"{quoted(text)} is not a date. Write one like {listing([*examples, '2025-03-31'], 'or')}."
        )
    return moment


def _date(text: str, convention: Convention) -> str:
    moment = _moment(text, convention)
    if moment.time and moment.time.replace(tzinfo=None) != dt.time():
        raise Unfit("format", f"{quoted(text)} has a time of day, and this field holds only a date.")
    return moment.date.isoformat()


def _datetime(text: str, convention: Convention) -> str:
    moment = _moment(text, convention)
    if moment.is_too_fine:
        raise Unfit("format", f"{quoted(text)} is finer than a millionth of a second. Shorten it.")
    return dt.datetime.combine(moment.date, moment.time or dt.time()).isoformat()


def _time(text: str, convention: Convention) -> str:
    time = read_time(text)
    return time.isoformat() if time else str(text)


def _boolean(text: str, convention: Convention) -> str:
    answer = _MARKS.get(text.casefold(), read_answer(text))
    return str(text) if answer is None else str(answer)


# For each shape, the text that its field types parse.
_PLAIN_FORMS: dict[Shape, Callable[[str, Convention], str]] = {
    Shape.NUMBER: _number,
    Shape.DATE: _date,
    Shape.DATETIME: _datetime,
    Shape.TIME: _time,
    Shape.BOOLEAN: _boolean,
}
