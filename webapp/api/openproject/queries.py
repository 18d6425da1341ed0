"""Reads the arguments `filters` and `sortBy`, and applies them to short lists, such as that of types."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from flask import request

from webapp import exactjson
from webapp.errors import Malformed
from webapp.phrases import listing, quoted
from webapp.services.lists.filters import MAX_LISTED
from webapp.services.lists.search import MAX_FILTERS
from webapp.services.lookup import Named

OF_ANY_LIST = ("id", "name")

_SORT_KEYS: dict[str, Callable[[Named], Any]] = {
    "id": lambda each: each.number,
    "name": lambda each: each.name.casefold(),
    # Numbers are given out in the order of creation.
    "created_at": lambda each: each.number,
    "createdAt": lambda each: each.number,
}
_FORM = 'Write filters like [{"id":{"operator":"=","values":["1"]}}].'
_T = TypeVar("_T", bound=Named)


@dataclass(frozen=True)
class Criterion:
    name: str
    operator: str
    values: tuple[str, ...] = ()


def refusal(message: str) -> Malformed:
    return Malformed.about("filters", "invalid", message)


def json_argument(name: str) -> list[Any]:
    try:
        sent = exactjson.parse(request.args.get(name) or "[]")
    except Malformed as error:
        raise refusal(f"{name} cannot be read. {error.message}") from None
    if not isinstance(sent, list):
        raise refusal(f"{name} must be a JSON list.")
    return sent


def criteria() -> list[Criterion]:
    sent = json_argument("filters")
    if not all(isinstance(each, dict) for each in sent):
        raise refusal(_FORM)
    if sum(map(len, sent)) > MAX_FILTERS:
        raise refusal(f"Use at most {MAX_FILTERS} filters.")
    return [_criterion(name, rule) for each in sent for name, rule in each.items()]


def wanted_values(name: str, beside: Collection[str] = ()) -> list[str] | None:
    """Return the values of the filter on `name`, which takes only `=`. `beside` names the other allowed filters."""
    found = [each for each in _only(name, *beside) if each.name == name]
    if len(found) > 1 or any(each.operator != "=" for each in found):
        raise refusal(f"Filter by {name} once, with the operator “=”.")
    return list(found[0].values) if found else None


def sort_keys() -> list[tuple[str, bool]]:
    """Return each name in `sortBy`, and whether it sorts in descending order."""
    keys = []
    for each in json_argument("sortBy"):
        match each:
            case [str(name), "asc" | "desc" as direction]:
                keys.append((name, direction == "desc"))
            case _:
                raise refusal('Write sortBy like [["id","asc"]].')
    return keys


def narrowed(everything: Sequence[_T], beside: Collection[str] = ()) -> list[_T]:
    """Filter and sort a list by `id` and `name`. The caller applies the filters that `beside` names."""
    wanted = [each for each in _only(*OF_ANY_LIST, *beside) if each.name in OF_ANY_LIST]
    if any(each.operator not in ("=", "!", "~", "!~") for each in wanted):
        raise refusal("This list takes the operators =, !, ~ and !~.")
    found = [one for one in everything if all(_holds(each, one) for each in wanted)]
    for name, descending in reversed(sort_keys()):
        if name not in _SORT_KEYS:
            raise refusal(f"This list cannot be sorted by {quoted(name)}. Use {listing(_SORT_KEYS, 'or')}.")
        found.sort(key=_SORT_KEYS[name], reverse=descending)
    return found


def _holds(criterion: Criterion, candidate: Named) -> bool:
    own = str(candidate.number) if criterion.name == "id" else candidate.name.casefold()
    values = [each.casefold() for each in criterion.values]
    found = any(each in own for each in values) if criterion.operator.endswith("~") else own in values
    return found != criterion.operator.startswith("!")


def _only(*names: str) -> list[Criterion]:
    found = criteria()
    for each in found:
        if each.name not in names:
            raise refusal(f"There is no filter {quoted(each.name)} here. Use {listing(names, 'or')}.")
    return found


def _criterion(name: str, rule: Any) -> Criterion:
    if not isinstance(rule, dict) or not isinstance(rule.get("operator"), str):
        raise refusal(_FORM)
    values = [] if rule.get("values") is None else rule["values"]
    if not isinstance(values, list) or any(isinstance(each, list | dict) for each in values):
        raise refusal(_FORM)
    if len(values) > MAX_LISTED:
        raise refusal(f"A filter takes at most {MAX_LISTED} values.")
    return Criterion(name, rule["operator"], tuple("" if each is None else str(each) for each in values))
