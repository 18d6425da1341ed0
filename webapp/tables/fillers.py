"""Recognises the rows of a hand-kept sheet that are not records: headings, subtotals, repeated headers and blanks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from dataclasses import field as attribute

from webapp.phrases import listing, plural
from webapp.tables.notes import Note, quoted
from webapp.tables.vocabulary import is_counter
from webapp.tables.workbook import Markings, is_lone

FIGURE = re.compile(r"[-+($€£ ]*\d[\d\s.,:/\-T%)$€£]*(?: [A-Z]{3})?")

_SUBTOTALS = frozenset(
    spelling + colon
    for word in ("subtotal", "sub-total", "zwischensumme", "sous-total", "subtotale", "subtotaal", "小计", "小計")
    for spelling in (word, word.capitalize(), word.title(), word.upper())
    for colon in ("", ":")
)
_MOST_NAMED = 12
_MESSAGES = {
    "section_rows": ("{n} section heading is left out: {rows}.", "{n} section headings are left out: {rows}."),
    "subtotal_rows": ("{n} row of subtotals is left out: {rows}.", "{n} rows of subtotals are left out: {rows}."),
    "repeated_header": (
        "{n} row that repeats the header is left out: {rows}.",
        "{n} rows that repeat the header are left out: {rows}.",
    ),
    "numbered_rows": (
        "{n} row that holds only its number is left out: {rows}.",
        "{n} rows that hold only their numbers are left out: {rows}.",
    ),
}


@dataclass
class _Found:
    count: int = 0
    first_row: int = 0
    named: list[str] = attribute(default_factory=list)


class Fillers:
    """Judges the rows of one pass over a table, and remembers those that it left out."""

    def __init__(self, headers: list[str], markings: Markings) -> None:
        self._headers = headers
        self._names = sum(map(bool, headers))
        self._counter = next((place for place, header in enumerate(headers[:2]) if is_counter(header)), None)
        # A heading is merged across at least half of the table, or stands alone in bold.
        wide = [each for each in markings.merges if each.right - each.left + 1 >= max(2, self._names / 2)]
        self._headings = {merge.top for merge in wide} | (markings.bold_rows if self._names > 2 else set())
        self._found: dict[str, _Found] = {}

    def leaves_out(self, number: int, cells: list[str]) -> bool:
        if self._names < 2 or not (kind := self._kind_of(number, cells)):
            return False
        found = self._found.setdefault(kind, _Found(first_row=number))
        found.count += 1
        if len(found.named) < _MOST_NAMED:
            text = next(filter(None, cells))
            found.named.append(f"{quoted(text)} in row {number:,}" if kind == "section_rows" else f"row {number:,}")
        return True

    def notes(self) -> Iterator[Note]:
        for kind, found in self._found.items():
            others = [f"{found.count - len(found.named):,} more"] if found.count > len(found.named) else []
            message = plural(found.count, *_MESSAGES[kind], rows=listing([*found.named, *others]))
            yield Note(kind, message, found.first_row, option="keep-rows")

    def _kind_of(self, number: int, cells: list[str]) -> str | None:
        if number in self._headings and is_lone(cells):
            return "section_rows"
        if len(cells) - 1 == self._counter and is_lone(cells) and cells[-1].rstrip(".").isdigit():
            return "numbered_rows"
        if cells == self._headers:
            return "repeated_header"
        if not _SUBTOTALS.isdisjoint(cells[:2]):
            _, *figures = filter(None, cells)
            return "subtotal_rows" if figures and all(map(FIGURE.fullmatch, figures)) else None
        return None
