"""Reading the cells that somebody has copied from a spreadsheet into a table."""

from collections.abc import Callable, Sequence

from webapp.errors import Unfit
from webapp.fields import Field
from webapp.fields.table import MAX_ROWS, split_cells
from webapp.phrases import plural


def pasted_rows(
    text: str, columns: Sequence[Field], first: int, is_open: Callable[[Field], bool], room: int
) -> list[dict[str, str]]:
    """The text of each cell by its column's key. Raises `Unfit` rather than leave any out.

    A line of titles says which column is which. Without one, the cells go from the column at `first` to the right. They
    pass over the columns that take no input, such as a calculated one, unless there are enough cells for those too.
    """
    lines = [line for line in _lines(text) if any(cell.strip() for cell in line)]
    width = max(map(len, lines), default=0)
    titled = {name.casefold(): column for column in columns for name in (column.key, column.title)}
    targets = [column for cell in (lines[0] if lines else ()) if (column := titled.get(cell.strip().casefold()))]
    if len(lines) > 1 and len({column.id for column in targets}) == width:
        del lines[0]
    else:
        targets = list(filter(is_open, columns[first:]))
        targets = targets if width <= len(targets) else list(columns[first:])
    if width > len(targets):
        one = "Nothing was pasted. There is room for {n} column here, and what you copied has {width}."
        other = "Nothing was pasted. There is room for {n} columns here, and what you copied has {width}."
        raise Unfit("paste", plural(len(targets), one, other, width=width))
    if len(lines) > room:
        raise Unfit("paste", f"Nothing was pasted. A table holds at most {MAX_ROWS} rows.")
    return [
        {column.key: cell.strip() for column, cell in zip(targets, line, strict=False) if is_open(column)}
        for line in lines
    ]


def _lines(text: str) -> list[list[str]]:
    """A spreadsheet puts quotes around a cell with a line break, but leaves one like `"big" pipe` as it is."""
    try:
        return split_cells(text, "\t")
    except Unfit:
        return [line.split("\t") for line in text.splitlines()]
