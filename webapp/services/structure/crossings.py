"""A mapping made ready to carry values. Reading text as an import does is added here, above both packages."""

from dataclasses import replace
from functools import partial
from typing import Any, cast, get_args

from webapp.fields import Field, Reader
from webapp.schema.definition import Definition
from webapp.schema.mapping import Crossing, Document, Route
from webapp.tables.cells import Convention, cell_reader
from webapp.tables.dates import DateOrder
from webapp.tables.numbers import DecimalMark


def crossing_of(old: Definition, new: Definition, mapping: Document) -> Crossing:
    return _with_readers(Crossing.of(old, new, mapping))


def read_written(target: Field, written: str, text: str, reader: Reader) -> Any:
    """Reads text as an import reads a cell of a column that is written in this way. Raises `Unfit`."""
    if written in get_args(DecimalMark):
        convention = Convention(decimal=cast(DecimalMark, written))
    else:
        convention = Convention(dates=cast(DateOrder, written))
    return target.read(cell_reader(target, convention, reader)(text.strip()), reader)


def _with_readers(crossing: Crossing) -> Crossing:
    def ready(route: Route) -> Route:
        if route.rows:
            return replace(route, rows=_with_readers(route.rows))
        return replace(route, read=partial(read_written, route.target, route.written)) if route.written else route

    return replace(crossing, routes={key: ready(route) for key, route in crossing.routes.items()})
