"""One pass over a table that learns how each column is written, in memory that does not grow with the rows."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from itertools import zip_longest

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, Reader
from webapp.fields.links import is_uuid
from webapp.fields.table import MAX_COLUMNS, ROW_ID
from webapp.schema.builtins import MAX_NAME_LENGTH
from webapp.tables.batches import Row, batches
from webapp.tables.cells import read_answer
from webapp.tables.dates import Moment, has_unclear_zone, read_moment, read_time
from webapp.tables.delimited import DelimitedFile
from webapp.tables.distinct import DistinctCells, may_be_key
from webapp.tables.inner_cells import inner_cells
from webapp.tables.notes import Note
from webapp.tables.numbers import Amount, read_number
from webapp.tables.table import Table
from webapp.tables.text import Exact, folded

MOST_VALUES = 500
LONGEST_VALUE = 100
_LONGEST_INNER_NAME = 255
_MOST_INNER_NAMES = 2 * MAX_COLUMNS
_BATCH_ROWS = 2_000
_KNOWN_CELLS = 120_000
# As a spreadsheet's count of days, these are the years from 1982 to 2036.
_SERIAL = re.compile(r"[34][0-9]{4}([.,][0-9]+)?")
_DIGIT = re.compile(r"\d")
_PROBES = {
    name: Field(name, name, name, TYPES[name]) for name in ("integer", "number", "datetime", "url", "email", "tag")
}

# A cache of the traits of a column's cells, which pays because most columns repeat themselves.
_Known = dict[str, tuple[str, ...]]


@dataclass
class Tally:
    """How many of a column's cells have some trait, and the first that does."""

    count: int = 0
    row: int = 0
    text: str = ""

    def __bool__(self) -> bool:
        return self.count > 0


@dataclass
class SourceColumn:
    index: int
    header: str
    filled: int = 0
    longest: int = 0
    samples: list[str] = attribute(default_factory=list)
    # Each short value with its count, until there are too many to be options.
    values: dict[str, int] = attribute(default_factory=dict)
    has_all_values: bool = True
    # The number of different values, counted within each batch of rows and added up.
    varied: int = 0
    units: list[str] = attribute(default_factory=list)
    # The cells by trait. For example, `number` tallies those that are numbers and `not number` the others.
    traits: dict[str, Tally] = attribute(default_factory=dict)
    # Where every cell holds a table's rows, the `values` of each column inside them, by its name. Otherwise None.
    inner: dict[str, dict[str, int]] | None = attribute(default_factory=dict)

    def __getitem__(self, trait: str) -> Tally:
        return self.traits.get(trait) or Tally()

    def is_all(self, trait: str) -> bool:
        return self[trait].count == self.filled > 0


@dataclass(frozen=True)
class Survey:
    rows: int
    header_row: int
    columns: list[SourceColumn]
    notes: list[Note]
    sheets: list[str]
    sheet: str = ""
    encoding: str = ""
    separator: str = ""
    # The zone that times with none are read in.
    zone: str = "UTC"

    @property
    def is_json(self) -> bool:
        return self.header_row == 0


def survey(table: Table, zone: dt.tzinfo, progress: Callable[[int], None] = lambda rows: None) -> Survey:
    columns = [SourceColumn(index, header) for index, header in enumerate(table.headers)]
    repeats = repeated_headers(columns)
    reader, count = Reader(zone), 0
    known: defaultdict[int, _Known] = defaultdict(dict)
    keys: dict[int, DistinctCells] = {}
    for batch in batches(table.rows(), _BATCH_ROWS):
        numbers = [number for number, _ in batch]
        by_column = list(zip_longest(*(cells for _, cells in batch), fillvalue=""))
        columns += [SourceColumn(index, "") for index in range(len(columns), len(by_column))]
        for column, cells in zip(columns, by_column, strict=False):
            _learn(column, cells, numbers, reader, known[column.index], len(columns))
            if not count and may_be_key(column.index, column.header, cells):
                keys[column.index] = DistinctCells()
            if column.index in keys:
                keys[column.index].add(cells)
        for group in repeats:
            _count_twins(group, batch)
        progress(count := count + len(batch))
    for index in (index for index, cells in keys.items() if cells.are_distinct()):
        columns[index].traits["distinct"] = Tally(count)
    source = table.source
    found = (count, table.header_row, columns, table.notes)
    if isinstance(source, DelimitedFile):
        return Survey(*found, [], "", source.encoding, source.separator, str(zone))
    return Survey(*found, source.sheets, source.sheet, zone=str(zone))


