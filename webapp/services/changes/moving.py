"""Trying one item on a later version. An upgrade, its dry run and a rehearsal all do it here, and so agree."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Invalid, Problem
from webapp.fields import Field
from webapp.phrases import quoted
from webapp.schema.conversion import names_items
from webapp.schema.definition import Definition
from webapp.schema.mapping import Document, Route
from webapp.services.actor import Actor
from webapp.services.events import Cause, Source
from webapp.services.structure.crossings import crossing_of
from webapp.services.work.name_matching import NameMatcher, NewItem
from webapp.services.work.writer import Writer
from webapp.store.entities import Worktype
from webapp.store.records import Action, Edit, Record


@dataclass(frozen=True)
class Attempt:
    record: Record
    edit: Edit | None
    """None where the item stays behind."""
    problems: list[Problem]
    dropped: list[Field]
    created: Collection[NewItem] = ()
    """The related items that it is the first to need."""


class Mover:
    """Prepares the edits for one worktype's items. It saves nothing, but for related items once it has a `job`."""

    job: int | None = None

    def __init__(
        self, actor: Actor, worktype: Worktype, before: int, after: int, mapping: Document, *, automate: bool = False
    ) -> None:
        self.version = after
        self.writer = Writer(actor, worktype, Cause(Source.UPGRADE, asked=automate))
        self._matcher = NameMatcher()
        crossing = crossing_of(worktype.definition(before), worktype.definition(after), mapping)
        routes = {key: self._matching(route, crossing.new) for key, route in crossing.routes.items()}
        self.crossing = replace(crossing, routes=routes)

    def _matching(self, route: Route, new: Definition) -> Route:
        if route.source is None or not names_items(route.source, route.target):
            return route
        # The other answers have not all arrived yet, so a narrowing is left to judge the result.
        field = replace(route.target, settings={})
        return replace(route, matching=self._matcher.reader_for(field, new, self.writer.reader, creates=route.create))

    def attempt(self, record: Record) -> Attempt:
        self._matcher.begin(self.writer)
        carried = self.crossing.carry(record.with_recorded, self.writer.reader)
        wants_items = self._matcher.wants_items and not carried.problems
        if self.job and wants_items and not self.writer.misfits(record, self.version, carried.values):
            with self._matcher.creating(self.job):
                carried = self.crossing.carry(record.with_recorded, self.writer.reader)
        try:
            if not carried.problems:
                edit = self.writer.rewrite(Action.UPGRADED, record, self.version, carried.values)
                return Attempt(record, edit, [], carried.dropped, self._matcher.accept())
            misfits: Sequence[Problem] = self.writer.misfits(record, self.version, carried.values)
        except Invalid as refusal:
            misfits = refusal.problems
        faulty = {problem.path for problem in carried.problems}
        further = [self._with_value(each, carried.values) for each in misfits if each.path not in faulty]
        return Attempt(record, None, carried.problems + further, [])

    def _with_value(self, problem: Problem, values: dict[str, Any]) -> Problem:
        """A rule's message was written to stand beside the value, in a form."""
        field = self.crossing.new.by_key.get(problem.field)
        if (
            field is None
            or field.columns
            or field.id not in values
            or problem.code not in ("min", "max", "pattern", "unique", "hidden")
        ):
            return problem
        shown = quoted(field.show(values[field.id], self.writer.reader))
        return replace(problem, message=f"It has {shown}. {problem.message}")
