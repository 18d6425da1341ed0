"""Gathering what the page of an item shows."""

from collections.abc import Iterator
from secrets import token_urlsafe
from typing import Any

from flask import render_template, request

from webapp.fields import Field
from webapp.pages.current import actor
from webapp.schema.builtins import RECORDED
from webapp.schema.conditions import FieldState, state_of
from webapp.schema.diff import Change, diff
from webapp.schema.values import why_locked
from webapp.services import comments, history, items
from webapp.services.actor import Permission
from webapp.services.comments import Comment
from webapp.services.directory import Links
from webapp.services.history import Event
from webapp.services.item_view import Item
from webapp.services.referrers import referrers_of
from webapp.store.database import reading
from webapp.store.records import Action

TIMELINE_LENGTH = 50
_RECORDED = {field.key: field for field in RECORDED}


def render_item(number: int, **context: Any) -> str:
    with reading():
        item = items.get_item(actor(), number, trashed_too=True)
        timeline = _timeline(number)
        referrers = referrers_of(actor(), item)
    shown = timeline if "history" in request.args else timeline[-TIMELINE_LENGTH:]
    links = links_for(item)
    links.preload(_values_in(shown))
    return render_template(
        "items/show.html",
        item=item,
        sections=sections_of(item),
        reader=links.reader,
        recorded=_RECORDED,
        differences=_differences(item),
        referrers=referrers,
        timeline=shown,
        earlier=len(timeline) - len(shown),
        comment_field=comments.TEXT_FIELD,
        once=token_urlsafe(12),
        **context,
    )


def links_for(item: Item) -> Links:
    links = Links(actor(), item.worktype.space)
    links.preload(
        [
            (item.worktype.builtins.by_key["assignee"], item.builtins["assignee"]),
            (_RECORDED["created_by"], item.created_by),
            *((field, item.values.get(field.key)) for field in item.definition.fields),
        ]
    )
    return links


def sections_of(item: Item) -> dict[str, list[Field]]:
    """The fields that hold a value or could take one."""
    states = {each.key: _state(item, each) for each in item.definition.fields}
    sections = {
        title: [each for each in fields if each.key in item.values or (states[each.key].visible and not each.disabled)]
        for title, fields in item.definition.sections.items()
    }
    return {title: sections[title] for title in sorted(sections, key=bool) if sections[title]}


def may_change(item: Item, path: str) -> bool:
    """Whether to offer editing. The engine still judges the edit."""
    space = item.worktype.space
    if item.trashed_at or not actor().can(Permission.ITEM_EDIT, space):
        return False
    if not path.startswith("values."):
        return path in item.builtins and (path != "workbin" or len(item.worktype.workbins) > 1)
    field = item.definition.by_key.get(path.removeprefix("values."))
    if field is None:
        return False
    state = _state(item, field)
    return state.visible and not why_locked(field, state, actor().role_in(space), creating=False)


def _state(item: Item, field: Field) -> FieldState:
    known = item.definition.by_key
    if any(condition.field not in known for condition in field.when):
        return FieldState()  # In the past, a field that is not audited has no known value to go by.
    return state_of(field, item.definition, {known[each.field].id: item.values.get(each.field) for each in field.when})


def _differences(item: Item) -> list[Change]:
    schema = item.worktype.schema
    if schema is None or item.version in (None, schema.latest.version):
        return []
    return diff(item.definition, schema.in_force(schema.latest.version, actor().role_in(item.worktype.space)))


def _timeline(number: int) -> list[Event | Comment]:
    # An edit with nothing to show would still tell that something hidden had changed.
    events = [
        each for each in history.item_history(actor(), number) if each.changes or each.action is not Action.UPDATED
    ]
    entries: list[Event | Comment] = [*events, *comments.list_comments(actor(), number)]
    return sorted(entries, key=lambda each: each.at)


def _values_in(timeline: list[Event | Comment]) -> Iterator[tuple[Field, Any]]:
    for entry in timeline:
        for change in entry.changes if isinstance(entry, Event) else ():
            yield change.old_field, change.old
            yield change.field, change.new