def repeated_headers(columns: Sequence[SourceColumn]) -> list[list[SourceColumn]]:
    groups = defaultdict(list)
    for column in columns:
        groups[folded(column.header)].append(column)
    return [group for header, group in groups.items() if header and len(group) > 1]


def _count_twins(group: list[SourceColumn], batch: list[Row]) -> None:
    """A list holds an entry once, so repeated columns that agree in some row cannot become one."""
    for number, cells in batch:
        entries = [str(cells[column.index]) for column in group if cells[column.index]]
        if len(set(entries)) < len(entries):
            group[0].traits.setdefault("twins", Tally(0, number, entries[0])).count += 1


def _learn(
    column: SourceColumn, cells: Sequence[str], numbers: list[int], reader: Reader, known: _Known, width: int
) -> None:
    counts = Counter(cells)
    counts.pop("", None)
    if not counts:
        return
    # A column that has shown itself not to be of some kind is spared the test for it.
    tests = {
        kind: test for kind, test in _TESTS.items() if column.filled < 200 or column[kind].count * 10 > column.filled
    }
    column.filled += counts.total()
    column.varied += len(counts)
    column.longest = max(column.longest, longest := max(map(len, counts)))
    _keep_values(column, counts)
    _keep_inner_values(column, counts)
    if longest < 16 and (digits := "".join(counts)).isdigit() and digits.isascii():
        # Plain whole numbers seldom repeat, but have the same traits as any other of their size.
        likenesses = [text[:2].ljust(len(text), "0") if text > "1" else text for text in counts]
    else:
        likenesses = list(counts)
    alike: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
    for text, likeness in zip(counts, likenesses, strict=True):
        if (traits := known.get(likeness)) is None:
            traits = tuple([t for kind, test in tests.items() for t in test(text, column, reader) or [f"not {kind}"]])
            known[likeness] = traits
        alike[traits].append(text)
    for traits, texts in alike.items():
        total = sum(map(counts.__getitem__, texts))
        for trait in traits:
            if trait not in column.traits:
                column.traits[trait] = Tally(0, numbers[cells.index(texts[0])], texts[0][:LONGEST_VALUE])
            column.traits[trait].count += total
    if len(known) > _KNOWN_CELLS // width or longest > LONGEST_VALUE:
        known.clear()


def _keep_inner_values(column: SourceColumn, counts: Counter[str]) -> None:
    for cell, count in counts.items():
        if column.inner is None or (cells := inner_cells(cell)) is None:
            column.inner = None
            return
        for name, text in cells:
            is_full = len(column.inner) == _MOST_INNER_NAMES
            if name == ROW_ID or len(name) > _LONGEST_INNER_NAME or (name not in column.inner and is_full):
                continue
            values = column.inner.setdefault(name, {})
            if 0 < len(text) <= LONGEST_VALUE and (text in values or len(values) < MOST_VALUES):
                values[str(text)] = values.get(text, 0) + count


def _keep_values(column: SourceColumn, counts: Counter[str]) -> None:
    if len(column.values) == MOST_VALUES and not column.has_all_values:
        return
    for text, count in counts.items():
        if len(column.samples) < 3 and text[:LONGEST_VALUE] not in column.samples:
            column.samples.append(text[:LONGEST_VALUE])
        if len(text) <= LONGEST_VALUE and (str(text) in column.values or len(column.values) < MOST_VALUES):
            column.values[str(text)] = column.values.get(str(text), 0) + count
        else:
            column.has_all_values = False


def _takes(probe: str, text: str, reader: Reader) -> bool:
    """Whether a field of this type would take the text: a guess must never fail the import that follows it."""
    field = _PROBES[probe]
    try:
        field.check(field.parse(text, reader) or [], reader)
    except Unfit:
        return False
    return True


