"""Rewrites filters and saved views so that they find the same items after a change to the fields."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from webapp.errors import Malformed, Unfit
from webapp.fields import Field, Shape
from webapp.phrases import listing, quoted
from webapp.schema.mapping import Route
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.lists.boards import makes_lanes
from webapp.services.lists.calendars import has_days
from webapp.services.lists.filter_tree import FilterTree, parse_where, where_text
from webapp.services.lists.filters import ME, RANGES, Filter, days_from_today, operators_for, read_value
from webapp.services.lists.partitions import can_group
from webapp.services.lists.view_arguments import NAMING_PATHS, paths_in
from webapp.services.lists.views import Layout
from webapp.services.structure.following import Follower

_NEED_A_NUMBER = ("sum", "average")
_DIVIDES = {Layout.BOARD: makes_lanes, Layout.CALENDAR: has_days}


def follow_view(setting: Mapping[str, Any], follower: Follower) -> Mapping[str, Any]:
    """`setting` has a view's `layout` and `arguments`, and in `fields` the id behind each of their paths."""
    ids, noted = setting["fields"], len(follower.effects)
    # The keys may have changed since the view was saved.
    olds = {path: follower.old.by_id[each] for path, each in ids.items() if each in follower.old.by_id}
    dividing = {"by": _DIVIDES.get(setting["layout"], can_group), "then_by": can_group, "group": can_group}
    arguments = {}
    for name, texts in setting["arguments"].items():
        kept = (text for text in texts if _still_divides(olds.get(text), dividing.get(name), follower))
        arguments[name] = list(
            dict.fromkeys(new for text in kept for new in _follow_argument(name, text, olds, follower))
        )
    if len(follower.effects) == noted:
        return setting
    targets = (route.target for old in olds.values() if (route := follower.route_from(old)))
    known = {Path.custom(each.key): each.id for each in follower.new.fields} | ids
    known |= {Path.custom(each.key): each.id for each in targets}
    fields = {path: known[path] for path in paths_in(arguments) if path in known}
    return {**setting, "arguments": {name: texts for name, texts in arguments.items() if texts}, "fields": fields}


def follow_tree(tree: FilterTree, olds: Mapping[str, Field], follower: Follower) -> FilterTree | None:
    """`olds` gives the earlier field at each path. Returns None where all of the tree is dropped."""
    if isinstance(tree, Filter):
        return _follow_filter(tree, olds[tree.path], follower) if tree.path in olds else tree
    parts = tuple(filter(None, (follow_tree(part, olds, follower) for part in tree.parts)))
    return type(tree)(parts) if parts else None


def _still_divides(old: Field | None, divides: Callable[[Field], bool] | None, follower: Follower) -> bool:
    """Whether to keep the field by which a view makes its lanes, days or groups."""
    if old and divides and (route := follower.route_from(old)) and divides(old) and not divides(route.target):
        return bool(
            follower.lose(old, f"It is laid out by {quoted(old.title)}, whose new type does not suit that.", True)
        )
    return True


def _follow_argument(name: str, text: str, olds: Mapping[str, Field], follower: Follower) -> list[str]:
    if name in ("filter", "where"):
        with suppress(Malformed):
            tree = Filter.parse(text) if name == "filter" else parse_where(text)
            if (followed := follow_tree(tree, olds, follower)) is None:
                return []
            return [text if followed == tree else str(followed) if name == "filter" else where_text(followed)]
    path = text.removeprefix("-")
    if name not in NAMING_PATHS or (old := olds.get(path)) is None:
        return [text]
    route = follower.route_from(old)
    if name in _NEED_A_NUMBER and route and route.target.type.shape is not Shape.NUMBER:
        return follower.lose(old, f"It adds up {quoted(old.title)}, which is no longer a number.", [text]) or []
    ids = follower.field_ids(old.id) if name in ("column", "also") else filter(None, [follower.field_id(old.id)])
    news = (follower.new.by_id.get(each) for each in ids)
    return [text.replace(path, Path.custom(new.key)) if new else text for new in news]


