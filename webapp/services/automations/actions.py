"""One run of one automation. Every write takes the write pipeline, with the permissions of the owner."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import FieldkeepError, Forbidden, Invalid, NotFound, Unfit
from webapp.fields import Field
from webapp.fields.verdicts import Postponed
from webapp.formulas import CalculationError, Formula, Kind
from webapp.phrases import quoted
from webapp.schema import calculation
from webapp.schema.builtins import BY_ID
from webapp.schema.dependencies import Use
from webapp.schema.formula_scope import context_for, kind_of
from webapp.schema.paths import Path
from webapp.schema.related import related_items
from webapp.schema.typed import Typed
from webapp.services.actor import AUTOMATION, Actor, Permission
from webapp.services.automations import earlier_items, messages
from webapp.services.automations.documents import target_of
from webapp.services.automations.names import Names, fields_read, names_of, require_kept_from_others
from webapp.services.automations.rule import Action, Automation, Do
from webapp.services.events import Cause, Source
from webapp.services.inbox.delivery import notify
from webapp.services.structure.lineages import has_earlier_unit
from webapp.services.work import comments, items
from webapp.services.work.directory import Links
from webapp.services.work.duplicates import duplicate_of
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.services.work.writer import ItemInput, Writer
from webapp.store.database import writing
from webapp.store.entities import Worktype
from webapp.store.models.automations import AutomationRow
from webapp.store.outages import outage_behind
from webapp.store.records import Edit, Record

_logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Effect:
    """What one action did."""

    kind: Do
    worktype: Worktype
    edit: Edit | None = None
    """As it was saved, for an action that changed or created an item."""
    people: tuple[str, ...] = ()
    message: str = ""


@dataclass(frozen=True)
class Outcome:
    effects: tuple[Effect, ...] = ()
    failure: str = ""
    """A run that fails has no effects: it is all or nothing."""


class Runner:
    """Runs one automation. It holds the owner's permissions, so it lasts no longer than a transaction."""

    def __init__(
        self, automation: Automation, worktype: Worktype, owner: Actor | None, *, rehearses: bool = False
    ) -> None:
        self.rehearses = rehearses
        self.automation, self.worktype, self.has_owner = automation, worktype, owner is not None
        name, zone = f"{AUTOMATION}{quoted(automation.name)}", SpaceSurroundings(worktype.space).zone
        self.actor = replace(owner or Actor(""), name=name, via=name, zone=zone)
        self.access = ItemAccess(self.actor, worktype)
        self.reader = Links(self.actor, worktype.space).reader

    def run(self, record: Record | None, judged: Mapping[str, Any], chain: tuple[int, ...] = ()) -> Outcome | None:
        """Call this inside a write transaction. Returns None where the values to be `judged` miss the condition."""
        try:
            if not self._applies(record, judged):
                return None
            with writing():
                return Outcome(self._act(record, Cause(Source.AUTOMATION, (*chain, self.automation.number))))
        except Postponed:
            raise
        except FieldkeepError as error:
            if outage_behind(error):
                raise
            return Outcome(failure=error.message)
        except Exception as raised:
            if outage_behind(raised):
                raise
            # A fault in one run must not hold up the queue for ever.
            _logger.exception("Automation %s failed", self.automation.id)
            return Outcome(failure="Something went wrong on the server; its log has the details.")

    def _applies(self, record: Record | None, judged: Mapping[str, Any]) -> bool:
        related_items(self.reader).forget()
        if not self.has_owner:
            raise Forbidden("Its owner has been removed. Turn it off and on again to run it as yourself.")
        if not self.access.may(Permission.ITEM_VIEW):
            raise Forbidden("Its owner may no longer view items in this space.")
        if record and not self.access.sees(record):
            return False
        names, rule = self._names(record), self.automation.rule
        for field_id in rule.on.fields:
            names.field(field_id)
        if not rule.condition:
            return True
        states = [judged]
        # Otherwise a claim that is raised just after it was sent would be approved for its earlier amount.
        if record and any(action.kind is Do.SET and "status" in action.values for action in rule.actions):
            states.append(record.with_recorded)
        try:
            formula = names.compiled(rule.condition)
            read = (self._read_by(rule.condition, formula, each) for each in states)
            return all(formula.evaluate(context_for(each, self.reader)) for each in read)
        except CalculationError as error:
            raise Invalid(f"The condition cannot be worked out. {error}") from None

    def _names(self, record: Record | None) -> Names:
        return names_of(self.worktype, self.access.role, record.version if record else None)

    def _read_by(self, stored: str, formula: Formula, held: Mapping[str, Any]) -> Mapping[str, Any]:
        named = {Use(each.choice.owner, each.key) for each in formula.options}
        return earlier_items.for_formula(self.worktype, held, set(fields_read(stored)), named, self.reader)

    def _values(self, record: Record | None, field_ids: Iterable[str]) -> dict[str, Any]:
        held = record.with_recorded if record else {}
        return earlier_items.with_later_fields(self.worktype, held, field_ids, self.reader)

    def _message(self, action: Action, record: Record | None, *, markdown: bool = False) -> str:
        if record:
            values = self._values(record, messages.fields_read(action.message))
            record = replace(record, values=values)
        return messages.filled(action.message, self._names(record), record, self.reader, markdown=markdown)

    def _act(self, record: Record | None, cause: Cause) -> tuple[Effect, ...]:
        effects = []
        for position, action in enumerate(self.automation.rule.actions):
            if action.kind is Do.CREATE:
                effect = self._create(action, record, cause)
            elif action.kind is Do.NOTIFY:
                effect = self._notify(action, record)
            elif record is None:
                raise Invalid("There is no item to work on.")
            elif action.kind is Do.COMMENT:
                text = self._message(action, record, markdown=True)
                comments.add_comment(self.actor, record.number, text, cause=cause)
                effect = Effect(Do.COMMENT, self.worktype, message=text)
            else:
                effect = self._change(action, position, record, cause)
            if effect.edit and effect.worktype is self.worktype and (record is None or action.kind is not Do.CREATE):
                record = effect.edit.after
            effects.append(effect)
        return tuple(effects)

    def _change(self, action: Action, position: int, record: Record, cause: Cause) -> Effect:
        self.actor.require(Permission.ITEM_EDIT, self.worktype.space)
        names = self._names(record)
        values = self._calculated(action, names, record)
        if action.kind is Do.ASSIGN:
            person = self._next_in_turn(action, str(position))
            values[action.fields[0]] = [person] if names.field(action.fields[0]).is_list else person
        writer = Writer(self.actor, self.worktype, cause)
        try:
            edit = writer.update(record, _input(names, record.version, values))
        except Invalid as refusal:
            raise _with_titles(refusal, self.worktype, record.version) from None
        return Effect(action.kind, self.worktype, edit and replace(edit, after=writer.save([edit])[0]))

    def _create(self, action: Action, record: Record | None, cause: Cause) -> Effect:
        if (target := target_of(action, self.worktype)) is None:
            raise NotFound("The worktype in which it creates items has been deleted.")
        self.actor.require(Permission.ITEM_ADD, target.space)
        theirs = names_of(target, self.actor.role_in(target.space))
        values = self._copied(action.model, target) if action.model else {}
        values |= self._calculated(action, theirs, record)
        if record:
            values |= {each: [record.id] if theirs.field(each).is_list else record.id for each in action.fields}
        writer = Writer(self.actor, target, cause)
        try:
            edit = writer.create(replace(_input(theirs, target.version, values), drop_hidden=bool(action.model)))
        except Invalid as refusal:
            raise _with_titles(refusal, target, target.version) from None
        if self.rehearses and (record or action is self.automation.rule.actions[-1]):
            # No later action needs the new item, and on PostgreSQL a rollback would not give its number back.
            return Effect(Do.CREATE, target, edit)
        return Effect(Do.CREATE, target, replace(edit, after=writer.save([edit])[0]))

    def _copied(self, model: str, target: Worktype) -> dict[str, Any]:
        try:
            copy = duplicate_of(self.actor, items.get_item(self.actor, model))
        except NotFound:
            raise NotFound("Its model item is in the trash, or its owner may no longer see it.") from None
        by_key = target.definition(target.version).by_key
        fields = ((by_key[Path(p).key] if Path(p).is_custom else BY_ID[p], v) for p, v in copy.values.items())
        return {field.id: _as_sent(field, value) for field, value in fields}

    def _notify(self, action: Action, record: Record | None) -> Effect:
        names, values = self._names(record), self._values(record, action.fields)
        named = (person for each in action.fields for person in names.field(each).entries(values.get(each)))
        people = tuple(dict.fromkeys([*named, *action.people]))
        text = self._message(action, record)
        notify(people, messages.pieces(action.message), sender=self.actor.name, item=record)
        return Effect(Do.NOTIFY, self.worktype, people=people, message=text)

    def _calculated(self, action: Action, targets: Names, record: Record | None) -> dict[str, Any]:
        related_items(self.reader).forget()  # An earlier action can have changed them.
        values = {}
        for field_id, text in action.values.items():
            field = targets.field(field_id)
            try:
                formula = self._names(record).compiled(text, field)
                require_kept_from_others(self.worktype, text, targets.worktype, field)
                is_typed = formula.type.kind is Kind.TEXT and kind_of(field) not in (Kind.TEXT, Kind.CHOICE)
                target = BY_ID["name"] if is_typed else field
                held = self._read_by(text, formula, record.with_recorded if record else {})
                value = calculation.value_for(target, formula, held, self.reader)
            except Unfit as unfit:
                raise Invalid(f"{field.title}: {unfit.message}") from None
            values[field_id] = Typed(value) if is_typed and value else value
        return values

    def _next_in_turn(self, action: Action, position: str) -> str:
        """Passes over those who have left the space."""
        number = self.automation.number
        turns = AutomationRow.select(AutomationRow.turns).where(AutomationRow.number == number).get().turns
        start = action.people.index(turns[position]) + 1 if turns.get(position) in action.people else 0
        for person in (*action.people[start:], *action.people[:start]):
            if (link := self.reader.link("user", person)) and not link.gone:
                AutomationRow.set_by_id(number, {"turns": turns | {position: person}})
                return person
        raise Invalid("None of the people whom it assigns in turn is still in this space.")


