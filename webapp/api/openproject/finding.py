"""Finds the page of work packages that `filters` and `sortBy` ask for."""

from dataclasses import replace
from itertools import groupby

from flask import request

from webapp.api import http
from webapp.api.openproject import hal, queries
from webapp.api.openproject.operators import containing, filter_for
from webapp.api.openproject.properties import Property, builtin_property, property_of
from webapp.api.openproject.queries import Criterion, refusal
from webapp.errors import Unfit
from webapp.phrases import quoted
from webapp.schema.builtins import CATEGORY, PROVENANCE, WRITABLE
from webapp.schema.paths import Path
from webapp.services.actor import Actor
from webapp.services.lists.compound_order import find_page
from webapp.services.lists.filter_tree import AnyOf, FilterTree
from webapp.services.lists.filters import NUMBER, Filter, visible_columns
from webapp.services.lists.search import Page, Search
from webapp.store.entities import Worktype

_OF_EVERY_TYPE = {each.name: each for each in map(builtin_property, (*WRITABLE.fields, *PROVENANCE))}
_OF_EVERY_TYPE["id"] = builtin_property(NUMBER)
_ALIASES = {
    "assigned_to": "assignee",
    "assignee_or_group": "assignee",
    "assigneeOrGroup": "assignee",
    "due_date": "dueDate",
    "created_at": "createdAt",
    "updated_at": "updatedAt",
    "subject_or_id": "subjectOrId",
    "typeahead": "subjectOrId",
}
_PLACEMENT = ("type", "project")
_ONLY_OPEN = Criterion("status", "o")


def find_packages(actor: Actor, worktypes: list[Worktype], paging: hal.Paging) -> Page:
    if request.args.get("groupBy") or http.flag_argument("showSums"):
        raise refusal("groupBy and showSums are not served.")
    search = _search(actor, worktypes)
    keys = [(_plain(name), descending) for name, descending in queries.sort_keys()]
    groups: list[list[Worktype]] = []
    if keys and keys[0][0] in _PLACEMENT:
        groups = _groups([each for each in worktypes if each.number in (search.worktypes or ())], *keys.pop(0))
    # No sort after that by id can matter, because ids differ.
    by_id = next((at for at, (name, _) in enumerate(keys) if name == "id"), len(keys))
    properties, tie_break = keys[:by_id], keys[by_id : by_id + 1]
    reverse_ties = bool(properties and tie_break and properties[-1][1] != tie_break[0][1])
    if keys:
        search = _sorted(actor, worktypes, search, properties or tie_break)
    return find_page(actor, search, groups, reverse_ties=reverse_ties, limit=paging.size, offset=paging.skipped)


def _sorted(actor: Actor, worktypes: list[Worktype], search: Search, keys: list[tuple[str, bool]]) -> Search:
    if any(name in _PLACEMENT for name, _ in keys):
        raise refusal("Put type or project first in sortBy, and only one of them.")
    found = [_properties(actor, worktypes, name) for name, _ in keys]
    listed = set(search.worktypes or ())
    if len({frozenset(listed.intersection(worktype.number for worktype in each)) for each in found}) > 1:
        raise refusal("To sort by several properties, list only types that have all of them.")
    first, *further = (
        "-" * descending + next((prop.path for prop in each.values()), NUMBER.key)
        for each, (_, descending) in zip(found, keys, strict=True)
    )
    return replace(search, sort=first, then_sort=further, sort_within=[each.number for each in found[0]])


def _search(actor: Actor, worktypes: list[Worktype]) -> Search:
    among = worktypes
    filters: list[FilterTree] = []
    words: list[str] = []
    on_properties = []
    for criterion in queries.criteria() if "filters" in request.args else [_ONLY_OPEN]:
        name = _plain(criterion.name)
        if name in _PLACEMENT and criterion.operator in ("=", "!"):
            among = [each for each in among if _is_placed(each, name, criterion)]
        # In this spelling, subjectOrId is documented as looking in all text, and programs rely on that.
        elif (name == "search" or criterion.name == "subjectOrId") and criterion.operator == "**":
            words += criterion.values
        elif name == "subjectOrId" and criterion.operator in ("**", "~"):
            filters += [_subject_or_id(text.strip()) for text in criterion.values if text.strip()]
        elif name == "status" and criterion.operator in ("o", "c"):
            filters.append(Filter(CATEGORY.key, "eq" if criterion.operator == "c" else "ne", "closed"))
        else:
            found = _properties(actor, worktypes, name)
            # Another schema may use the same key for a field of its own.
            among = [each for each in among if each in found]
            on_properties.append((criterion, name, found))
    for criterion, name, found in on_properties:
        alike = [found[each] for each in among] or list(found.values()) or [_OF_EVERY_TYPE[name]]
        try:
            filters.append(filter_for(actor, alike, criterion))
        except Unfit as unfit:
            raise refusal(f"The filter on {criterion.name} cannot be used. {unfit.message}") from None
    return Search([each.number for each in among], filters, " ".join(words), NUMBER.key)


def _plain(name: str) -> str:
    """Return a property's name, given any of the spellings that OpenProject accepts for it."""
    if name not in _ALIASES:
        name = name.removesuffix("_id")
    return _ALIASES.get(name, name)


def _subject_or_id(text: str) -> FilterTree:
    number = hal.number_from(text.removeprefix("#"))
    in_subject = containing("name", text)
    return AnyOf((in_subject, Filter(NUMBER.key, "eq", number))) if 0 < number < 2**53 else in_subject


def _is_placed(worktype: Worktype, name: str, criterion: Criterion) -> bool:
    number = worktype.number if name == "type" else worktype.space.number
    return (str(number) in criterion.values) == (criterion.operator == "=")


def _groups(worktypes: list[Worktype], name: str, descending: bool) -> list[list[Worktype]]:
    """OpenProject sorts types by their position, which is their number here, and projects by their name."""

    def rank(worktype: Worktype) -> tuple[str, int]:
        return ("", worktype.number) if name == "type" else (worktype.space.name.casefold(), worktype.space.number)

    return [list(group) for _, group in groupby(sorted(worktypes, key=rank, reverse=descending), key=rank)]


def _properties(actor: Actor, worktypes: list[Worktype], name: str) -> dict[Worktype, Property]:
    if name == "id":
        return dict.fromkeys(worktypes, _OF_EVERY_TYPE[name])
    found = {
        worktype: prop
        for worktype in worktypes
        for path, column in visible_columns(actor, worktype).items()
        if not column.path.column
        and Path(path).is_custom != (name in _OF_EVERY_TYPE)
        and (prop := property_of(worktype, column.field)).name == name
    }
    if not found and name not in _OF_EVERY_TYPE:
        raise refusal(f"There is nothing called {quoted(name)} to filter or sort by in this way.")
    return found
