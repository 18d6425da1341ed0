"""Guesses the type of field that fits every cell of a column."""

import re
from dataclasses import dataclass, replace

from webapp.fields import TYPES, FieldType
from webapp.phrases import listing, plural
from webapp.tables.cells import Convention
from webapp.tables.mapping import doubt
from webapp.tables.notes import Note, quoted
from webapp.tables.survey import SourceColumn, Tally
from webapp.tables.text import words

_LONGEST_LINE = 200
_TAG_WORDS = {"tag", "tags", "label", "labels", "keywords", "components", "categories", "etiquetas", "etiquettes"}
_CHOICE_WORDS = {"status", "state", "priority", "type", "category", "severity", "stage", "kind", "resolution"}
_CODE_WORDS = {"zip", "zipcode", "postcode", "postal", "plz", "phone", "telephone", "mobile", "fax", "version", "sku"}
_DATE_HEADER = re.compile(r"dat[eua]|fecha|time|day|due|start|deadline|expir|when|(ed|\bat|\bon|\bend)$")
_KINDS = ("number", "date", "time", "url", "email")
# Why a cell keeps its column from being typed.
_ODD_CELLS = {
    "number": "{title} is kept as text, because {cell} in row {row:,} cannot be read as a number.",
    "date": "{title} is kept as text, because {cell} in row {row:,} cannot be read as a date.",
    "time": "{title} is kept as text, because {cell} in row {row:,} cannot be read as a time.",
    "url": "{title} is kept as text, because {cell} in row {row:,} cannot be read as a link.",
    "email": "{title} is kept as text, because {cell} in row {row:,} cannot be read as an email address.",
    "answer": "{title} is kept as text, because {cell} in row {row:,} cannot be read as yes or no.",
    "datetime": "{title} is kept as text, because {cell} in row {row:,} cannot be read as a date and time.",
    "convention": "{title} is kept as text, because {cell} in row {row:,} is not written the same way as the rest.",
    "zone": "{title} is kept as text, because the time zone of {cell} in row {row:,} is unclear.",
}


@dataclass(frozen=True)
class Guess:
    type: FieldType
    note: Note | None = None


def guess_type(column: SourceColumn, title: str, convention: Convention) -> Guess:
    header = words(title)
    text = TYPES["longtext" if column["lines"] or column.longest > _LONGEST_LINE else "text"]
    if not column.filled or (column["number"] and _CODE_WORDS.intersection(header)):
        return Guess(text)
    asks = title.endswith("?") or header[:1] in (["is"], ["has"])
    if column.is_all("answer") or (asks and column.has_all_values and column.values.keys() <= {"0", "1"}):
        return Guess(TYPES["checkbox"])
    if column["unclear zone"].count * 2 >= column.filled:
        return Guess(text, _stays_text(title, column["unclear zone"], "zone"))
    for kind in _KINDS:
        if column[kind].count * 2 >= column.filled:
            if note := _why_not(column, title, kind, convention):
                return Guess(text, note)
            return _typed(column, title, kind, convention)
    if column["answer"].count >= 0.95 * column.filled:
        return Guess(text, _stays_text(title, column["not answer"], "answer"))
    if _holds_tags(column, header):
        return Guess(TYPES["tag"])
    if _holds_choices(column, header):
        if twin := _other_spelling(column):
            message = (
                f"{quoted(title)} is kept as text, because {quoted(twin[0])} is also spelled {quoted(twin[1])}. "
                "As a choice, the two would become one option."
            )
            return Guess(text, Note("spellings", message, column=title, option="type"))
        return Guess(TYPES["enum"])
    return Guess(text)


def _why_not(column: SourceColumn, title: str, kind: str, convention: Convention) -> Note | None:
    """Why a column that is mostly of one kind must stay text."""
    if not column.is_all(kind):
        return _stays_text(title, column[f"not {kind}"], kind)
    if kind == "date" and column["clock"] and column["only a date"]:
        return _stays_text(title, column["only a date"], "datetime")
    if kind == "number" and (code := column["code"]):
        message = f"{quoted(title)} is kept as text, because {quoted(code.text)} in row {code.row:,} looks like a code."
        return Note("code", message, code.row, title, "type")
    if kind == "number" and len(column.units) > 1:
        message = f"{quoted(title)} is kept as text, because it has amounts in {listing(column.units)}."
        return Note("units", message, column=title, option="type")
    if note := doubt(column, title, kind, convention):
        return replace(note, message=f"{note.message} It is kept as text.")
    ways = {"number": ("point", "comma"), "date": ("day-first", "month-first")}.get(kind, ())
    for way in ways:
        if column[way] and way not in (convention.decimal, convention.dates):
            return _stays_text(title, column[way], "convention")
    return None


def _stays_text(title: str, odd: Tally, reason: str) -> Note:
    sentences = [_ODD_CELLS[reason].format(title=quoted(title), cell=quoted(odd.text), row=odd.row)]
    if odd.count > 1:
        sentences.append(
            plural(odd.count - 1, "The same goes for {n} other cell.", "The same goes for {n} other cells.")
        )
    return Note("odd_cell", " ".join(sentences), odd.row, title, "type")


def _typed(column: SourceColumn, title: str, kind: str, convention: Convention) -> Guess:
    if kind == "date":
        return Guess(TYPES["datetime" if column["clock"] else "date"])
    if kind != "number":
        return Guess(TYPES[kind])
    number = TYPES["number" if column[f"fraction by {convention.decimal or 'point'}"] or column.units else "integer"]
    if column.is_all("serial") and _DATE_HEADER.search(" ".join(words(title))):
        message = f"{quoted(title)} is read as numbers. If these are a spreadsheet's dates, choose a date type."
        return Guess(number, Note("serial_dates", message, column=title, option="type"))
    return Guess(number)


def _holds_tags(column: SourceColumn, header: list[str]) -> bool:
    if not column.is_all("list"):
        return False
    if header and header[-1] in _TAG_WORDS and (column.longest <= _LONGEST_LINE):
        return header[-1].endswith("s") or any("," in text for text in column.values)
    # `Smith, John` is not a list: the entries of real lists also turn up alone.
    listed = {entry.strip() for text in column.values if "," in text for entry in text.split(",")}
    alone = sum(entry in column.values for entry in listed)
    return column.has_all_values and 0 < len(listed) <= min(50, 1.5 * alone)


def _holds_choices(column: SourceColumn, header: list[str]) -> bool:
    distinct = len(column.values)
    if not column.has_all_values or column["lines"] or column["number"].count * 2 >= column.filled:
        return False
    if _CHOICE_WORDS.intersection(header) and distinct <= 20 and distinct < column.filled:
        return True
    return column.filled >= distinct * (3 if distinct <= 30 else 5 if distinct <= 100 else 50)


def _other_spelling(column: SourceColumn) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for text in column.values:
        if (first := seen.setdefault(text.casefold(), text)) != text:
            return first, text
    return None


def is_plain(column: SourceColumn) -> bool:
    return not column["lines"] and not any(column[kind].count * 2 >= column.filled for kind in (*_KINDS, "answer"))