def _as_sent(field: Field, value: Any) -> Any:
    """A table's rows are stored by column id, and sent by key."""
    if not (field.columns and value):
        return value
    return [{each.key: row[each.id] for each in field.columns if each.id in row} for row in value]


def _input(names: Names, version: int | None, values: dict[str, Any]) -> ItemInput:
    """Takes values by field id. An item knows each field by the key that its own version gives it."""
    own = names.worktype.definition(version).by_id
    for field_id in values.keys() - own.keys() - BY_ID.keys():
        raise Invalid(f"The item is on version {version}, which has no field {quoted(names.field(field_id).title)}.")
    for field_id in (each for each, value in values.items() if value is not None):
        if has_earlier_unit(names.worktype, version, field_id):
            raise earlier_items.earlier_unit_refusal(names.worktype, version, field_id)
    custom = {own[field_id].key: value for field_id, value in values.items() if field_id in own}
    return ItemInput({field_id: value for field_id, value in values.items() if field_id in BY_ID}, custom)


def _with_titles(refusal: Invalid, worktype: Worktype, version: int | None) -> Invalid:
    titles: dict[str, str] = {Path.custom(field.key): field.title for field in worktype.definition(version).fields}
    titles |= {field.key: field.title for field in BY_ID.values()}
    places = ((titles.get(Path(each.path).field), each.message) for each in refusal.problems[:5])
    sentences = (f"{title}: {text}" if title and quoted(title) not in text else text for title, text in places)
    return Invalid(" ".join(sentences) or refusal.message)