def _follow_filter(wanted: Filter, old: Field, follower: Follower) -> Filter | None:
    route, title = follower.route_from(old), quoted(old.title)
    if route is None:
        return follower.lose(old, f"It filters on {title}, which is removed.", wanted)
    if not _keeps_its_meaning(wanted.operator, old, route):
        return follower.lose(old, f"Its filter on {title} would no longer mean the same.", wanted)
    follower.field_id(old.id)
    new = route.target
    moved = replace(wanted, path=Path.custom(new.key))
    if not wanted.texts or (wanted.operator in ("contains", "starts") and old.type.shape is Shape.TEXT):
        return moved
    given = wanted.value if wanted.operator == "in" else [wanted.value]
    followed = [each for one in given for each in _follow_operand(wanted.operator, one, old, route, follower)]
    followed = [each for at, each in enumerate(followed) if each not in followed[:at]]
    if not followed:
        return None
    if wanted.operator == "in" or (len(followed) > 1 and wanted.operator != "ne"):
        return replace(moved, operator="in", value=followed)
    return replace(moved, value=followed[0])


def _keeps_its_meaning(operator: str, old: Field, route: Route) -> bool:
    new = route.target
    if operator not in operators_for(new):
        return False
    if operator in RANGES:
        return old.type.shape is new.type.shape and not route.options
    return operator not in ("contains", "starts") or old.type.shape is new.type.shape


def _follow_operand(operator: str, given: Any, old: Field, route: Route, follower: Follower) -> list[Any]:
    new, reader = route.target, follower.reader
    is_relative = days_from_today(old, given) is not None or (old.type.links_to == "user" and given == Typed(ME))
    if is_relative and new.type.shape in (old.type.shape, Shape.DATE, Shape.DATETIME):
        return [given]
    try:
        entry = given.text if is_relative else read_value(old, operator, given, reader)
    except Unfit:
        return [given]  # It did not fit before this change either.
    shown = quoted(entry if is_relative else _shown(old, entry, follower))
    arrivals = [] if is_relative else list(dict.fromkeys(_arrivals(entry, old, route, follower)))
    if not arrivals:
        message = f"It filters on {shown}, which {quoted(new.title)} no longer has."
        if old.unit != new.unit and old.unit and new.unit:
            message = f"It compares {quoted(old.title)} with {shown}, which is not converted to {new.unit}."
        return follower.lose(old, message, [given]) or []
    names = listing(quoted(_shown(new, each, follower)) for each in arrivals)
    if operator == "ne" and _is_shared(entry, arrivals, old, route):
        message = f"It leaves out {shown}, which can no longer be told from the rest of {names}."
        return follower.lose(old, message, [given]) or []
    if arrivals != [entry] or names != shown:
        follower.note(old, f"It filters on {names} in place of {shown}.")
    elif old.type is new.type:
        return [given]
    return [Typed(each if new.options else new.type.text(new, each, reader)) for each in arrivals]


def _arrivals(entry: Any, old: Field, route: Route, follower: Follower) -> Iterator[Any]:
    """Yields the entries that the items which were found will hold. A filter on text finds any spelling of it."""
    if old.options and entry in route.target.options_by_key:
        yield entry
    spellings = route.options if old.type.shape is Shape.TEXT else ()
    for each in [entry, *(each for each in spellings if old.type.key(each) == old.type.key(entry))]:
        with suppress(Unfit):
            yield from route.target.entries(follower.carried(old, [each] if old.is_list else each))


def _is_shared(entry: Any, arrivals: list[Any], old: Field, route: Route) -> bool:
    """Whether other earlier values arrive at the same option."""
    others = [before for before, after in route.options.items() if after in arrivals]
    others += [each for each in arrivals if each in old.options_by_key]
    if old.type.shape is Shape.TEXT:
        return len(arrivals) > 1 or any(old.type.key(each) != old.type.key(entry) for each in others)
    return any(each != entry for each in others) and bool(old.options)


def _shown(field: Field, entry: Any, follower: Follower) -> str:
    return field.show([entry] if field.is_list else entry, follower.reader)
