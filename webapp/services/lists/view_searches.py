"""The search that a view's arguments stand for, and arguments that arrive as JSON."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from werkzeug.datastructures import MultiDict

from webapp import exactjson
from webapp.errors import Conflict, Invalid, Malformed, NotFound
from webapp.services.actor import Actor
from webapp.services.lists import boards, calendars, flows, groups, search, views
from webapp.services.lists.losses import REMOVED, mend
from webapp.services.lists.view_arguments import Arguments, filters_in
from webapp.services.lists.views import Layout
from webapp.store.entities import Workbin, Worktype

_TEXT_OR_GROUP = {"type": ["string", "object"], "maxLength": 10_000}
ARGUMENT_SHAPE = _TEXT_OR_GROUP | {"type": ["array", "string", "object"], "items": _TEXT_OR_GROUP, "maxItems": 250}


def search_of(source: Worktype | Workbin, arguments: Arguments) -> search.Search:
    given = MultiDict[str, str]({name: list(each) for name, each in arguments.items()})
    if isinstance(source, Workbin):
        given.add("filter", f"workbin:eq:{source.id}")
    return search.Search.from_arguments(given, [each.number for each in views.worktypes_of(source)])


def find_view_items(actor: Actor, reference: str | int, *, limit: int, after: str | None = None) -> search.Page:
    """A view that has lost what it filters on is refused, since a page of items has no room to say what it lost."""
    view = views.get_view(actor, reference)
    if any(each.path.startswith(REMOVED) for each in filters_in(view.arguments)):
        message = "This view filters on a field that has been removed. Change its filter."
        raise Conflict.about("", "view_broken", message)
    wanted = search_of(view.source, view.arguments)
    try:
        return search.find_items(actor, wanted, limit=limit, after=after)
    except Malformed:
        saved = list(filters_in(view.arguments))
        if losses := mend(actor, views.worktypes_of(view.source), wanted.filters, saved).losses:
            raise Conflict.about("", "view_broken", " ".join([*losses, "Change its filter."])) from None
        raise


def checked_arguments(
    actor: Actor, source: Worktype | Workbin, sent: Mapping[str, Any], layout: Layout = Layout.LIST
) -> dict[str, list[str]]:
    """The arguments as an address holds them. They are tried, so that no view is saved that could not be opened."""
    as_lists = {name: given if isinstance(given, list) else [given] for name, given in sent.items() if given}
    arguments = {
        name: [each if isinstance(each, str) else exactjson.dumps(each) for each in given]
        for name, given in as_lists.items()
    }
    try:
        wanted = search_of(source, arguments)
        search.find_items(actor, wanted, limit=1)
        views.check_paths(actor, source, arguments)
        _try_layout(actor, replace(wanted, among=()), layout, {name: texts[0] for name, texts in arguments.items()})
    except (Malformed, NotFound) as error:
        raise Invalid.about("arguments", error.code or "invalid", error.message) from None
    return arguments


def _try_layout(actor: Actor, wanted: search.Search, layout: Layout, given: Mapping[str, str]) -> None:
    """Raises `Malformed` where the layout cannot be drawn by the fields that are given."""
    by, period = given.get("group" if layout is Layout.LIST else "by"), given.get("period", "")
    if layout is Layout.CHART and by == flows.FLOW:
        flows.opened_and_closed(actor, wanted, period)
    elif layout is Layout.CHART:
        then_by, summing, averaging = (given.get(name, "") for name in ("then_by", "sum", "average"))
        groups.group_items(
            actor, wanted, by or "status", then_by=then_by, summing=summing, averaging=averaging, period=period
        )
    elif by and layout is Layout.BOARD:
        boards.get_board(actor, wanted, by)
    elif by and layout is Layout.CALENDAR:
        calendars.get_calendar(actor, wanted, by)
    elif by:
        groups.group_items(actor, wanted, by, period=period)
