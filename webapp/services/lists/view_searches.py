"""The search that a view's arguments stand for, and arguments that arrive as JSON."""

from collections.abc import Mapping
from typing import Any

from werkzeug.datastructures import MultiDict

from webapp import exactjson
from webapp.errors import Invalid, Malformed
from webapp.services.actor import Actor
from webapp.services.lists import search, views
from webapp.services.lists.view_arguments import Arguments
from webapp.store.entities import Workbin, Worktype

_TEXT_OR_GROUP = {"type": ["string", "object"], "maxLength": 10_000}
ARGUMENT_SHAPE = _TEXT_OR_GROUP | {"type": ["array", "string", "object"], "items": _TEXT_OR_GROUP, "maxItems": 250}


def search_of(source: Worktype | Workbin, arguments: Arguments) -> search.Search:
    given = MultiDict[str, str]({name: list(each) for name, each in arguments.items()})
    if isinstance(source, Workbin):
        given.add("filter", f"workbin:eq:{source.id}")
    return search.Search.from_arguments(given, [each.number for each in views.worktypes_of(source)])


def checked_arguments(actor: Actor, source: Worktype | Workbin, sent: Mapping[str, Any]) -> dict[str, list[str]]:
    """The arguments as an address holds them. They are tried, so that no view is saved that could not be opened."""
    listed_ = {name: given if isinstance(given, list) else [given] for name, given in sent.items() if given}
    arguments = {
        name: [each if isinstance(each, str) else exactjson.dumps(each) for each in given]
        for name, given in listed_.items()
    }
    try:
        search.find_items(actor, search_of(source, arguments), limit=1)
    except Malformed as error:
        raise Invalid.about("arguments", error.code or "invalid", error.message) from None
    views.check_paths(actor, source, arguments)
    return arguments
