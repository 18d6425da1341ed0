"""The menus of a list's cells, headings, selection and toolbar.

The argument `menu` asks for one, so a page need not carry hundreds. With JavaScript it floats beside its button, and
without, it is a small page.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flask import abort, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from webapp.fields import Field, Shape
from webapp.pages.current import actor
from webapp.pages.lists.columns import NO_COLUMNS, columns_of
from webapp.pages.lists.frame import Frame
from webapp.pages.lists.subjects import Subject
from webapp.pages.lists.ticks import chosen_search, read_ticks, ticks_text
from webapp.pages.work.item_form.answers import from_htmx
from webapp.phrases import plural
from webapp.schema.paths import Path
from webapp.services.actor import Permission
from webapp.services.lists import bulk, quick_edits
from webapp.services.lists.partitions import can_group
from webapp.services.lists.search import count_items
from webapp.services.lists.sorting import MAX_SORTS
from webapp.services.lists.suggestions import suggest_users
from webapp.services.work import items
from webapp.services.work.item_access import ItemAccess
from webapp.store.entities import Space


@dataclass(frozen=True)
class Choice:
    value: str
    label: str
    colour: str = ""
    is_held: bool = False


def menu(frame: Frame) -> ResponseReturnValue:
    """`menu` is `NUMBER:PATH` for a cell, `picked:PATH` for the selection, `column:PATH`, `sort` or `group`."""
    kind, _, path = request.args["menu"].partition(":")
    offered = sorted((each for each in frame.subjects.values() if each.offered), key=_rarity)
    if kind == "sort":
        subjects = [each for each in offered if each.column or each.path == "number"]
        return popup(frame, "sort", "Sort", subjects=subjects, most=MAX_SORTS)
    if kind == "group":
        return popup(frame, "group", "Group by", subjects=list(filter(makes_groups, offered)))
    if kind == "picked" and not path:
        return popup(frame, "fields", "Change a field", subjects=pickable(frame))
    subject = frame.subjects.get(path) or abort(404)
    if kind == "column":
        return _column_menu(frame, subject)
    if kind == "picked":
        return _selection_menu(frame, subject)
    return _cell_menu(frame, int(kind), path) if kind.isdecimal() and len(kind) < 16 else abort(404)


def popup(frame: Frame, name: str, title: str, status: int = 200, **context: Any) -> ResponseReturnValue:
    template = "lists/popup.html" if from_htmx() else "lists/popup_page.html"
    response = make_response(render_template(template, frame=frame, name=name, title=title, **context), status)
    response.headers.update({"HX-Retarget": "#popup", "HX-Reselect": ".popup-content", "HX-Reswap": "innerHTML"})
    return response


def makes_groups(subject: Subject) -> bool:
    field = subject.field
    return can_group(field) and not field.type.multiline and subject.path not in ("name", "number")


def pickable(frame: Frame) -> list[Subject]:
    """Lists the fields that can be set on the selected items from a menu."""
    editable = {column.path for each in frame.worktypes for column in bulk.editable_columns(actor(), each)}
    return [
        each
        for each in frame.subjects.values()
        if each.offered and each.path in editable and quick_edits.has_menu(each.field)
        if each.path != "workbin" or len(each.field.options) > 1
    ]


def _rarity(subject: Subject) -> int:
    """A team's own fields come after the built-ins that it uses most, and before the others."""
    return 0 if subject.path in ("name", "status", "assignee", "due") else 1 if subject.is_custom else 2


def _column_menu(frame: Frame, subject: Subject) -> ResponseReturnValue:
    shown = [each.path for each in columns_of(frame)]
    arrangements = {}
    if subject.path in shown:
        at = shown.index(subject.path)
        others = shown[:at] + shown[at + 1 :]
        places = {"left": at - 1, "right": at + 1}
        arrangements = {
            way: [NO_COLUMNS, *others[:to], subject.path, *others[to:]]
            for way, to in places.items()
            if 0 <= to < len(shown)
        } | {"hidden": [NO_COLUMNS, *others]}
    schema = frame.worktype.schema if frame.worktype else None
    field = schema.latest.definition.by_id.get(subject.field.id) if schema else None
    editor = None
    if schema and field and frame.can(Permission.SCHEMA_EDIT):
        editor = url_for("schemas.edit", number=schema.number, field=field.key)
    context: dict[str, Any] = {"subject": subject, "arrangements": arrangements, "editor": editor, "most": MAX_SORTS}
    return popup(frame, "column", subject.title, may_group=makes_groups(subject), **context)


def _cell_menu(frame: Frame, number: int, path: str) -> ResponseReturnValue:
    item = items.get_item(actor(), number)
    actor().require(Permission.ITEM_EDIT, item.worktype.space)
    field, held = quick_edits.field_of(actor(), item, path)
    if not quick_edits.has_menu(field):
        only = Path.of(field.key, custom=Path(path).is_custom)
        return redirect(url_for("items.edit", number=number, only=only, in_place="compact" if from_htmx() else None))
    allowed = ItemAccess(actor(), item.worktype).choices(item, field)
    choices = _choices(frame, field, item.worktype.space, field.entries(held))
    return popup(
        frame,
        "pick",
        f"{field.title} of #{number}",
        field=field,
        choices=[each for each in choices if not field.options or each.value in allowed or each.is_held],
        may_clear=None in allowed and held is not None,
        posted={"do": "pick", "item": number, "path": path, "revision": item.revision},
    )


def _selection_menu(frame: Frame, subject: Subject) -> ResponseReturnValue:
    search = chosen_search(frame, request.args)
    count = count_items(actor(), search) if search else 0
    chosen = {"all": 1} if "all" in request.args else {"item": ticks_text(read_ticks(request.args))}
    choices = _choices(frame, subject.field, frame.links.space, ())
    return popup(
        frame,
        "pick",
        plural(count, "{title} of {n} item", "{title} of {n} items", title=subject.title),
        field=subject.field,
        choices=choices,
        may_clear=not subject.field.required,
        posted={"do": "pick_many", "path": subject.path, "expected": count, **chosen},
    )


def _choices(frame: Frame, field: Field, space: Space, held: Sequence[Any]) -> list[Choice]:
    if field.type.shape is Shape.BOOLEAN:
        return [Choice(field.text(each), field.text(each), is_held=each in held) for each in (True, False)]
    if field.options:
        offered = (each for each in field.options if not each.disabled or each.key in held)
        return [Choice(each.key, each.title, each.colour, each.key in held) for each in offered]
    words = request.args.get("who", "")
    frame.links.load("user", held)
    people = {each: field.type.show(field, each, frame.links.reader) for each in held if not words}
    people |= {each.value: each.label for each in suggest_users(actor(), space, words)}
    return [Choice(person, name, is_held=person in held) for person, name in people.items()]
