"""Where a file's columns go, and how each is read. `guess` maps to a new worktype, `match` to one that exists."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import TypeVar

from webapp.fields import Field, Shape
from webapp.phrases import count, listing
from webapp.tables.cells import Convention
from webapp.tables.dates import DateOrder
from webapp.tables.notes import Note, quoted
from webapp.tables.numbers import DecimalMark
from webapp.tables.survey import Column, Survey, Tally
from webapp.tables.text import folded, words

Way = TypeVar("Way", bound=str)

LEAVE_OUT = "-"
ID = "id"
NAME = "name"
DESCRIPTION = "description"
STATUS = "status"

_LONGEST_TITLE = 250
# What trackers call the column that names an item, likeliest first.
_NAME_HEADERS = [
    ["name", "title", "summary", "subject", "itemname"],
    ["taskname", "task", "cardname", "issuetitle", "shortdescription", "headline", "workitem"],
    ["nombre", "titulo", "asunto", "nom", "titre", "sujet", "objet", "titel", "betreff", "bezeichnung", "nome"],
    ["titolo", "oggetto", "assunto", "naam", "onderwerp", "namn", "navn", "nazwa", "tytul", "nazev", "название"],
]


@dataclass(frozen=True)
class Choice:
    """What somebody decided about a column. Whatever is unset is guessed.

    `target` is `LEAVE_OUT`, a built-in such as `name`, a field's id, or for a new worktype the name of a field type.
    """

    target: str = ""
    title: str = ""
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None


@dataclass(frozen=True)
class Choices:
    by_column: dict[int, Choice] = attribute(default_factory=dict)
    # For every column whose own cells do not settle it.
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None

    def of(self, column: Column) -> Choice:
        return self.by_column.get(column.index, Choice())


@dataclass(frozen=True)
class Mapped:
    """One column, or the columns under a repeated header, with where it goes. `target` is as in `Choice`."""

    columns: tuple[Column, ...]
    title: str
    target: str
    field: Field | None = None
    convention: Convention = attribute(default_factory=Convention)
    warnings: tuple[Note, ...] = ()
    # What must be settled before anything can be imported.
    errors: tuple[Note, ...] = ()

    @property
    def column(self) -> Column:
        return self.columns[0]


@dataclass(frozen=True)
class Mapping:
    columns: list[Mapped]
    # About the file as a whole.
    notes: list[Note]

    @property
    def warnings(self) -> list[Note]:
        return [*self.notes, *(note for mapped in self.columns for note in mapped.warnings)]

    @property
    def errors(self) -> list[Note]:
        return [note for mapped in self.columns for note in mapped.errors]


def letter(column: Column) -> str:
    """A column's name in a spreadsheet: A to Z, then AA."""
    name, number = "", column.index + 1
    while number:
        number, rest = divmod(number - 1, 26)
        name = chr(ord("A") + rest) + name
    return name


def title_of(column: Column) -> str:
    header = " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", column.header).split())
    jira = re.fullmatch(r"custom field ?\((.+)\)", unicodedata.normalize("NFKC", header), re.IGNORECASE)
    return (jira[1].strip() if jira else header) or f"Column {letter(column)}"


def numbered_titles(columns: list[Column]) -> dict[int, str]:
    """A different title for each column: a second `Comment` is `Comment 2`."""
    titles: dict[int, str] = {}
    given = {folded(title_of(column)) for column in columns}
    taken: set[str] = set()
    numbers: Counter[str] = Counter()
    for column in columns:
        title = stem = title_of(column)[:_LONGEST_TITLE]
        while folded(title) in taken or (title != stem and folded(title) in given):
            numbers[folded(stem)] += 1
            title = f"{stem} {numbers[folded(stem)] + 1}"
        titles[column.index] = title
        taken.add(folded(title))
    return titles


def name_rank(column: Column) -> int | None:
    """How surely a header says that its column names the items; lower is surer."""
    header = "".join(words(column.header))
    return next((rank for rank, headers in enumerate(_NAME_HEADERS) if header in headers), None)


def has_item_ids(survey: Survey) -> bool:
    return any(column["uuid"] and folded(column.header) in ("id", "itemid") for column in survey.columns)


