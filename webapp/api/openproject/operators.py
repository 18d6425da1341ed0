"""Translates one of OpenProject's filter operators, on one property, into filters."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta

from webapp.api.openproject.properties import Property
from webapp.api.openproject.queries import Criterion
from webapp.api.openproject.values import entry_for, start_of, statuses_named_like
from webapp.errors import Unfit
from webapp.fields import Shape
from webapp.phrases import listing
from webapp.schema.values import Typed
from webapp.services.actor import Actor
from webapp.services.lists.filter_tree import AllOf, AnyOf, FilterTree
from webapp.services.lists.filters import ME, Filter

_COMPARISONS = {">=": "gte", "<=": "lte"}
_NO_VALUE = {"*": "notempty", "!*": "empty"}
_BOOLEANS = {"t": "true", "f": "false"}
_RELATIVE = ("t", "w", "t-", "t+", "<t+", ">t+", ">t-", "<t-")
_END_OF_DAY = time(23, 59, 59, 999_000)


def filter_for(actor: Actor, alike: list[Property], criterion: Criterion) -> FilterTree:
    """`alike` holds the property as each of the listed worktypes has it."""
    prop, operator, texts = alike[0], criterion.operator, criterion.values
    if operator in _NO_VALUE:
        return Filter(prop.path, _NO_VALUE[operator])
    if operator in _RELATIVE and prop.field.type.shape in (Shape.DATE, Shape.DATETIME):
        return _between(actor, prop, *_relative_days(actor, criterion))
    if (operator, len(texts)) in (("<>d", 2), ("=d", 1)) or (
        prop.is_day_of_moment and (operator, len(texts)) == ("=", 1)
    ):
        return _between(actor, prop, texts[0], texts[-1])
    if operator in ("~", "!~") and texts and prop.field.type.shape is Shape.TEXT:
        return containing(prop.path, " ".join(texts), negated=operator == "!~")
    meanings = [_values(actor, alike, text) for text in texts]
    values = [value for each in meanings for value in each]
    if operator in ("=", "!"):
        return Filter(prop.path, "in", values, negated=operator == "!")
    if operator == "&=":
        return AllOf(tuple(Filter(prop.path, "in", each) for each in meanings))
    if operator in ("~", "!~") and len(texts) == 1 and values:
        return Filter(prop.path, "contains", values[0], negated=operator == "!~")
    if operator in _COMPARISONS and len(texts) == 1 and values:
        return Filter(prop.path, _COMPARISONS[operator], values[0])
    for_dates = listing(("=d", "<>d", *_RELATIVE))
    raise Unfit(
        "operator", f"Use =, &=, !, ~ or !~ with values; >= or <= with one; or * or !*. Dates take {for_dates}."
    )


def containing(path: str, text: str, *, negated: bool = False) -> FilterTree:
    """Match a text that has every one of the words or, if `negated`, lacks one."""
    parts = tuple(Filter(path, "contains", Typed(word), negated=negated) for word in text.split() or [text])
    return AnyOf(parts) if negated else AllOf(parts)


def _relative_days(actor: Actor, criterion: Criterion) -> tuple[str, str]:
    """Return the first and the last day of the period in the actor's time zone. An open end is empty."""
    today = datetime.now(actor.zone).date()
    ends: tuple[int | None, int | None]
    if criterion.operator in ("t", "w"):
        ends = (0, 0) if criterion.operator == "t" else (-today.weekday(), 6 - today.weekday())
    elif len(criterion.values) == 1 and re.fullmatch("[0-9]{1,5}", criterion.values[0]):
        n = int(criterion.values[0])
        periods = {"t-": (-n, -n), "t+": (n, n), "<t+": (0, n), ">t+": (n, None), ">t-": (-n, 0), "<t-": (None, -n)}
        ends = periods[criterion.operator]
    else:
        raise Unfit("value", "Give one whole number of days, from 0 to 99999.")
    first, last = ("" if days is None else (today + timedelta(days)).isoformat() for days in ends)
    return first, last


def _between(actor: Actor, prop: Property, first: str, last: str) -> FilterTree:
    def bound(text: str, at: time) -> str:
        is_whole_day = prop.field.type.shape is Shape.DATETIME and "T" not in text
        return start_of(text, actor, at) if is_whole_day else text

    ends = (("gte", first, time.min), ("lte", last, _END_OF_DAY))
    return AllOf(tuple(Filter(prop.path, word, bound(text, at)) for word, text, at in ends if text))


def _values(actor: Actor, alike: list[Property], text: str) -> list[Typed]:
    """Return what one value stands for. A status stands for that of its name in each worktype."""
    prop = alike[0]
    if prop.field.type.shape is Shape.BOOLEAN:
        return [Typed(_BOOLEANS.get(text, text))]
    if not prop.collection or (prop.field.type.links_to == "user" and text == ME):
        return [Typed(text)]
    if prop.type == "Status" and (namesakes := statuses_named_like(actor, text)):
        return [Typed(key) for each in alike for key in each.numbers if key in namesakes]
    for other in alike[1:]:
        with suppress(Unfit):
            return [Typed(entry_for(actor, other, text))]
    return [Typed(entry_for(actor, prop, text))]
