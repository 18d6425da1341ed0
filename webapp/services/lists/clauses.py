"""Turns filters into clauses over the value index."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Reader, Shape
from webapp.fields.dates import stamp
from webapp.phrases import listing
from webapp.schema.values import Typed
from webapp.services.actor import Actor
from webapp.services.lists.filter_tree import AllOf, AnyOf, FilterTree
from webapp.services.lists.filters import (
    CATEGORY,
    MAX_LISTED,
    ME,
    OWN_FIELDS,
    RANGES,
    Filter,
    bad_filter,
    columns_at,
    days_from_today,
    holds_one,
    operators_for,
    read_value,
)
from webapp.services.lists.item_sets import item_set, names_set
from webapp.store import query
from webapp.store.entities import Column, Worktype
from webapp.store.query import Clause, Match, Own


def clauses_for(
    actor: Actor, worktypes: Sequence[Worktype], wanted: Sequence[FilterTree], reader: Reader
) -> list[Clause]:
    """Returns clauses that must all hold. An `all` is flattened into them, so that the planner sees its parts."""
    clauses: list[Clause] = []
    for tree in wanted:
        match tree:
            case AllOf(parts) | AnyOf([_] as parts):
                clauses += clauses_for(actor, worktypes, parts, reader)
            case AnyOf(parts):
                branches = (clauses_for(actor, worktypes, [part], reader) for part in parts)
                clauses.append(Clause(tuple(each for branch in branches for each in _alternatives(branch))))
            case Filter():
                clauses.append(clause_for(actor, worktypes, tree, reader))
    return clauses


def _alternatives(branch: list[Clause]) -> tuple[query.Alternative, ...]:
    if len(branch) == 1 and not branch[0].negated:
        return branch[0].alternatives
    return (query.AllOf(tuple(branch)),)


def clause_for(actor: Actor, worktypes: Sequence[Worktype], wanted: Filter, reader: Reader) -> Clause:
    """Over several worktypes, a filter holds for those in which the path and the value mean something."""
    negated = (wanted.operator in ("ne", "empty")) != wanted.negated
    try:
        if wanted.path in OWN_FIELDS:
            return Clause((_own(wanted),), negated)
        if names_set(wanted.path):
            return Clause((Own("number", "in", tuple(item_set(actor, worktypes, wanted).numbers)),), negated)
        if wanted.path == CATEGORY.key:
            return Clause((_in_category(worktypes, wanted),), negated)
        columns = columns_at(actor, worktypes, wanted.path)
        parts = _value_by_value(wanted) if len(columns) > 1 else [wanted]
        matches = [match for part in parts for match in _matches(actor, columns, part, reader)]
    except Unfit as unfit:
        raise bad_filter(f"The filter on {wanted.path} cannot be used. {unfit.message}") from None
    return Clause(_joined(matches), negated)


def _for_actor(actor: Actor, field: Field, wanted: Filter) -> Filter:
    """Replaces `me` and `today` with what they mean for this reader."""

    def resolved(given: Any) -> Any:
        if field.type.links_to == "user" and given == Typed(ME):
            return actor.id or given
        if (days := days_from_today(field, given)) is None:
            return given
        day = datetime.now(actor.zone).date() + timedelta(days)
        return day.isoformat() if field.type.shape is Shape.DATE else stamp(datetime.combine(day, time(), actor.zone))

    if wanted.operator == "in" and isinstance(wanted.value, list):
        return replace(wanted, value=list(map(resolved, wanted.value)))
    return replace(wanted, value=resolved(wanted.value))


def _value_by_value(wanted: Filter) -> list[Filter]:
    """A worktype that lacks one of the listed options may still have the others."""
    if wanted.operator == "in" and isinstance(wanted.value, list) and 0 < len(wanted.value) <= MAX_LISTED:
        return [replace(wanted, value=[each]) for each in wanted.value]
    return [wanted]


def _matches(actor: Actor, columns: list[tuple[Worktype, Column]], wanted: Filter, reader: Reader) -> list[Match]:
    matches, faults = [], []
    for worktype, column in columns:
        try:
            match = _match(column, _for_actor(actor, column.field, wanted), reader)
            matches.append(replace(match, single=holds_one(worktype, column)))
        except Unfit as unfit:
            faults.append(unfit)
    if faults and not matches:
        raise faults[0]
    return matches


def _in_category(worktypes: Sequence[Worktype], wanted: Filter) -> Match:
    if wanted.operator not in ("eq", "ne", "in"):
        raise Unfit("operator", "Write PATH:OP:VALUE, where OP is eq, ne or in.")
    categories = _values(CATEGORY, wanted, Reader())
    keys = [each.id.encode() for one in worktypes for each in one.statuses.values() if each.category in categories]
    return Match(tuple(one.columns["status"].slot for one in worktypes), "in", tuple(keys), single=True)


def _joined(matches: list[Match]) -> tuple[Match, ...]:
    """Merges matches that have the same slots, and then those that ask the same of different slots."""
    by_slot: dict[tuple[int, ...], Match] = {}
    for match in matches:
        earlier = by_slot.get(match.slots)
        by_slot[match.slots] = replace(match, keys=earlier.keys + match.keys) if earlier else match
    slots: dict[Match, tuple[int, ...]] = {}
    for match in by_slot.values():
        question = replace(match, slots=())
        slots[question] = slots.get(question, ()) + match.slots
    return tuple(replace(question, slots=asked) for question, asked in slots.items())


def _own(wanted: Filter) -> Own:
    field = OWN_FIELDS[wanted.path]
    values = _values(field, wanted, Reader())
    comparison = "any" if wanted.operator in ("empty", "notempty") else RANGES.get(wanted.operator, "in")
    return Own("number" if wanted.path == "number" else "id", comparison, tuple(values))


def _match(column: Column, wanted: Filter, reader: Reader) -> Match:
    field, operator = column.field, wanted.operator
    keys = tuple(map(field.type.key, _values(field, wanted, reader)))
    if operator in ("empty", "notempty"):
        return Match(column.all_slots, "any")
    if operator in RANGES and field.options:
        ranking = list(map(field.type.key, field.options_by_key))
        at = ranking.index(keys[0])
        within = {"lt": ranking[:at], "lte": ranking[: at + 1], "gt": ranking[at + 1 :], "gte": ranking[at:]}
        return Match((column.slot,), "in", tuple(within[operator]))
    if operator in ("contains", "starts") and field.type.shape is Shape.TEXT:
        return Match((column.slot,), "contains" if operator == "contains" else "starts", keys)
    return Match((column.slot,), RANGES.get(operator, "in"), keys)


def _values(field: Field, wanted: Filter, reader: Reader) -> list[Any]:
    if wanted.operator not in (operators := operators_for(field)):
        raise Unfit("operator", f"Write PATH:OP:VALUE, where OP is {listing(operators, 'or')}.")
    if wanted.operator in ("empty", "notempty"):
        if isinstance(wanted.value, Typed) and wanted.value.text not in ("", "true"):
            raise Unfit("value", "“empty” and “notempty” take no value. Each is the other's opposite.")
        return []
    given = wanted.value if wanted.operator == "in" else [wanted.value]
    if not isinstance(given, list) or len(given) > MAX_LISTED:
        raise Unfit("list", f"“in” takes a list of at most {MAX_LISTED} values.")
    return [read_value(field, wanted.operator, each, reader) for each in given]
