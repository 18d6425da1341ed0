"""An automation in words: its event, its condition, and a clause for each action."""

import re
from datetime import datetime, time
from functools import cached_property
from itertools import islice

from webapp import clock, phrases
from webapp.fields import Field, Shape
from webapp.fields.links import UUID_PATTERN
from webapp.phrases import listing, plural, quoted
from webapp.schema import formula_menus
from webapp.schema.builtins import BY_ID
from webapp.schema.formula_menus import Clause, Term, Test
from webapp.services.access.colleagues import list_colleagues
from webapp.services.actor import Actor
from webapp.services.automations import messages, timing
from webapp.services.automations.documents import target_of
from webapp.services.automations.names import names_of
from webapp.services.automations.rule import Action, Do, Rule, Trigger, When
from webapp.services.design import automation_values
from webapp.services.design.formula_trials import Place, bench_at
from webapp.services.work.former_options import former_option
from webapp.store.entities import Worktype

WEEKDAYS = {day + 1: phrases.LANGUAGE.days["format"]["wide"][day] for day in range(7)}
_OFFSETS = {
    "minutes": ("{n} minute", "{n} minutes"),
    "hours": ("{n} hour", "{n} hours"),
    "days": ("{n} day", "{n} days"),
}


class Sentences:
    def __init__(self, actor: Actor, worktype: Worktype, longest_message: int = 100) -> None:
        self.actor, self.longest_message = actor, longest_message
        self.worktype, self.role = worktype, self.actor.role_in(worktype.space)
        self.names = names_of(worktype, self.role)
        self.bench = bench_at(self.actor, Place(worktype=worktype.number, at_save=True, related=True))
        self.zone = self.bench.reader.surroundings.zone

    @cached_property
    def _people(self) -> dict[str, str]:
        return {each.id: each.name for each in list_colleagues(self.actor, [self.worktype.space])}

    def whole(self, rule: Rule) -> str:
        when, then = self._when(rule.on), listing(words for action in rule.actions for words in self._does(action))
        return f"{when}, if {self._condition(rule.condition)}, {then}." if rule.condition else f"{when}, {then}."

    def next_times(self, on: Trigger) -> list[str]:
        """On the space's clock. Only a schedule has any."""
        times = islice(timing.next_scheduled(on, self.zone, clock.now()), 3) if on.event is When.SCHEDULE else ()
        return [self._moment(each.astimezone(self.zone)) for each in times]

    def _moment(self, moment: datetime) -> str:
        return f"{self.actor.formats.day(moment.date())}, {self.actor.formats.time(moment.time())}"

    def _when(self, on: Trigger) -> str:
        titles, at = list(map(self.names.title_of, on.fields)), self.actor.formats.time(time.fromisoformat(on.at))
        match on.event:
            case When.CREATED:
                return "When an item is created"
            case When.CHANGED:
                return f"When {listing(titles, 'or')} changes" if titles else "When an item changes"
            case When.ENTERED:
                status = self.worktype.statuses.get(on.status)
                return f"When an item enters {status.name}" if status else "When an item enters a deleted status"
            case When.DATE:
                span, field = plural(abs(on.offset), *_OFFSETS[on.unit]), self.names.by_id.get(on.fields[0])
                when = f"{span} before {titles[0]}" if on.offset < 0 else f"{span} after {titles[0]}"
                when = when if on.offset else f"When {titles[0]} comes"
                return f"{when}, at {at}" if field and field.type.shape is Shape.DATE else when
        days = listing(WEEKDAYS[each] for each in on.weekdays)
        monthly = f"On day {on.day} of every month at {at}"
        when = {"daily": f"Every day at {at}", "weekly": f"Every {days} at {at}", "monthly": monthly}[on.repeat]
        return f"{when}, for each item" if on.each else when

    def _condition(self, stored: str) -> str:
        kept = self.names.with_keys(stored)
        if not isinstance(menus := formula_menus.read_menus(kept, self.bench.vocabulary), Test):
            return self._formula(stored, None)
        return listing(map(self._clause, menus.clauses), "or" if menus.joint == "OR" else "and")

    def _clause(self, clause: Clause) -> str:
        subject, offered = self.bench.vocabulary.subjects[clause.subject], clause.offered(self.bench.vocabulary)

        def words(term: Term) -> str:
            if term.choice not in offered:
                return term.text
            return f"{offered[term.choice].title} {term.sign} {term.text}" if term.text else offered[term.choice].title

        operator = formula_menus.operators_for(subject.type)[clause.operator]
        return f"{subject.title} {operator} {listing(map(words, clause.terms))}".strip()

    def _formula(self, stored: str, target: Field | None) -> str:
        vocabulary = (
            automation_values.bench_for(self.actor, self.worktype, target) if target else self.bench
        ).vocabulary
        return re.sub(UUID_PATTERN, self._deleted, vocabulary.in_titles(self.names.in_keys(stored, target)))

    def _deleted(self, found: re.Match[str]) -> str:
        """A formula that names a deleted status or workbin has only its id left."""
        former = (former_option(self.worktype, BY_ID[each], found[0]) for each in ("status", "workbin"))
        return next((f"{each.title} (deleted)" for each in former if each), found[0])

    def _does(self, action: Action) -> list[str]:
        people = [self._people.get(each, "someone who has left") for each in action.people]
        message = quoted(messages.shown(action.message, self.names, by_title=True), self.longest_message)
        match action.kind:
            case Do.SET:
                return self._settings(action, self.worktype)
            case Do.NOTIFY:
                return [f"tell {listing([*map(self.names.title_of, action.fields), *people])} {message}"]
            case Do.COMMENT:
                return [f"comment {message}"]
            case Do.ASSIGN:
                return [f"set {self.names.title_of(action.fields[0])} to {listing(people)} in turn"]
        if (target := target_of(action, self.worktype)) is None:
            return ["create an item in a deleted worktype"]
        model = self.bench.reader.link("item", action.model) if action.model else None
        creation = f"create a copy of {model.label}" if model else f"create an item in {target.name}"
        return [f"{creation} ({listing(self._settings(action, target))})" if action.values else creation]

    def _settings(self, action: Action, target: Worktype) -> list[str]:
        fields = names_of(target, self.role).by_id
        return [self._setting(fields.get(field_id), stored) for field_id, stored in action.values.items()]

    def _setting(self, field: Field | None, stored: str) -> str:
        if field is None:
            return "set a removed field"
        way, text = automation_values.way_of(field, self.names.with_keys(stored), self._people, self.bench.reader)
        if way == automation_values.NOTHING:
            return f"clear {field.title}"
        value = f"{text} {automation_values.ways_for(field, self._people)[way]}".strip()
        if way in (automation_values.TYPED, automation_values.FORMULA):
            value = quoted(text) if text else self._formula(stored, field)
        if field.id in ("workbin", "status") and way != automation_values.FORMULA:
            return f"put it in {value}" if field.id == "workbin" else f"move it to {value}"
        return f"set {field.title} to {value}"
