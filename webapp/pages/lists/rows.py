"""Items with the values that a list's rows or a board's cards show of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flask import url_for
from markupsafe import Markup

from webapp.fields import Field, Reader
from webapp.pages.lists.subjects import Subject
from webapp.pages.work.in_place import places
from webapp.schema.paths import Path
from webapp.services.work.directory import Links
from webapp.services.work.item_view import Item


@dataclass(frozen=True)
class Row:
    item: Item
    url: str
    values: list[tuple[Field, Any]]
    """Each field as the item's own worktype and version have it."""

    def cells(self, reader: Reader) -> Markup:
        drawn = places()
        cells = [drawn.place(self.item, self._path(field), field, value, reader, True) for field, value in self.values]
        return drawn.macros.places(cells, True, as_cells=True)

    def _path(self, field: Field) -> str:
        if field.id == field.key:
            return field.key
        # On a version without the field, its key may belong to another, which must not be offered for editing.
        return Path.custom(field.key) if field.id in self.item.definition.by_id else f"absent.{field.id}"


def rows_of(items: Sequence[Item], subjects: Sequence[Subject], links: Links) -> list[Row]:
    address = url_for("items.show", number=0).removesuffix("0")
    rows = [Row(item, f"{address}{item.number}", [_held(item, each) for each in subjects]) for item in items]
    links.preload(pair for row in rows for pair in row.values)
    return rows


def _held(item: Item, subject: Subject) -> tuple[Field, Any]:
    column = item.worktype.columns.get(subject.path)
    return item.at(column) if column else (subject.field, None)
