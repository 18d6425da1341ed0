"""Keeps rows in a temporary file, so that a format that is slow to parse is parsed only once."""

import pickle
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack

from webapp.tables.batches import Row, batches

_BATCH_ROWS = 200


class Spool:
    def __init__(self, resources: ExitStack) -> None:
        self._file = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115

    def write(self, rows: Iterator[Row]) -> list[int]:
        """Append the rows, and return the positions from which `read` gets them back."""
        positions = []
        for batch in batches(rows, _BATCH_ROWS):
            positions.append(self._file.seek(0, 2))
            pickle.dump(batch, self._file)
        return positions

    def read(self, positions: list[int]) -> Iterator[Row]:
        for position in positions:
            self._file.seek(position)
            yield from pickle.load(self._file)
