"""The `filters` argument, and what it does to a short list."""

from collections.abc import Collection, Sequence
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
    """Those of the one filter on `name`, which only takes `=`."""
    found = [each for each in _only(name, *beside) if each.name == name]
    if len(found) > 1 or any(each.operator != "=" for each in found):
        raise refusal(f"Filter by {name} once, with the operator “=”.")
    return list(found[0].values) if found else None


def narrowed(everything: Sequence[_T], beside: Collection[str] = ()) -> list[_T]:
    """By `id` and `name`. The caller sees to the filters `beside` those."""
    wanted = [each for each in _only(*OF_ANY_LIST, *beside) if each.name in OF_ANY_LIST]
    if any(each.operator not in ("=", "!", "~") for each in wanted):
        raise refusal("This list takes the operators =, ! and ~.")
    return [one for one in everything if all(_holds(each, one) for each in wanted)]


def _holds(criterion: Criterion, candidate: Named) -> bool:
    own = str(candidate.number) if criterion.name == "id" else candidate.name.casefold()
    values = [each.casefold() for each in criterion.values]
    if criterion.operator == "~":
        return any(each in own for each in values)
    return (own in values) == (criterion.operator == "=")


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
