"""Where a file's columns go, and how each is read. `guess` maps to a new worktype, `match` to one that exists."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import TypeVar

from webapp.fields import TYPES, Field, Shape
from webapp.phrases import listing, plural
from webapp.schema.paths import Path
from webapp.tables.cells import Convention
from webapp.tables.dates import DateOrder
from webapp.tables.notes import Note, quoted
from webapp.tables.numbers import DecimalMark
from webapp.tables.survey import SourceColumn, Survey
from webapp.tables.text import folded
from webapp.tables.vocabulary import CLOSED, CREATED, NAME, header_meaning

Way = TypeVar("Way", bound=str)

LEAVE_OUT = "-"
ID = "id"
ORIGINAL_DATES = {
    each: Field(each, each, title, TYPES["datetime"]) for each, title in ((CREATED, "Created"), (CLOSED, "Closed"))
}
"""The recorded built-ins that a file may set, so that an item keeps the dates that it had in another system."""

_LONGEST_TITLE = 250


@dataclass(frozen=True)
class Choice:
    """What somebody decided about a column. Whatever is unset is guessed.

    `target` is `LEAVE_OUT`, a built-in such as `name`, a field's id, or for a new worktype `KEY` or a type's name.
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
    builtins: bool = False
    """Whether the columns that are recognised as built-ins, or as the source's key, are imported as those."""
    categories: dict[str, str] = attribute(default_factory=dict)
    """The category of each new status, by its name."""
    people: dict[str, str] = attribute(default_factory=dict)
    """The account that each name in the file is matched to."""

    def of(self, column: SourceColumn) -> Choice:
        return self.by_column.get(column.index, Choice())


@dataclass(frozen=True)
class Mapped:
    """One column, or the columns under a repeated header, with where it goes. `target` is as in `Choice`."""

    columns: tuple[SourceColumn, ...]
    title: str
    target: str
    field: Field | None = None
    convention: Convention = attribute(default_factory=Convention)
    warnings: tuple[Note, ...] = ()
    # What must be settled before anything can be imported.
    errors: tuple[Note, ...] = ()

    @property
    def column(self) -> SourceColumn:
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


def letter(column: SourceColumn) -> str:
    """A column's name in a spreadsheet: A to Z, then AA."""
    name, number = "", column.index + 1
    while number:
        number, rest = divmod(number - 1, 26)
        name = chr(ord("A") + rest) + name
    return name


def title_of(column: SourceColumn) -> str:
    header = " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", column.header).split())
    jira = re.fullmatch(r"custom field ?\((.+)\)", unicodedata.normalize("NFKC", header), re.IGNORECASE)
    return (jira[1].strip() if jira else header.removeprefix(Path.custom(""))) or f"Column {letter(column)}"


def numbered_titles(columns: list[SourceColumn]) -> dict[int, str]:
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


def name_rank(column: SourceColumn) -> int | None:
    """How surely a header says that its column names the items; lower is surer."""
    said = header_meaning(column.header)
    return said[1] if said and said[0] == NAME else None


def id_column(survey: Survey) -> SourceColumn | None:
    return next((c for c in survey.columns if c["uuid"] and folded(c.header) in ("id", "itemid")), None)


def has_item_ids(survey: Survey) -> bool:
    return id_column(survey) is not None


def convention_of(column: SourceColumn, survey: Survey, choices: Choices) -> Convention:
    choice = choices.of(column)
    # Fieldkeep's own CSV has decimal points, and must come back without a question.
    is_export = survey.separator == "," and has_item_ids(survey)
    decimal: DecimalMark | None = _evident(column, "point", "comma")
    dates: DateOrder | None = _evident(column, "day-first", "month-first")
    return Convention(
        choice.decimal or _settled(column, "number", decimal, choices.decimal or ("point" if is_export else None)),
        choice.dates or _settled(column, "date", dates, choices.dates),
    )


def _evident(column: SourceColumn, first: Way, second: Way) -> Way | None:
    if not column[first] and not column[second]:
        return None
    return first if column[first].count >= column[second].count else second


def _settled(column: SourceColumn, kind: str, evident: Way | None, given: Way | None) -> Way | None:
    first, second = ("point", "comma") if kind == "number" else ("day-first", "month-first")
    fewer, more = sorted((column[first].count, column[second].count))
    if not fewer:
        return evident or given
    # The cells contradict each other. A few strays are mistakes; more leave the doubtful cells in doubt.
    return given or (evident if more >= 9 * fewer or not column[f"ambiguous {kind}"] else None)


def doubt(column: SourceColumn, title: str, kind: str, convention: Convention) -> Note | None:
    """Why a column of numbers or dates cannot be read without being told how."""
    cell = column[f"ambiguous {kind}"]
    if not cell or (convention.decimal if kind == "number" else convention.dates):
        return None
    where, example = quoted(title), quoted(cell.text)
    if kind == "number":
        message = (
            f"In {where}, nothing tells whether the mark is for decimals or for thousands: "
            f"see {example} in row {cell.row:,}."
        )
    else:
        message = (
            f"In {where}, nothing tells whether the day or the month comes first: see {example} in row {cell.row:,}."
        )
    return Note("ambiguous", message, cell.row, title, "decimal" if kind == "number" else "date-order")


def kind_of(field: Field | None) -> str:
    """Which convention a field's cells depend on: `number`, `date` or none."""
    kinds = {Shape.NUMBER: "number", Shape.DATE: "date", Shape.DATETIME: "date"}
    return kinds.get(field.type.shape, "") if field else ""


def reading_notes(column: SourceColumn, title: str, field: Field) -> tuple[Note, ...]:
    """What a person should know about how a column is read into this field."""
    if field.id == NAME and (odd := column["lines"]):
        message = plural(
            odd.count,
            "In {title}, the cell in row {row:,} has several lines. They are joined to make the name.",
            "In {title}, {n} cells have several lines, first in row {row:,}. They are joined to make the name.",
            title=quoted(title),
            row=odd.row,
        )
        return (Note("joined_lines", message, odd.row, title),)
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
                f"{quoted(mapped.title)} is read in another order of day and month than {quoted(title_of(rival))}, "
                f"which has {quoted(rival[other].text)} in row {rival[other].row:,}. Check both."
            )
            notes.append(Note("date_orders", message, column=mapped.title))
    return notes
