"""A short cut through the dry run for the commonest large import: new items whose fields do not affect each other.

Such rows are good if each of their cells is, and a column holds far fewer different cells than rows. Whatever this
cannot vouch for takes the long way, and the real run checks every row in full regardless.
"""

from webapp.errors import Unfit
from webapp.services.imports.rows import RowImporter, Source
from webapp.services.work.writer import Writer
from webapp.tables.workbook import Row

_REMEMBERED_CELLS = 100_000
_LONGEST_REMEMBERED = 100


class Screen:
    def __init__(self, importer: RowImporter, writer: Writer) -> None:
        worktype = importer.worktype
        self._reader = writer.reader
        self._sources = importer.sources_for(worktype.version)
        self._width = len(importer.plan.survey.columns)
        self._good: list[set[str]] = [set() for _ in self._sources]
        self._applies = (
            importer.plan.key is None
            and not importer.strays
            and writer.takes_values()
            and not any(field.when or field.unique for field in worktype.definition(worktype.version).fields)
            and all(len(each.mapped.columns) == 1 and each.field and not each.is_locked for each in self._sources)
        )
        self._is_proven = False

    def vouches_for(self, rows: list[Row]) -> bool:
        """Never for the first rows: taking those the long way shows what is wrong with every row, if anything is."""
        if not self._is_proven or any(len(cells) != self._width for _, cells in rows):
            return False
        columns = list(zip(*(cells for _, cells in rows), strict=True))
        try:
            return all(
                self._fits(source, good, set(columns[source.place]))
                for source, good in zip(self._sources, self._good, strict=True)
            )
        except Unfit:
            return False

    def learn(self, rejected: int) -> None:
        """From rows that took the long way."""
        self._is_proven = self._applies and not rejected

    def _fits(self, source: Source, good: set[str], cells: set[str]) -> bool:
        assert source.field
        for cell in cells - good:
            if (value := source.read(cell)) is not None:
                source.field.check(value, self._reader)
            elif source.field.required:
                return False
            if len(good) < _REMEMBERED_CELLS // len(self._sources) and len(cell) <= _LONGEST_REMEMBERED:
                good.add(cell)
        return True
