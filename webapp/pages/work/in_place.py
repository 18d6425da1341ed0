"""A value with a way to change it where it stands. A save fires the event `item-saved`.

A list draws hundreds of these, so whatever repeats is worked out once for the request.
"""

from dataclasses import dataclass
from typing import Any

from flask import current_app, g, url_for
from markupsafe import Markup

from webapp.fields import Field, Reader
from webapp.pages.current import actor
from webapp.schema.rules.layout import DISPLAY
from webapp.services.actor import Actor
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.services.work.moves import moves_from

_CELL_CHARACTERS = 120
"""Up to here `items/values.html` would not shorten a text, and so need not be asked."""


@dataclass(slots=True)
class Place:
    id: str
    shown: str
    """Markup, or plain text."""
    url: str
    """Where the value is edited. Empty where the reader may not change it."""
    label: str


def editable(item: Item, path: str, field: Field, value: Any, reader: Reader, compact: bool = False) -> Markup:
    place = places().place(item, path, field, value, reader, compact)
    if path == "status" and place.url and not compact:
        moves = moves_from(actor(), item)
        return places().macros.status_menu(item, moves, place.id, place.url, place.shown)
    return places().macros.place(place, compact)


def places() -> "Places":
    if "places" not in g:
        g.places = Places(actor())
    return g.places


def place_id(item: Item, path: str) -> str:
    """The id of the element in which one value is shown, and edited."""
    return f"item-{item.number}-{path.replace('.', '-')}"


def may_change(reader: Actor, item: Item, path: str, field: Field) -> bool:
    """Whether to offer editing. With one workbin there is nothing to choose."""
    is_choice = path != "workbin" or len(item.worktype.workbins) > 1
    return is_choice and not item.worktype.hides(path) and ItemAccess(reader, item.worktype).may_change(item, field)


class Places:
    def __init__(self, reader: Actor) -> None:
        self._actor = reader
        self.macros: Any = current_app.jinja_env.get_template("items/values.html").module
        self._address = url_for("items.edit", number=0).rsplit("0", 1)
        self._offered: dict[tuple[object, ...], bool] = {}
        self._shown: dict[tuple[object, ...], str] = {}

    def place(self, item: Item, path: str, field: Field, value: Any, reader: Reader, compact: bool) -> Place:
        url = f"{str(item.number).join(self._address)}?only={path}" if self._offers(item, path, field) else ""
        label = f"{field.title} of #{item.number}" if compact else field.title
        shown = self._show(item, field, value, reader, compact)
        return Place(place_id(item, path), shown, url, label)

    def _offers(self, item: Item, path: str, field: Field) -> bool:
        # Without conditions, the answer is the same for all of a version's items in one status.
        key = (
            item.worktype.number,
            item.version,
            path,
            item.trashed_at,
            item.number if field.when else item.builtins["status"],
        )
        if (offered := self._offered.get(key)) is None:
            offered = self._offered[key] = may_change(self._actor, item, path, field)
        return offered

    def _show(self, item: Item, field: Field, value: Any, reader: Reader, compact: bool) -> str:
        if value is None:
            if field.settings and field.id in item.definition.by_id and (reason := item.failures.get(field.key)):
                return self.macros.failure(reason)
            if compact:
                return ""
            return self.macros.checklist(field, ()) if DISPLAY.of(field) == "checklist" else self.macros.empty()
        kind = field.type
        is_plain = compact and not (field.options or field.is_list or kind.links_to or kind.multiline)
        if (
            is_plain
            and not (kind.html(field, value) or kind.href(field, value))
            and len(text := kind.show(field, value, reader)) <= _CELL_CHARACTERS
        ):
            return text
        key = (item.worktype.number, item.version, field.id, repr(value), compact)
        if key not in self._shown:
            draw = self.macros.show if field.is_list else self.macros.entry
            self._shown[key] = draw(field, value, reader, compact)
        return self._shown[key]
