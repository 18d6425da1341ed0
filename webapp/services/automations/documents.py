"""Reads an automation's rule from its document, which names things by key, and writes it back."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import Any

from webapp import clock
from webapp.errors import Forbidden, Invalid, NotFound, Problem, Unfit
from webapp.fields import TYPES, Field, Shape
from webapp.fields.text import read_text
from webapp.formulas import Kind, text_literal
from webapp.phrases import listing, quoted
from webapp.schema import calculation
from webapp.schema.builtins import BY_ID
from webapp.services.actor import Actor, Permission
from webapp.services.automations import messages
from webapp.services.automations.names import Names, fields_read, names_of, require_kept_from_others
from webapp.services.automations.rule import Action, Do, Rule, Trigger, When
from webapp.services.automations.shapes import rule_shape_problems
from webapp.services.lookup import named
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.directory import Links
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.items import find_record
from webapp.store.catalog import catalog
from webapp.store.entities import Worktype

DEFAULT_MESSAGE = "{@name}"
_NO_ITEM = "A schedule that runs once has no item here. Run it on each item, or create an item first."


def read_rule(actor: Actor, worktype: Worktype, document: dict[str, Any]) -> Rule:
    """Takes `on`, `if` and `then`. Raises `Invalid` with every problem."""
    Invalid.raise_if(rule_shape_problems(document))
    reader = _RuleReader(actor, worktype)
    rule = reader.rule(document)
    Invalid.raise_if(reader.problems)
    return rule


def rule_document(actor: Actor, worktype: Worktype, rule: Rule) -> dict[str, Any]:
    role = actor.role_in(worktype.space)
    names = names_of(worktype, role)
    return {
        "on": _trigger_document(names, rule.on),
        "if": names.in_keys(rule.condition) if rule.condition else None,
        "then": [_action_document(names, role, action) for action in rule.actions],
    }


def target_of(action: Action, worktype: Worktype) -> Worktype | None:
    """The worktype whose fields an action sets. None if it has been deleted."""
    if not action.worktype:
        return worktype
    return next((each for each in catalog().worktypes.values() if each.id == action.worktype), None)


class _RuleReader:
    def __init__(self, actor: Actor, worktype: Worktype) -> None:
        self.actor, self.worktype, self.role = actor, worktype, actor.role_in(worktype.space)
        self.names = names_of(worktype, self.role)
        self.reader = Links(actor, worktype.space).reader
        self.problems: list[Problem] = []
        self.has_item = True

    @contextmanager
    def at(self, path: str) -> Iterator[None]:
        try:
            yield
        except Unfit as unfit:
            self.problems.append(unfit.at(path.partition(".")[0], path))
        except (NotFound, Forbidden) as error:
            self.problems.append(Problem(path.partition(".")[0], error.code, error.message, path))

    def rule(self, document: dict[str, Any]) -> Rule:
        on, condition = self.trigger(document["on"]), ""
        self.has_item = on.has_item
        if (text := document.get("if") or "").strip():
            with self.at("if"):
                condition = self.formula(text, None)
        actions = tuple(self.action(f"then.{at}", each) for at, each in enumerate(document["then"]))
        return Rule(on, actions, condition)

    def trigger(self, sent: dict[str, Any]) -> Trigger:
        plain = {name: sent[name] for name in ("unit", "repeat", "each") if name in sent}
        on = Trigger(When(sent["event"]), offset=int(sent.get("offset", 0)), **plain)
        if "at" in sent:
            with self.at("on.at"):
                on = replace(on, at=TYPES["time"].read(BY_ID["due"], sent["at"], self.reader)[:5])
        with self.at("on.fields"):
            on = replace(on, fields=tuple(dict.fromkeys(map(self.changing_field, sent.get("fields", ())))))
        if on.event is When.ENTERED:
            with self.at("on.status"):
                on = replace(on, status=self.status(sent["status"]))
        if on.event is When.DATE:
            with self.at("on.field"):
                on = replace(on, fields=(self.date_field(sent["field"], on.unit),))
        return self.schedule(on, sent) if on.event is When.SCHEDULE else on

    def changing_field(self, path: str) -> str:
        if (field := self.names.field_at(path)).id in BY_ID and field.readonly:
            raise Unfit("readonly", f"Fieldkeep records {quoted(field.title)} by itself. Choose another field.")
        return field.id

    def status(self, given: str) -> str:
        statuses = self.worktype.statuses
        if given.lower() in statuses:
            return given.lower()
        if found := named(statuses.values(), given):
            return found[0].id
        known = listing((quoted(each.name) for each in statuses.values()), "or")
        raise Unfit("unknown", f"There is no status {quoted(given)}. Use {known}.")

    def date_field(self, path: str, unit: str) -> str:
        field = self.names.field_at(path)
        if field.type.shape not in (Shape.DATE, Shape.DATETIME) or field.is_list:
            raise Unfit("type", f"{quoted(field.title)} does not hold a date. Choose a field that does.")
        if field.type.shape is Shape.DATE and unit != "days":
            raise Unfit("unit", f"{quoted(field.title)} has no time of day, so count in days.")
        return field.id

    def schedule(self, on: Trigger, sent: dict[str, Any]) -> Trigger:
        start = clock.now().astimezone(self.reader.surroundings.zone).date()
        if "start" in sent:
            with self.at("on.start"):
                start = date.fromisoformat(TYPES["date"].read(BY_ID["due"], sent["start"], self.reader))
                if not 1970 <= start.year <= 3000:
                    raise Unfit("range", "Start in a year from 1970 to 3000.")
        for member, repeat in (("weekdays", "weekly"), ("day", "monthly")):
            if member in sent and on.repeat != repeat:
                message = f"{quoted(member)} goes only with the repeat {quoted(repeat)}."
                self.problems.append(Problem("on", "repeat", message, f"on.{member}"))
        weekdays = sorted(set(map(int, sent.get("weekdays", [start.isoweekday()])))) if on.repeat == "weekly" else ()
        day = int(sent.get("day", start.day)) if on.repeat == "monthly" else 0
        return replace(on, start=start.isoformat(), weekdays=tuple(weekdays), day=day)

    def action(self, path: str, sent: dict[str, Any]) -> Action:
        kind = next(each for each in Do if each in sent)
        action, here = Action(kind), f"{path}.{kind}"
        if kind is Do.CREATE:
            return self.creation(here, sent[kind])
        if kind is Do.NOTIFY:
            with self.at(here):
                fields = [self.person_field(each) for each in sent[kind] if self.is_path(each)]
                people = self.people([each for each in sent[kind] if not self.is_path(each)])
                action = replace(action, fields=tuple(dict.fromkeys(fields)), people=people)
            with self.at(f"{path}.message"):
                return replace(action, message=self.message(sent.get("message", DEFAULT_MESSAGE)))
            return action
        with self.at(here):
            self.require_item()
            self.actor.require(Permission.ITEM_EDIT, self.worktype.space)
            if kind is Do.SET:
                return replace(action, values=self.values(here, sent[kind], self.worktype, creating=False))
            if kind is Do.COMMENT:
                return replace(action, message=self.message(sent[kind]))
            field = self.names.field(self.person_field(sent.get("field", "assignee")))
            self.require_settable(field, self.worktype, creating=False)
            return replace(action, fields=(field.id,), people=self.people(sent[kind]))
        return action

    def creation(self, path: str, sent: dict[str, Any]) -> Action:
        action, target = Action(Do.CREATE), self.worktype
        with self.at(f"{path}.worktype"):
            target = self.neighbour(sent.get("worktype", target.id))
            self.actor.require(Permission.ITEM_ADD, target.space)
            action = replace(action, worktype="" if target.id == self.worktype.id else target.id)
        if model := sent.get("model", "").strip():
            with self.at(f"{path}.model"):
                number = re.fullmatch("#?([0-9]{1,15})", model)
                kind, record = find_record(self.actor, int(number[1]) if number else model)
                if kind.id != target.id:
                    raise Unfit("worktype", f"The model must be an item of {quoted(target.name)}.")
                action = replace(action, model=record.id)
        if "link" in sent:
            with self.at(f"{path}.link"):
                self.require_item()
                if (link := names_of(target, self.role).field_at(sent["link"])).type.links_to != "item":
                    raise Unfit("type", f"{quoted(link.title)} cannot point to an item.")
                action = replace(action, fields=(link.id,))
        action = replace(action, values=self.values(f"{path}.set", sent.get("set", {}), target, creating=True))
        if not model and "name" not in sent.get("set", {}) and not target.naming:
            self.problems.append(Problem("then", "required", "Give the new item a name, or a model to copy.", path))
        # The actions that follow work on the new item, where there was none.
        self.has_item = self.has_item or not action.worktype
        return action

    def neighbour(self, given: str) -> Worktype:
        near = [each for each in list_worktypes(self.actor) if each.space == self.worktype.space]
        if found := [each for each in near if given.lower() in (each.id, each.key)]:
            return found[0]
        raise Unfit("unknown", f"There is no worktype {quoted(given)} in this space.")

    def values(self, path: str, sent: dict[str, str], target: Worktype, *, creating: bool) -> dict[str, str]:
        values = {}
        for place, text in sent.items():
            with self.at(f"{path}.{place}"):
                field = names_of(target, self.role).field_at(place)
                self.require_settable(field, target, creating=creating)
                values[field.id] = self.formula(text, field)
                require_kept_from_others(self.worktype, values[field.id], target, field)
        return values

    def formula(self, text: str, target: Field | None) -> str:
        stored = self.names.stored(text, target)
        formula = self.names.compiled(stored, target)
        if fields_read(stored):
            self.require_item()
        elif target and not formula.calls:
            # A constant can be judged now. A person or an item that it names is then kept by id.
            value = calculation.value_for(target, formula, {}, self.reader)
            is_typed = formula.type.kind is Kind.TEXT and target.type.links_to and isinstance(value, str)
            value = target.parse(value, self.reader) if is_typed else value
            if (value := target.read(value, self.reader)) is not None:
                target.check(value, self.reader)
            if is_typed and value:
                return text_literal(value)
        return stored

    def message(self, text: str) -> str:
        if not read_text(text).strip():
            raise Unfit("required", "Write a message.")
        stored = messages.stored(text, self.names)
        if messages.names_in(stored):
            self.require_item()
        return stored

    def is_path(self, given: str) -> bool:
        return "@" not in given and not re.fullmatch("[0-9a-fA-F-]{36}", given)

    def person_field(self, path: str) -> str:
        self.require_item()
        if (field := self.names.field_at(path)).type.links_to != "user":
            raise Unfit("type", f"{quoted(field.title)} does not hold a person.")
        return field.id

    def people(self, given: list[str]) -> tuple[str, ...]:
        assignee = BY_ID["assignee"]
        found = [assignee.parse(each, self.reader) for each in given]
        for person in found:
            if person is None:
                raise Unfit("required", "Take the empty entry out of the list.")
            assignee.check(person, self.reader)
        return tuple(dict.fromkeys(found))

    def require_item(self) -> None:
        if not self.has_item:
            raise Unfit("no_item", _NO_ITEM)

    def require_settable(self, field: Field, target: Worktype, *, creating: bool) -> None:
        if field.columns:
            raise Unfit("type", "An automation cannot fill in a table.")
        if refusal := ItemAccess(self.actor, target).why_locked(field, creating=creating):
            raise refusal


def _trigger_document(names: Names, on: Trigger) -> dict[str, Any]:
    paths = list(map(names.path_of, on.fields))
    members: dict[str, Any] = {}
    if on.event is When.CHANGED and paths:
        members = {"fields": paths}
    elif on.event is When.ENTERED:
        members = {"status": on.status}
    elif on.event is When.DATE:
        members = {"field": paths[0], "offset": on.offset, "unit": on.unit, "at": on.at}
    elif on.event is When.SCHEDULE:
        days = {"weekdays": list(on.weekdays)} if on.weekdays else {"day": on.day} if on.day else {}
        members = {"repeat": on.repeat, "at": on.at, "start": on.start, **days, "each": on.each}
    return {"event": on.event.value, **members}


def _action_document(names: Names, role: str, action: Action) -> dict[str, Any]:
    theirs = names_of(target_of(action, names.worktype) or names.worktype, role)
    paths = list(map(theirs.path_of, action.fields))
    values = {theirs.path_of(each): names.in_keys(text, theirs.by_id.get(each)) for each, text in action.values.items()}
    match action.kind:
        case Do.SET:
            return {"set": values}
        case Do.NOTIFY:
            return {"notify": [*paths, *action.people], "message": messages.shown(action.message, names)}
        case Do.COMMENT:
            return {"comment": messages.shown(action.message, names)}
        case Do.ASSIGN:
            return {"assign": list(action.people), "field": paths[0]}
    members = {"worktype": action.worktype, "model": action.model, "set": values, "link": "".join(paths)}
    return {"create": {name: each for name, each in members.items() if each}}
