"""The one way in for items: forms, APIs, imports, bulk edits and upgrades all check and save through a `Writer`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from typing import Any

from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import Field, is_empty
from webapp.phrases import listing, quoted
from webapp.schema.conditions import FieldState
from webapp.schema.definition import Definition, State
from webapp.schema.values import Checked, Typed, check_stored, check_write
from webapp.services.actor import Actor
from webapp.services.outgoing import events
from webapp.services.work.directory import Links
from webapp.store import files, index, records
from webapp.store.entities import Worktype
from webapp.store.models.base import now
from webapp.store.records import Action, Edit, Origin, Record


@dataclass(frozen=True)
class ItemInput:
    """A value is JSON, or `Typed` text. What is not sent is left alone."""

    builtins: Mapping[str, Any] = attribute(default_factory=dict)
    """`name`, `description`, `status`, `assignee`, `priority`, `due`, `workbin`."""
    values: Mapping[str, Any] = attribute(default_factory=dict)
    """By field key."""
    extras: Mapping[str, Any] = attribute(default_factory=dict)
    """Merged by vendor."""
    revision: int | None = None
    """The revision that the writer started from."""
    drop_hidden: bool = False
    repeatable: bool = True
    """Whether a field that was changed since `revision` to the very value sent is no conflict, as in a double click."""


@dataclass(frozen=True)
class Trial:
    """What a write would come to."""

    definition: Definition
    """The custom fields that it was held to."""
    values: dict[str, Any]
    """Built-in and custom, by field id."""
    states: dict[str, FieldState]
    problems: list[Problem]


class Writer:
    """Prepares edits to one worktype's items, then saves them. The caller checks the permission and holds the
    transaction. Edits that are prepared and never saved make a dry run: they still count against each other."""

    def __init__(self, actor: Actor, worktype: Worktype) -> None:
        self.actor = actor
        self.worktype = worktype
        self.role = actor.role_in(worktype.space)
        self.links = Links(actor, worktype.space)
        self.reader = self.links.reader
        self._claimed: set[index.Entry] = set()
        self._released: set[tuple[index.Entry, int]] = set()

    def trial(self, record: Record | None, sent: ItemInput) -> Trial:
        held = record.values if record else None
        own = check_write(self.worktype.builtins, held, self._builtins(record, sent), reader=self.reader, prefix="")
        definition = self.worktype.definition(record.version if record else self.worktype.version)
        if record and record.trashed_at:
            definition = self._correctable(record)
        if refusal := self._why_no_values(record):
            filled = any(not is_empty(v.text if isinstance(v, Typed) else v) for v in sent.values.values())
            custom = Checked({}, {}, [refusal] if filled else [])
        else:
            self.links.preload_sent(definition, sent.values)
            custom = check_write(
                definition, held, sent.values, role=self.role, reader=self.reader, drop_hidden=sent.drop_hidden
            )
        values = own.values | custom.values
        problems = [*own.problems, *custom.problems]
        faulty = {problem.path for problem in problems}
        further = (*self._bad_transition(record, values), *self._duplicates(definition, record, values, held or {}))
        return Trial(
            definition, values, own.states | custom.states, problems + [p for p in further if p.path not in faulty]
        )

    def create(self, sent: ItemInput, once: str | None = None) -> Edit:
        self.require_open()
        trial = self.trial(None, sent)
        Invalid.raise_if(trial.problems)
        return self._prepared(self._creation(now(), self.worktype.version, trial.values, {**sent.extras}, once))

    def create_like(self, model: Edit, documents: Iterable[dict[str, Any]]) -> list[Edit]:
        """Items that differ from one that `create` made only in values that have passed `check_new_value`."""
        at, version = model.after.created_at, model.after.version
        return [self._creation(at, version, values, {}, None) for values in documents]

    def update(self, record: Record, sent: ItemInput) -> Edit | None:
        """None where nothing would change."""
        trial = self.trial(record, sent)
        if sent.revision is not None and sent.revision != record.revision:
            Conflict.raise_if(self._clashes(record, sent, trial.values))
        Invalid.raise_if(trial.problems)
        edit = self._edit(Action.UPDATED, record, values=trial.values, extras=record.extras | dict(sent.extras))
        return self._prepared(edit) if edit.changed or edit.after.extras != record.extras else None

    def trash(self, record: Record, action: Action = Action.TRASHED) -> Edit:
        return self._prepared(self._edit(action, record, trashed_at=now()))

    def restore(self, record: Record, sent: ItemInput | None = None, action: Action = Action.RESTORED) -> Edit:
        """Take an item out of the trash, with whatever corrections it needs to fit again."""
        trial = self.trial(record, sent or ItemInput())
        faulty = {problem.path for problem in trial.problems}
        misfits = [each for each in self.misfits(record, record.version, trial.values) if each.path not in faulty]
        Invalid.raise_if([*trial.problems, *misfits])
        return self._prepared(self._edit(action, record, values=trial.values, trashed_at=None))

    def rewrite(self, action: Action, record: Record, version: int | None, values: dict[str, Any]) -> Edit:
        """Give an item these very values, by field id, for an upgrade or an undo. Ask `misfits` first."""
        return self._prepared(self._edit(action, record, version=version, values=values))

    def misfits(self, record: Record, version: int | None, values: dict[str, Any]) -> list[Problem]:
        """Why the item could not stand on this version with these values, judged on every rule."""
        definition = self.worktype.definition(version)
        gone = [
            Problem(field.key, "option", f"Its {field.title.lower()} no longer exists. Choose another.")
            for field in self.worktype.builtins.fields
            if field.options and values.get(field.id) not in field.options_by_key
        ]
        held = {} if record.trashed_at else record.values
        found = [*check_stored(definition, values), *self._duplicates(definition, record, values, held)]
        seen = [each for each in found if definition.by_key[each.field].is_visible_to(self.role)]
        if any(each.code != "required" for each in found if each not in seen):
            seen.append(
                Problem("", "forbidden", "Something that your role may not see does not fit. Ask an administrator.")
            )
        return gone + seen

    def save(self, edits: Sequence[Edit], job: int | None = None) -> list[Record]:
        saved = records.save(self.worktype, edits, Origin(self.actor.number, self.actor.via, job)) if edits else []
        files.note_uses(self.worktype, saved)
        events.items_saved(self.actor, self.worktype, edits, saved)
        self._claimed.clear()
        self._released.clear()
        return saved

    def require_open(self) -> None:
        """Refuse where the worktype takes no new items."""
        schema = self.worktype.schema
        if schema and schema.state is not State.ACTIVE:
            state = "a draft" if schema.state is State.DRAFT else "inactive"
            message = f"The schema {quoted(schema.name)} is {state}, so it takes no new items. Make it active first."
            raise Conflict.about("worktype", f"schema_{schema.state}", message)

    def takes_values(self) -> bool:
        """Whether a new item may have custom values: both its version and the latest must be enabled."""
        schema = self.worktype.schema
        return bool(
            schema and schema.latest.definition.enabled and self.worktype.definition(self.worktype.version).enabled
        )

    def _creation(
        self, at: str, version: int | None, values: dict[str, Any], extras: dict[str, Any], once: str | None
    ) -> Edit:
        by = self.actor.id
        record = Record(0, "", self.worktype.number, version, 1, at, by, at, by, None, {}, extras, values)
        return Edit(Action.CREATED, None, record, tuple(values), once)

    def _correctable(self, record: Record) -> Definition:
        """A locked value that no longer fits is unlocked, or the item could never leave the trash."""
        definition = self.worktype.definition(record.version)
        stuck = {problem.path for problem in self.misfits(record, record.version, record.values)}

        def unlocked(field: Field) -> Field:
            when = tuple(replace(condition, readonly=False) for condition in field.when)
            return replace(field, final=False, readonly=False, when=when)

        fields = (unlocked(field) if f"values.{field.key}" in stuck else field for field in definition.fields)
        return replace(definition, fields=tuple(fields))

    def _why_no_values(self, record: Record | None) -> Problem | None:
        if not (record.version if record else self.worktype.version):
            whose = "This item was created with" if record else "This worktype has"
            return Problem("values", "no_schema", f"{whose} no schema, so it takes no values.")
        if record is None and not self.takes_values():
            return Problem("values", "schema_disabled", "The schema is disabled, so a new item takes no values.")
        return None

    def _builtins(self, record: Record | None, sent: ItemInput) -> dict[str, Any]:
        given = dict(sent.builtins)
        for key in ("status", "workbin"):
            if isinstance(given.get(key), str) and given[key]:
                given[key] = Typed(given[key])  # so that a name serves as well as an id
            elif record is None and key in given and is_empty(given[key]):
                del given[key]
        return given

    def _bad_transition(self, record: Record | None, values: dict[str, Any]) -> Iterator[Problem]:
        statuses = self.worktype.statuses
        source = statuses.get(record.values["status"]) if record else None
        if source and not source.leads_to(values.get("status", source.id)):
            allowed = listing((quoted(statuses[each].name) for each in source.destinations), "or")
            yield Problem("status", "transition", f"From {quoted(source.name)} an item can only move to {allowed}.")

    def _unique_entries(self, definition: Definition, values: Mapping[str, Any]) -> Iterator[tuple[Field, index.Entry]]:
        for field in definition.unique_fields:
            for key in field.keys(values.get(field.id)):
                yield field, (self.worktype.slots[field.id, field.type.name], key)

    def _duplicates(
        self, definition: Definition, record: Record | None, values: dict[str, Any], held: Mapping[str, Any]
    ) -> Iterator[Problem]:
        """Duplicates that were there before stay."""
        if not definition.unique_fields:
            return
        before = {
            entry
            for _, entry in self._unique_entries(self.worktype.definition(record.version if record else None), held)
        }
        fresh = [(field, entry) for field, entry in self._unique_entries(definition, values) if entry not in before]
        for (field, entry), held_by in zip(fresh, index.holders_of_each([entry for _, entry in fresh]), strict=True):
            path = f"values.{field.key}"
            holders = [number for number in held_by if (entry, number) not in self._released]
            if holders:
                message = f"Item #{holders[0]} already has this value. Enter another."
                yield Problem(field.key, "unique", message, path, {"item": holders[0]})
            elif entry in self._claimed:
                yield Problem(field.key, "unique", "Another item in this batch has this value. Enter another.", path)

    def _clashes(self, record: Record, sent: ItemInput, values: dict[str, Any]) -> Iterator[Problem]:
        """Fields that someone else has changed since the writer's starting point, and that the writer would replace."""
        if not 0 < (start := sent.revision or 0) < record.revision:
            yield Problem("revision", "stale", f"The item has no revision {start}. It is at {record.revision}.")
            return
        custom = self.worktype.definition(record.version, self.role)
        for definition, given, prefix in (
            (self.worktype.builtins, sent.builtins, ""),
            (custom, sent.values, "values."),
        ):
            for field in definition.fields:
                theirs, yours = record.values.get(field.id), values.get(field.id)
                overtaken = field.key in given and record.stamps.get(field.id, 0) > start
                if overtaken and not (sent.repeatable and field.same(theirs, yours)):
                    shown = [
                        quoted(field.show(v, self.reader), 200) if v is not None else "empty" for v in (theirs, yours)
                    ]
                    message = f"Someone else changed this to {shown[0]} while you were changing it to {shown[1]}."
                    details = {"current": theirs, "yours": yours, "revision": record.revision}
                    yield Problem(field.key, "conflict", message, prefix + field.key, details)

    def _edit(self, action: Action, record: Record, **changes: Any) -> Edit:
        after = replace(record, revision=record.revision + 1, updated_at=now(), updated_by=self.actor.id, **changes)
        fields = self.worktype.builtins.by_id | self.worktype.definition(after.version).by_id
        old, new = record.values, after.values
        # A document can still hold the value of a purged field, until the purge reaches it.
        known = fields | self.worktype.definition(record.version).by_id
        changed = tuple(
            each
            for each in old | new
            if each in known and (each not in old or each not in new or not fields[each].same(old[each], new[each]))
        )
        return Edit(
            action, record, replace(after, stamps=record.stamps | dict.fromkeys(changed, after.revision)), changed
        )

    def _prepared(self, edit: Edit) -> Edit:
        def unique_in(record: Record | None) -> set[index.Entry]:
            if record is None or record.trashed_at:
                return set()
            return {entry for _, entry in self._unique_entries(self.worktype.definition(record.version), record.values)}

        if self.worktype.definition(edit.after.version).unique_fields or edit.before:
            before, after = unique_in(edit.before), unique_in(edit.after)
            self._claimed |= after - before
            self._released |= {(entry, edit.after.number) for entry in before - after}
        return edit
