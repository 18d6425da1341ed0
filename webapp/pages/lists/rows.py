"""Items with the values that a list's rows or a board's cards show of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flask import url_for

from webapp.fields import Field, Reader, Shape
from webapp.pages.lists.subjects import Subject
from webapp.pages.work.in_place import places
from webapp.schema.paths import Path
from webapp.services.lists.quick_edits import has_menu
from webapp.services.work.directory import Links
from webapp.services.work.item_view import Item


class Cell(NamedTuple):
    """It is a tuple because a template unpacks one faster than it reads attributes."""

    kind: str
    """Its classes in the stylesheet."""
    title: str
    shown: str
    menu: str
    """The name of the menu that edits it, or empty if the reader may not."""


@dataclass(frozen=True)
class Row:
    item: Item
    url: str
    subjects: Sequence[Subject]
    values: list[tuple[Field, Any]]
    """Each subject's field as the item's own worktype and version have it, with its value."""

    def cells(self, reader: Reader) -> list[Cell]:
        drawn, item, cells = places(), self.item, []
        for subject, (field, value) in zip(self.subjects, self.values, strict=True):
            place = drawn.place(item, self._path(field), field, value, reader, True)
            kind = "chosen" if has_menu(field) else "numeric" if subject.field.type.shape is Shape.NUMBER else "typed"
            if value is None:
                kind += " unset"
            elif field.options or field.type.links_to == "user":
                kind += " telling"
            elif subject.path == "due" and item.is_overdue:
                kind += " overdue"
            cells.append(Cell(kind, field.title, place.shown, f"{item.number}:{subject.path}" if place.url else ""))
        return cells

    def _path(self, field: Field) -> str:
        if field.id == field.key:
            return field.key
        # On a version without the field, its key may belong to another, which must not be offered for editing.
        return Path.custom(field.key) if field.id in self.item.definition.by_id else f"absent.{field.id}"


def rows_of(items: Sequence[Item], subjects: Sequence[Subject], links: Links) -> list[Row]:
    address = url_for("items.show", number=0).removesuffix("0")
    rows = [Row(item, f"{address}{item.number}", subjects, [_held(item, each) for each in subjects]) for item in items]
    links.preload(pair for row in rows for pair in row.values)
    return rows


def _held(item: Item, subject: Subject) -> tuple[Field, Any]:
    column = item.worktype.columns.get(subject.path)
    return item.at(column) if column and not item.worktype.hides(subject.path) else (subject.field, None)
