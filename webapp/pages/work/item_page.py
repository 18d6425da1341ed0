"""Gathering what the page of an item shows."""

from collections.abc import Iterator
from secrets import token_urlsafe
from typing import Any

from flask import render_template, request

from webapp.fields import Field
from webapp.pages.current import actor
from webapp.schema.diff import Change, diff
from webapp.services.lists.referrers import referrers_of
from webapp.services.work import comments, items
from webapp.services.work.comments import Comment
from webapp.services.work.directory import Links
from webapp.services.work.history import HistoryEntry
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.services.work.timeline import timeline_of
from webapp.store.database import reading


def render_item(number: int, **context: Any) -> str:
    with reading():
        item = items.get_item(actor(), number, trashed_too=True)
        timeline = timeline_of(actor(), number, request.args.get("before", ""))
        referrers = referrers_of(
            actor(), item, request.args.get("related", type=int), request.args.get("page", 1, type=int)
        )
    links = links_for(item)
    links.preload(other.at(column) for group in referrers for other in group.newest for column in group.columns)
    links.preload(_values_in(timeline.entries))
    return render_template(
        "items/show.html",
        item=item,
        sections=sections_of(item),
        reader=links.reader,
        may_edit=not item.trashed_at and ItemAccess(actor(), item.worktype).may_write(creating=False),
        may_trash=ItemAccess(actor(), item.worktype).may_trash(item),
        differences=_differences(item),
        referrers=referrers,
        timeline=timeline.entries,
        earlier=timeline.earlier,
        comment_field=comments.TEXT_FIELD,
        once=token_urlsafe(12),
        **context,
    )


def links_for(item: Item) -> Links:
    links = Links(actor(), item.worktype.space)
    links.preload(
        [
            (item.worktype.builtins.by_key["assignee"], item.builtins["assignee"]),
            *((field, item.values.get(field.key)) for field in item.definition.fields),
        ]
    )
    return links


def sections_of(item: Item) -> dict[str, list[Field]]:
    """The fields that hold a value or could take one."""
    access = ItemAccess(actor(), item.worktype)
    states = {each.key: access.state_in(item, each) for each in item.definition.fields}
    sections = {
        title: [each for each in fields if each.key in item.values or (states[each.key].visible and not each.disabled)]
        for title, fields in item.definition.sections.items()
    }
    return {title: sections[title] for title in sorted(sections, key=bool) if sections[title]}


def _differences(item: Item) -> list[Change]:
    schema = item.worktype.schema
    if schema is None or item.version in (None, schema.latest.version):
        return []
    return diff(item.definition, schema.in_force(schema.latest.version, actor().role_in(item.worktype.space)))


def _values_in(timeline: list[HistoryEntry | Comment]) -> Iterator[tuple[Field, Any]]:
    for entry in timeline:
        for change in entry.changes if isinstance(entry, HistoryEntry) else ():
            yield change.old_field, change.old
            yield change.field, change.new
