"""Turns filters into clauses over the value index."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from pyroaring import BitMap

from webapp import clock
from webapp.errors import Unfit
from webapp.fields import Field, Reader, Shape
from webapp.fields.dates import stamp
from webapp.phrases import listing
from webapp.schema.builtins import CATEGORY
from webapp.schema.values import Typed
from webapp.services.actor import Actor
from webapp.services.lists.column_values import Columns, ColumnValues
from webapp.services.lists.filter_tree import AllOf, AnyOf, FilterTree
from webapp.services.lists.filters import (
    MAX_LISTED,
    ME,
    OWN_FIELDS,
    RANGES,
    Filter,
    bad_filter,
    days_from_today,
    operators_for,
    read_value,
)
from webapp.services.lists.item_sets import item_set, names_set
from webapp.services.lists.whole_days import over_whole_days
from webapp.services.work import senders
from webapp.store import query
from webapp.store.entities import Worktype
from webapp.store.index.texts import Contains
from webapp.store.query import Clause, Known, Match, Own


class Compiler:
    """A filter cannot judge a stranded value. It counts as not met, or if `hopeful` as met.

    The items that only the hopeful reading finds are the ones that a list leaves out.
    """

    def __init__(self, columns: Columns, *, hopeful: bool = False) -> None:
        self._columns, self._hopeful = columns, hopeful
        self.stranding: list[ColumnValues] = []
        """The columns with stranded values that the filters so far have compared."""

    def clauses(self, wanted: Sequence[FilterTree]) -> list[Clause]:
        """Returns clauses that must all hold. An `all` is flattened into them, so that the planner sees its parts."""
        clauses: list[Clause] = []
        for tree in wanted:
            match tree:
                case AllOf(parts) | AnyOf([_] as parts):
                    clauses += self.clauses(parts)
                case AnyOf(parts):
                    clauses.append(Clause(tuple(each for part in parts for each in _either(self.clauses([part])))))
                case Filter():
                    try:
                        clauses += self._of_filter(tree)
                    except Unfit as unfit:
                        raise bad_filter(f"The filter on {tree.path} cannot be used. {unfit.message}") from None
        return clauses

    def _of_filter(self, wanted: Filter) -> list[Clause]:
        """Over several worktypes, a filter holds for those in which the path and the value mean something."""
        actor, worktypes = self._columns.actor, self._columns.worktypes
        negated = (wanted.operator in ("ne", "empty")) != wanted.negated
        if wanted.path in OWN_FIELDS:
            return [Clause((_own(wanted),), negated)]
        if names_set(wanted.path):
            return [Clause((Own("number", "in", tuple(item_set(actor, worktypes, wanted).numbers)),), negated)]
        if wanted.path == CATEGORY.key:
            return [Clause((_in_category(worktypes, wanted),), negated)]
        found = self._columns.at(wanted.path)
        if found and all(each.field.type.shape is Shape.DATETIME for each in found):
            exact = over_whole_days(found[0].field, wanted, actor.zone)
            if exact is not wanted:
                return self.clauses([exact])
        parts = _value_by_value(wanted) if len(found) > 1 else [wanted]
        matches = [pair for part in parts for pair in self._matches(found, part)]
        indexed: tuple[query.Alternative, ...] = _joined([match for _, match in matches])
        if misindexed := BitMap.union(BitMap(), *(each.misindexed for each in found)):
            indexed = (query.AllOf((Clause(indexed), Clause((Known(misindexed),), negated=True))),)
        if wanted.operator in ("empty", "notempty"):
            gained = BitMap.union(BitMap(), *(each.gained for each in found))
            return [Clause((*indexed, Known(gained)) if gained else indexed, negated)]
        converted = BitMap.union(BitMap(), *(each.converted_meeting(match) for each, match in matches))
        return self._with_stranded(Clause((*indexed, Known(converted)) if converted else indexed, negated), found)

    def _matches(self, found: list[ColumnValues], wanted: Filter) -> list[tuple[ColumnValues, Match | Contains]]:
        matches, faults = [], []
        for each in found:
            for alias in each.field.option_aliases.keys() & wanted.texts if each.field.option_aliases else ():
                senders.note_key(self._columns.actor, each.worktype.schema, each.field, option=alias)
            try:
                own = _for_actor(self._columns.actor, each.field, wanted)
                matches.append((each, _match(each, own, self._columns.reader)))
            except Unfit as unfit:
                faults.append(unfit)
        if faults and not matches:
            raise faults[0]
        return matches

    def _with_stranded(self, clause: Clause, found: list[ColumnValues]) -> list[Clause]:
        if not (concerned := [each for each in found if each.stranded]):
            return [clause]
        self.stranding += concerned
        stranded = Known(BitMap.union(BitMap(), *(each.stranded for each in concerned)))
        if self._hopeful:
            return [Clause((*_either([clause]), stranded))]
        return [clause, Clause((stranded,), negated=True)]


def _either(branch: list[Clause]) -> tuple[query.Alternative, ...]:
    """Returns alternatives of which one is met just when all of the clauses are."""
    if len(branch) == 1 and not branch[0].negated:
        return branch[0].alternatives
    return (query.AllOf(tuple(branch)),)


def _for_actor(actor: Actor, field: Field, wanted: Filter) -> Filter:
    """Replaces `me` and `today` with what they mean for this reader."""

    def resolved(given: Any) -> Any:
        if field.type.links_to == "user" and given == Typed(ME):
            return actor.id or given
        if (days := days_from_today(field, given)) is None:
            return given
        day = clock.now().astimezone(actor.zone).date() + timedelta(days)
        return day.isoformat() if field.type.shape is Shape.DATE else stamp(datetime.combine(day, time(), actor.zone))

    if wanted.operator == "in" and isinstance(wanted.value, list):
        return replace(wanted, value=list(map(resolved, wanted.value)))
    return replace(wanted, value=resolved(wanted.value))


def _value_by_value(wanted: Filter) -> list[Filter]:
    """A worktype that lacks one of the listed options may still have the others."""
    if wanted.operator == "in" and isinstance(wanted.value, list) and 0 < len(wanted.value) <= MAX_LISTED:
        return [replace(wanted, value=[each]) for each in wanted.value]
    return [wanted]


def _in_category(worktypes: Sequence[Worktype], wanted: Filter) -> Match:
    if wanted.operator not in ("eq", "ne", "in"):
        raise Unfit("operator", "Write PATH:OP:VALUE, where OP is eq, ne or in.")
    categories = _values(CATEGORY, wanted, Reader())
    keys = [each.id.encode() for one in worktypes for each in one.statuses.values() if each.category in categories]
    return Match(tuple(one.columns["status"].slot for one in worktypes), "in", tuple(keys), single=True)


def _joined(tests: list[Match | Contains]) -> tuple[Match | Contains, ...]:
    """Merges matches that have the same slots, and then the tests that ask the same of different slots."""
    by_slot: dict[tuple[int, ...], Match | Contains] = {}
    for test in tests:
        earlier = by_slot.get(test.slots)
        if isinstance(test, Match) and isinstance(earlier, Match):
            test = replace(test, keys=earlier.keys + test.keys)
        by_slot[test.slots] = test
    slots: dict[Match | Contains, tuple[int, ...]] = {}
    for test in by_slot.values():
        question = replace(test, slots=())
        slots[question] = slots.get(question, ()) + test.slots
    return tuple(replace(question, slots=asked) for question, asked in slots.items())


def _own(wanted: Filter) -> Own:
    field = OWN_FIELDS[wanted.path]
    values = _values(field, wanted, Reader())
    comparison = "any" if wanted.operator in ("empty", "notempty") else RANGES.get(wanted.operator, "in")
    return Own("number" if wanted.path == "number" else "id", comparison, tuple(values))


def _match(values: ColumnValues, wanted: Filter, reader: Reader) -> Match | Contains:
    field, operator = values.field, wanted.operator
    given = _values(field, wanted, reader)
    if operator in ("contains", "starts") and field.type.shape is Shape.TEXT:
        keeps_case = field.type.key("a") != field.type.key("A")
        return Contains(values.slots, given[0], at_start=operator == "starts", keeps_case=keeps_case)
    if field.option_aliases and operator not in RANGES:
        # Items of earlier versions hold an option under its former keys.
        given += [alias for alias, key in field.option_aliases.items() if key in given]
    keys = tuple(map(field.type.key, given))
    if operator in ("empty", "notempty"):
        return Match(values.column.all_slots, "any", single=values.single)
    if operator in RANGES and field.options:
        ranking = list(map(field.type.key, field.options_by_key))
        at = ranking.index(keys[0])
        within = {"lt": ranking[:at], "lte": ranking[: at + 1], "gt": ranking[at + 1 :], "gte": ranking[at:]}
        return Match(values.slots, "in", tuple(within[operator]), values.single)
    return Match(values.slots, RANGES.get(operator, "in"), keys, values.single)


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
