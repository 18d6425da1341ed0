"""Merging options in a live schema. No item may be left with the old option, so all are changed inside the publish."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import Field, Option
from webapp.phrases import plural, quoted
from webapp.schema.conversion import convert
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.diff import Change, Kind
from webapp.schema.mapping import Document
from webapp.schema.paths import Path
from webapp.services.actor import OPERATOR, Actor, Permission
from webapp.services.design import impact
from webapp.services.design.rewrite_limits import Rewrites, limits_in_words, read_lazily
from webapp.services.events import Cause, Source
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.writer import Writer
from webapp.store import purge
from webapp.store.catalog import catalog
from webapp.store.entities import Schema, Worktype
from webapp.store.records import Action, Edit, Record

EXAMPLES = 3


@dataclass(frozen=True)
class OptionMerge:
    change: Change
    """The removal of the option."""
    heir: Option

    @property
    def field(self) -> Field:
        """The field or column, as it will be."""
        assert self.change.new is not None
        return self.change.new

    def applied(self, values: dict[str, Any]) -> dict[str, Any]:
        field, table, swap = self.field, self.change.table, {self.change.option: self.heir.key}

        def merged(held: dict[str, Any]) -> dict[str, Any]:
            if self.change.option not in field.entries(held.get(field.id)):
                return held
            return held | {field.id: convert(held[field.id], field, field, swaps=swap)}

        if table is None:
            return merged(values)
        return values | {table.id: list(map(merged, values[table.id]))} if values.get(table.id) else values


def merges_in_place(schema: Schema) -> bool:
    return schema.policy is Policy.LIVE and schema.state is not State.DRAFT


def only_merges(mapping: Document, old: Definition, new: Definition) -> bool:
    """Whether all that the mapping does is send removed options to options in use, each within its own field.

    It may repeat a merge that has been made, as a schema file does when it is applied again.
    """
    later = {field.key: field for field in new.listed.values()}

    def merges(key: str, route: Mapping[str, Any]) -> bool:
        field = later.get(key)
        if field is None or field.id not in old.listed or route.keys() != {"options"} or not route["options"]:
            return False
        earlier = old.listed[field.id]
        made = {key for key, heir in route["options"].items() if earlier.option_aliases.get(key) == heir}
        removed = (earlier.options_by_key.keys() | made) - field.options_by_key.keys()
        in_use = {option.key for option in field.options if not option.disabled}
        return route["options"].keys() <= removed and set(route["options"].values()) <= in_use

    return bool(mapping) and all(merges(key, route) for key, route in mapping.items())


def mapping_by_aliases(schema: Schema, proposed: Definition) -> Document | None:
    """A live schema's working copy has no mapping. A removed option is merged into the one that has it as an alias."""
    earlier, mapping = schema.latest.definition.listed if merges_in_place(schema) else {}, {}
    for field in (each for each in proposed.listed.values() if each.id in earlier):
        removed = earlier[field.id].options_by_key.keys() - field.options_by_key.keys()
        heirs = (each for each in field.options if not each.disabled)
        if swaps := {alias: heir.key for heir in heirs for alias in heir.aliases if alias in removed}:
            mapping[field.key] = {"options": swaps}
    return mapping or None


def option_merges(schema: Schema | None, changes: Sequence[Change], mapping: Document) -> list[OptionMerge]:
    """Those that a publish has to carry out. Under `versioned`, an upgrade does that."""
    found = []
    for change in changes if schema and merges_in_place(schema) else ():
        swaps = mapping.get(change.listed.key, {}).get("options", {}) if change.listed else {}
        if change.kind is Kind.OPTION_REMOVED and change.new and change.option in swaps:
            found.append(OptionMerge(change, change.new.options_by_key[swaps[change.option]]))
    return found


