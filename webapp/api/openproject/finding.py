"""`filters` and `sortBy` on work packages, as a search."""

from contextlib import suppress
from dataclasses import replace
from datetime import time

from flask import request

from webapp.api import http
from webapp.api.openproject import queries
from webapp.api.openproject.properties import Property, builtin_property, property_of
from webapp.api.openproject.queries import Criterion, refusal
from webapp.api.openproject.values import entry_for, start_of
from webapp.errors import Unfit
from webapp.fields import Shape
from webapp.phrases import quoted
from webapp.schema.builtins import RECORDED, WRITABLE
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.actor import Actor
from webapp.services.lists.filters import CATEGORY, ME, NUMBER, Filter, visible_columns
from webapp.services.lists.search import Search
from webapp.store.entities import Worktype

_OF_EVERY_TYPE = {each.name: each for each in map(builtin_property, (*WRITABLE.fields, *RECORDED))}
_OF_EVERY_TYPE["id"] = builtin_property(NUMBER)
_ALIASES = {"assigned_to": "assignee", "due_date": "dueDate", "created_at": "createdAt", "updated_at": "updatedAt"}
_ONE_VALUE = {"~": "contains", ">=": "gte", "<=": "lte"}
_NO_VALUE = {"*": "notempty", "!*": "empty"}
_BOOLEANS = {"t": "true", "f": "false"}
_ONLY_OPEN = Criterion("status", "o")


def search_of(actor: Actor, worktypes: list[Worktype]) -> Search:
    if request.args.get("groupBy") or http.flag_argument("showSums"):
        raise refusal("groupBy and showSums are not served.")
    among, filters = worktypes, []
    words: list[str] = []
    for criterion in queries.criteria() if "filters" in request.args else [_ONLY_OPEN]:
        name = _plain(criterion.name)
        if name in ("type", "project") and criterion.operator in ("=", "!"):
            among = [each for each in among if _is_placed(each, name, criterion)]
        elif name in ("search", "subjectOrId") and criterion.operator == "**":
            words += criterion.values
        elif name == "status" and criterion.operator in ("o", "c"):
            filters.append(Filter(CATEGORY.key, "eq" if criterion.operator == "c" else "ne", "closed"))
        else:
            found = _properties(actor, worktypes, name)
            # Another schema may use the same key for a field of its own.
            among = [each for each in among if each in found]
            try:
                filters += _filters(actor, list(found.values()) or [_OF_EVERY_TYPE[name]], criterion)
            except Unfit as unfit:
                raise refusal(f"The filter on {criterion.name} cannot be used. {unfit.message}") from None
    return _sorted(actor, worktypes, Search([each.number for each in among], filters, " ".join(words), NUMBER.key))


def _plain(name: str) -> str:
    name = name.removesuffix("_id")
    return _ALIASES.get(name, name)


def _is_placed(worktype: Worktype, name: str, criterion: Criterion) -> bool:
    number = worktype.number if name == "type" else worktype.space.number
    return (str(number) in criterion.values) == (criterion.operator == "=")


def _properties(actor: Actor, worktypes: list[Worktype], name: str) -> dict[Worktype, Property]:
    if name == "id":
        return dict.fromkeys(worktypes, _OF_EVERY_TYPE[name])
    found = {
        worktype: prop
        for worktype in worktypes
        for path, column in visible_columns(actor, worktype).items()
        if Path(path).is_custom != (name in _OF_EVERY_TYPE)
        and (prop := property_of(worktype, column.field)).name == name
    }
    if not found and name not in _OF_EVERY_TYPE:
        raise refusal(f"There is nothing called {quoted(name)} to filter or sort by in this way.")
    return found


def _filters(actor: Actor, alike: list[Property], criterion: Criterion) -> list[Filter]:
    prop, operator, texts = alike[0], criterion.operator, criterion.values
    if operator in _NO_VALUE:
        return [Filter(prop.path, _NO_VALUE[operator])]
    if (operator, len(texts)) in (("<>d", 2), ("=d", 1)) or (
        prop.is_day_of_moment and (operator, len(texts)) == ("=", 1)
    ):
        ends = (("gte", texts[0], time.min), ("lte", texts[-1], time(23, 59, 59, 999_000)))
        return [Filter(prop.path, word, _bound(actor, prop, text, at)) for word, text, at in ends if text]
    values = [_value(actor, alike, text) for text in texts]
    if operator == "=":
        return [Filter(prop.path, "in", values)]
    if operator == "!":
        return [Filter(prop.path, "ne", each) for each in values]
    if operator in _ONE_VALUE and len(values) == 1:
        return [Filter(prop.path, _ONE_VALUE[operator], values[0])]
    raise Unfit("operator", "Use = or ! with any values; ~, >=, <= or =d with one; <>d with two; or * or !*.")


def _bound(actor: Actor, prop: Property, text: str, at: time) -> str:
    is_whole_day = prop.field.type.shape is Shape.DATETIME and "T" not in text
    return start_of(text, actor, at) if is_whole_day else text


def _value(actor: Actor, alike: list[Property], text: str) -> Typed:
    if alike[0].field.type.shape is Shape.BOOLEAN:
        return Typed(_BOOLEANS.get(text, text))
    if not alike[0].collection or (alike[0].field.type.links_to == "user" and text == ME):
        return Typed(text)
    for prop in alike[1:]:
        with suppress(Unfit):
            return Typed(entry_for(actor, prop, text))
    return Typed(entry_for(actor, alike[0], text))


def _sorted(actor: Actor, worktypes: list[Worktype], search: Search) -> Search:
    match queries.json_argument("sortBy"):
        case []:
            return search
        case [[str(name), "asc" | "desc" as way]] | [[str(name), "asc" | "desc" as way], ["id", _]]:
            found = _properties(actor, worktypes, _plain(name))
            path = next((each.path for each in found.values()), NUMBER.key)
            return replace(search, sort="-" * (way == "desc") + path, sort_within=[each.number for each in found])
    raise refusal('Sort by one property, like sortBy=[["subject","asc"]].')