def convention_of(column: Column, survey: Survey, choices: Choices) -> Convention:
    choice = choices.of(column)
    # Fieldkeep's own CSV has decimal points, and must come back without a question.
    is_export = survey.separator == "," and has_item_ids(survey)
    decimal: DecimalMark | None = _evident(column, "point", "comma")
    dates: DateOrder | None = _evident(column, "day-first", "month-first")
    return Convention(
        choice.decimal or _settled(column, "number", decimal, choices.decimal or ("point" if is_export else None)),
        choice.dates or _settled(column, "date", dates, choices.dates),
    )


def _evident(column: Column, first: Way, second: Way) -> Way | None:
    if not column[first] and not column[second]:
        return None
    return first if column[first].count >= column[second].count else second


def _settled(column: Column, kind: str, evident: Way | None, given: Way | None) -> Way | None:
    first, second = ("point", "comma") if kind == "number" else ("day-first", "month-first")
    fewer, more = sorted((column[first].count, column[second].count))
    if not fewer:
        return evident or given
    # The cells contradict each other. A few strays are mistakes; more leave the doubtful cells in doubt.
    return given or (evident if more >= 9 * fewer or not column[f"ambiguous {kind}"] else None)


def doubt(column: Column, title: str, kind: str, convention: Convention) -> Note | None:
    """Why a column of numbers or dates cannot be read without being told how."""
    cell = column[f"ambiguous {kind}"]
    if not cell or (convention.decimal if kind == "number" else convention.dates):
        return None
    if kind == "number":
        question, option = "whether the mark is for decimals or for thousands", "decimal"
    else:
        question, option = "whether the day or the month comes first", "date-order"
    message = f"In {quoted(title)}, nothing tells {question}: see {quoted(cell.text)} in row {cell.row:,}."
    return Note("ambiguous", message, cell.row, title, option)


def kind_of(field: Field | None) -> str:
    """Which convention a field's cells depend on: `number`, `date` or none."""
    kinds = {Shape.NUMBER: "number", Shape.DATE: "date", Shape.DATETIME: "date"}
    return kinds.get(field.type.shape, "") if field else ""


def reading_notes(column: Column, title: str, field: Field) -> tuple[Note, ...]:
    """What a person should know about how a column is read into this field."""
    units = list(dict.fromkeys([*column.units, *filter(None, [field.unit])]))
    if kind_of(field) == "number" and len(units) > 1:
        message = f"{quoted(title)} has amounts in {listing(units)}. Only the figures are kept; nothing is converted."
        return (Note("units", message, column=title),)
    if kind_of(field) == "date" and (cell := column["number"]):
        message = f"Numbers in {quoted(title)}, such as {quoted(cell.text)}, are read as a spreadsheet's dates."
        return (Note("serial_dates", message, cell.row, title),)
    return ()


def file_notes(survey: Survey, columns: list[Mapped]) -> list[Note]:
    notes = list(survey.notes)
    if not survey.rows:
        notes.append(Note("no_rows", "The file has a header and no rows below it."))
    elif not any(mapped.target in (NAME, ID) for mapped in columns):
        notes.append(Note("numbered", "No column holds the items' names, so new items are numbered.", option="map"))
    dated = [mapped for mapped in columns if kind_of(mapped.field) == "date"]
    if any(m.field and m.field.type.shape is Shape.DATETIME and m.column["zoneless"] for m in dated):
        notes.append(Note("zone", f"Times with no time zone are read as {survey.zone}.", option="time-zone"))
    for mapped in dated:
        other = "month-first" if mapped.convention.dates == "day-first" else "day-first"
        rival = next((each for each in survey.columns if each[other] and each is not mapped.column), None)
        if rival and mapped.convention.dates and mapped.column["ambiguous date"]:
            message = (
                f"{quoted(mapped.title)} is read {mapped.convention.dates.replace('-', ' ')}, but "
                f"{quoted(title_of(rival))} has {quoted(rival[other].text)} in row {rival[other].row:,}. Check both."
            )
            notes.append(Note("date_orders", message, column=mapped.title))
    return notes


def cell_words(cell: Tally) -> str:
    """`“n/a” in row 7 and 2 other cells`."""
    others = f" and {count(cell.count - 1, 'other cell')}" if cell.count > 1 else ""
    return f"{quoted(cell.text)} in row {cell.row:,}{others}"