def _two_ways(kind: str, names: tuple[str, str], first: object, second: object) -> list[str]:
    if first is None or second is None:
        return [kind, names[1] if first is None else names[0]]
    return [kind] if first == second else [kind, f"ambiguous {kind}"]


def _text_traits(text: str, column: SourceColumn, reader: Reader) -> list[str]:
    traits = ["text"]
    if "\n" in text:
        traits.append("lines")
    if len(text) > MAX_NAME_LENGTH:
        traits.append("too long a name")
    if " " in text:
        traits.append("words")
    if len(text) == 36 and is_uuid(text):
        traits.append("uuid")
    return traits


def _number_traits(text: str, column: SourceColumn, reader: Reader) -> list[str] | None:
    if len(text) < 16 and text.isdigit() and text.isascii() and text[0] != "0":
        return ["number", "serial"] if _SERIAL.fullmatch(text) else ["number"]
    point = read_number(text, "point")
    comma = read_number(text, "comma") if not isinstance(text, Exact) and re.search("[.,．，]", text) else point
    amount: Amount | None = point or comma
    if amount is None or not _takes("number", str(amount.value), reader):
        return None
    traits = _two_ways("number", ("point", "comma"), point, comma)
    if amount.unit and amount.unit not in column.units:
        column.units.append(amount.unit)
    if _SERIAL.fullmatch(text):
        traits.append("serial")
    if amount.is_code:
        traits.append("code")
    for mark, reading in (("point", point), ("comma", comma)):
        # 12.0 is how many programs write a whole number; 12.00 is a price.
        if reading and (re.search(r"\.\d\d", str(reading.value)) or not _takes("integer", str(reading.value), reader)):
            traits.append(f"fraction by {mark}")
    return traits


def _date_traits(text: str, column: SourceColumn, reader: Reader) -> list[str] | None:
    if not _DIGIT.search(text):
        return None
    day = read_moment(text, "day-first")
    month = day if text[:4].isdigit() else read_moment(text, "month-first")
    moment: Moment | None = day or month
    if moment is None and has_unclear_zone(text):
        return ["not date", "unclear zone"]
    if moment is None or moment.is_too_fine:
        return None
    traits = _two_ways("date", ("day-first", "month-first"), day, month)
    if moment.time:
        written = dt.datetime.combine(moment.date, moment.time)
        if not _takes("datetime", written.isoformat(), reader):
            return None
        if moment.time.tzinfo or moment.time != dt.time():
            traits.append("clock")
    elif moment.date.year in (dt.MINYEAR, dt.MAXYEAR) and not _takes("datetime", moment.date.isoformat(), reader):
        traits.append("only a date")  # Some programs write 0001-01-01 for no date at all.
    if not (moment.time and moment.time.tzinfo):
        traits.append("zoneless")
    return traits


def _time_traits(text: str, column: SourceColumn, reader: Reader) -> list[str] | None:
    time = read_time(text) if ":" in text else None
    return ["time"] if time and not time.microsecond else None


def _list_traits(text: str, column: SourceColumn, reader: Reader) -> list[str] | None:
    plain = len(text) < 2_000 and "\n" not in text and '"' not in text
    return ["list"] if plain and ("," not in text or (text.strip(", ") and _takes("tag", text, reader))) else None


def _test(kind: str, holds: Callable[[str, Reader], object]) -> Callable[[str, SourceColumn, Reader], list[str] | None]:
    return lambda text, column, reader: [kind] if holds(text, reader) else None


_TESTS: dict[str, Callable[[str, SourceColumn, Reader], list[str] | None]] = {
    "text": _text_traits,
    "number": _number_traits,
    "date": _date_traits,
    "time": _time_traits,
    "list": _list_traits,
    "answer": _test("answer", lambda text, reader: read_answer(text) is not None),
    "url": _test("url", lambda text, reader: re.match("(?i)https?://", text) and _takes("url", text, reader)),
    "email": _test("email", lambda text, reader: "@" in text and _takes("email", text, reader)),
}
