"""A short cut for the commonest large import: new items whose fields do not affect each other.

The first row of each batch goes through the whole write pipeline, which settles what the rows have in common:
permissions, defaults, and fields that have no column. Each other row is then valid if each of its cells is, and a
column holds far fewer different cells than rows. If any cell is invalid, the whole batch goes through the pipeline,
which produces the messages.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Reader
from webapp.schema.field_writes import check_new_value
from webapp.services.imports.drafts import Counts, Reject
from webapp.services.imports.rows import RowImporter, Source
from webapp.services.work.writer import Writer
from webapp.store.records import Edit
from webapp.tables.batches import Row
from webapp.tables.mapping import ORIGINAL_DATES
from webapp.tables.vocabulary import NAME

_REMEMBERED_CELLS = 200_000
_LONGEST_REMEMBERED = 100

_Columns = dict[str, Sequence[Any]]
"""By field id, a checked value or None for each row."""


class Screen:
    def __init__(self, importer: RowImporter) -> None:
        self.importer, self.worktype = importer, importer.worktype
        self._sources = importer.sources_for(self.worktype.version)
        self._width = len(importer.plan.survey.columns)
        self._known: list[dict[str, Any]] = [{} for _ in self._sources]
        self._applies = (
            importer.plan.key is None
            and not importer.strays
            and not (importer.plan.options.create_related and importer.plan.related_columns)
            and not any(map(importer.plan.mapped_to, ORIGINAL_DATES))
            and all(len(each.mapped.columns) == 1 and each.field and not each.is_locked for each in self._sources)
        )

    def prepare(
        self, writer: Writer, rows: list[Row], counts: Counts, *, dry_run: bool = False
    ) -> tuple[list[Edit], list[Reject]]:
        """Do what `RowImporter.prepare` does. A `dry_run` may get fewer edits than were counted."""
        first, others = rows[:1], rows[1:]
        edits, rejects = self.importer.prepare(writer, first, counts)
        applies = self._applies and edits and writer.allows_column_checks()
        columns = self._read(others, writer.reader) if applies else None
        if columns is None:
            more = self.importer.prepare(writer, others, counts)
            return edits + more[0], rejects + more[1]
        counts.created += len(others)
        names = self.importer.take_names(len(others))
        if not dry_run:
            edits += writer.create_like(edits[0], _by_row({NAME: names} | columns, edits[0].after.values))
        return edits, rejects

    def _read(self, rows: list[Row], reader: Reader) -> _Columns | None:
        if not rows or any(len(cells) != self._width for _, cells in rows):
            return None
        cells = list(zip(*(cells for _, cells in rows), strict=True))
        try:
            return {
                source.mapped.target: self._values(source, known, cells[source.place], reader)
                for source, known in zip(self._sources, self._known, strict=True)
            }
        except Unfit:
            return None

    def _values(self, source: Source, known: dict[str, Any], cells: Sequence[str], reader: Reader) -> list[Any]:
        field, read = source.field, source.read
        assert field
        with suppress(KeyError):
            return list(map(known.__getitem__, cells))
        fresh = set(cells).difference(known)
        for cell in fresh:
            check_new_value(field, value := read(cell), reader)
            known[cell] = value
        values = list(map(known.__getitem__, cells))
        longest = max(map(len, fresh), default=0)
        # What a link points to may be gone by the next batch.
        if field.type.links_to or len(known) > _REMEMBERED_CELLS // self._width or longest > _LONGEST_REMEMBERED:
            known.clear()
        return values


def _by_row(columns: _Columns, example: dict[str, Any]) -> Iterator[dict[str, Any]]:
    common = {field_id: value for field_id, value in example.items() if field_id not in columns}
    gapped = [field_id for field_id, values in columns.items() if None in values]
    for row in zip(*columns.values(), strict=True):
        values = dict(zip(columns, row, strict=True), **common)
        for field_id in gapped:
            if values[field_id] is None:
                del values[field_id]
        yield values
