"""A value with a way to change it where it stands. A save fires the event `item-saved`.

A list draws hundreds of these, so the frame is joined here and whatever repeats is drawn once for the request.
"""

from html import escape
from typing import Any

from flask import current_app, g, url_for
from markupsafe import Markup

from webapp.fields import Field, Reader
from webapp.pages.current import actor
from webapp.schema.conditions import FieldState, state_of
from webapp.schema.values import why_locked
from webapp.services.actor import Actor, Permission
from webapp.services.work.item_view import Item

_EMPTY = '<span class="muted" aria-hidden="true">–</span><span class="visually-hidden">Empty</span>'


def editable(item: Item, path: str, field: Field, value: Any, reader: Reader, compact: bool = False) -> Markup:
    if "places" not in g:
        g.places = _Places(actor())
    return g.places.draw(item, path, field, value, reader, compact)


def place_id(item: Item, path: str) -> str:
    """The id of the element in which one value is shown, and edited."""
    return f"item-{item.number}-{path.replace('.', '-')}"


def may_change(reader: Actor, item: Item, path: str) -> bool:
    """Whether to offer editing. The engine still judges the edit."""
    space = item.worktype.space
    if item.trashed_at or not reader.can(Permission.ITEM_EDIT, space):
        return False
    if not path.startswith("values."):
        return path in item.builtins and (path != "workbin" or len(item.worktype.workbins) > 1)
    field = item.definition.by_key.get(path.removeprefix("values."))
    if field is None:
        return False
    state = state_in(item, field)
    return state.visible and not why_locked(field, state, reader.role_in(space), creating=False)


def state_in(item: Item, field: Field) -> FieldState:
    known = item.definition.by_key
    values = {}
    for condition in field.when:
        if condition.field not in known:
            return FieldState()  # In the past, a field that is not audited has no known value to go by.
        values[known[condition.field].id] = item.values.get(condition.field)
    return state_of(field, item.definition, values)


class _Places:
    def __init__(self, reader: Actor) -> None:
        self.actor = reader
        macros: Any = current_app.jinja_env.get_template("items/values.html").module
        self.macros = macros
        self.addresses: dict[int, str] = {}
        self.shown: dict[tuple[object, ...], str] = {}
        self.pencil = self.macros.pencil()

    def draw(self, item: Item, path: str, field: Field, value: Any, reader: Reader, compact: bool) -> Markup:
        place, shown = place_id(item, path), self._show(item, field, value, reader, compact)
        inner = f'<div class="editable-value">{shown}</div>'
        if may_change(self.actor, item, path):
            # Keys hold nothing that an address or an attribute would need escaped.
            url = f"{self._address(item)}?only={path}"
            if path == "status" and not compact:
                inner = self.macros.status_menu(item, place, url, shown)
            else:
                label = escape(f"{field.title} of #{item.number}" if compact else field.title)
                inner += (
                    f'<a id="{place}-edit" class="button quiet small square" href="{url}" aria-label="Edit {label}" '
                    f'hx-get="{url}&amp;in_place={"compact" if compact else "full"}" hx-target="#{place}" '
                    f'hx-swap="outerHTML" hx-select="unset" hx-push-url="false">{self.pencil}</a>'
                )
        return Markup(f'<div id="{place}" class="editable">{inner}</div>')

    def _address(self, item: Item) -> str:
        if item.number not in self.addresses:
            self.addresses[item.number] = escape(url_for("items.edit", number=item.number))
        return self.addresses[item.number]

    def _show(self, item: Item, field: Field, value: Any, reader: Reader, compact: bool) -> str:
        if value is None:
            return "" if compact else _EMPTY
        key = (item.worktype.number, item.version, field.id, repr(value), compact)
        if key not in self.shown:
            draw = self.macros.show if field.is_list else self.macros.entry
            self.shown[key] = draw(field, value, reader, compact)
        return self.shown[key]
