"""The search that a view's arguments stand for, and arguments that arrive as JSON."""

from collections.abc import Mapping
from typing import Any

from werkzeug.datastructures import MultiDict

from webapp import exactjson
from webapp.errors import Conflict, Invalid, Malformed
from webapp.services.actor import Actor
from webapp.services.lists import search, views
from webapp.services.lists.losses import REMOVED
from webapp.services.lists.view_arguments import Arguments, filters_in
from webapp.store.entities import Workbin, Worktype

_TEXT_OR_GROUP = {"type": ["string", "object"], "maxLength": 10_000}
ARGUMENT_SHAPE = _TEXT_OR_GROUP | {"type": ["array", "string", "object"], "items": _TEXT_OR_GROUP, "maxItems": 250}


def search_of(source: Worktype | Workbin, arguments: Arguments) -> search.Search:
    given = MultiDict[str, str]({name: list(each) for name, each in arguments.items()})
    if isinstance(source, Workbin):
        given.add("filter", f"workbin:eq:{source.id}")
    return search.Search.from_arguments(given, [each.number for each in views.worktypes_of(source)])


def find_view_items(actor: Actor, reference: str | int, *, limit: int, after: str | None = None) -> search.Page:
    """A view that has lost a field is refused, since a page of items has no room to say what it lost."""
    view = views.get_view(actor, reference)
    if any(each.path.startswith(REMOVED) for each in filters_in(view.arguments)):
        message = "This view filters on a field that has been removed. Change its filter."
        raise Conflict.about("", "view_broken", message)
    return search.find_items(actor, search_of(view.source, view.arguments), limit=limit, after=after)


def checked_arguments(actor: Actor, source: Worktype | Workbin, sent: Mapping[str, Any]) -> dict[str, list[str]]:
    """The arguments as an address holds them. They are tried, so that no view is saved that could not be opened."""
    as_lists = {name: given if isinstance(given, list) else [given] for name, given in sent.items() if given}
    arguments = {
        name: [each if isinstance(each, str) else exactjson.dumps(each) for each in given]
        for name, given in as_lists.items()
    }
    try:
        search.find_items(actor, search_of(source, arguments), limit=1)
    except Malformed as error:
        raise Invalid.about("arguments", error.code or "invalid", error.message) from None
    views.check_paths(actor, source, arguments)
    return arguments