def may_merge(actor: Actor, worktype: Worktype, merge: OptionMerge) -> bool:
    role, fields = actor.role_in(worktype.space), filter(None, (merge.change.table, merge.change.old))
    return ItemAccess(actor, worktype).may(Permission.ITEM_EDIT) and all(each.is_editable_by(role) for each in fields)


def items_concerned(schema: Schema, proposed: Definition, merges: Sequence[OptionMerge]) -> dict[int, set[int]]:
    """Items' numbers by their worktype's. The index leaves out the trash, so everything there has to be looked at."""
    found: dict[int, set[int]] = defaultdict(set)
    for merge in merges:
        for worktype, numbers in impact.misfits(OPERATOR, schema, proposed, merge.change).known().items():
            found[worktype.number].update(numbers)
    for worktype in catalog().worktypes_of(schema) if merges else ():
        found[worktype.number].update(purge.trashed_items(worktype))
    return found


def apply_merges(actor: Actor, merges: Sequence[OptionMerge], concerned: Mapping[int, set[int]]) -> None:
    """Once the new options are published, in the same transaction. Raises `Conflict` unless every item can follow."""
    for worktype, held in holders(merges, concerned).items():
        merger = _Merger(actor, catalog().worktypes[worktype], merges)
        merger.merge(held)
        Conflict.raise_if(merger.refusals())


def holders(merges: Sequence[OptionMerge], concerned: Mapping[int, set[int]]) -> dict[int, list[Record]]:
    """The items that a merge changes, by their worktype's number. Raises `Conflict` if they are too many."""
    rewrites, tables = Rewrites(), {each.change.table.id for each in merges if each.change.table}
    found: dict[int, list[Record]] = defaultdict(list)
    for worktype, numbers in concerned.items():
        for record in read_lazily(sorted(numbers)):
            if merge := next((each for each in merges if each.applied(record.values) != record.values), None):
                if not rewrites.admits(record, tables):
                    raise _too_many(merge)
                found[worktype].append(record)
    return found


def _too_many(merge: OptionMerge) -> Conflict:
    message = (
        f"Too many items have an option that would be merged into {quoted(merge.heir.title)}. {limits_in_words()} "
        "Give them the new option with a bulk edit, and then merge. Or keep the old option, and disable it."
    )
    return Conflict(message, [Problem((merge.change.listed or merge.field).key, "too_many_to_merge", message)])


class _Merger:
    """Items in the trash are changed too, or they could not come back."""

    def __init__(self, actor: Actor, worktype: Worktype, merges: Sequence[OptionMerge]) -> None:
        self.writer, self.merges = Writer(actor, worktype, Cause(Source.UPGRADE)), merges
        self.fields = {Path.custom(each.change.listed.key): each.change.listed for each in merges if each.change.listed}
        self.stuck: dict[Path, list[str]] = defaultdict(list)

    def merge(self, batch: Sequence[Record]) -> None:
        edits = [edit for record in batch if (edit := self._edit(record))]
        if not self.stuck:
            self.writer.save(edits)

    def refusals(self) -> Iterator[Problem]:
        for path, reasons in self.stuck.items():
            message = plural(
                len(reasons),
                "{n} item would not fit {title} once the options are merged. {examples}",
                "{n} items would not fit {title} once the options are merged. {examples}",
                title=quoted(self.fields[path].title),
                examples=" ".join(reasons[:EXAMPLES]),
            )
            yield Problem(self.fields[path].key, "conflicts_with_items", message)

    def _edit(self, record: Record) -> Edit | None:
        values = dict(record.values)
        for merge in self.merges:
            values = merge.applied(values)
        if values == record.values:
            return None

        def excused(problem: Problem) -> bool:
            return bool(record.trashed_at) or Path(problem.path).without_row not in self.fields

        try:
            return self.writer.rewrite(Action.UPDATED, record, record.version, values, excused)
        except Invalid as refusal:
            problem = refusal.problems[0]
            self.stuck[Path(problem.path).without_row].append(f"#{record.number}: {problem.message}")
            return None
