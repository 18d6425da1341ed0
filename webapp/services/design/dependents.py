"""What uses this field, option or status? Everything that names one declares so here, by id."""

from collections.abc import Callable, Iterable, Iterator

from webapp.schema.dependencies import Dependent, Graph
from webapp.schema.diff import Change, Kind
from webapp.schema.registry import rules
from webapp.services.actor import Actor
from webapp.services.design.dependent_kinds import dependent_kinds
from webapp.services.design.relating import dependents_elsewhere
from webapp.services.design.versions import worktypes_using
from webapp.store.entities import Schema, Worktype


def _rules(actor: Actor, worktype: Worktype) -> Iterable[Dependent]:
    return worktype.definition(worktype.version, actor.role_in(worktype.space)).graph.dependents


def _stored(actor: Actor, worktype: Worktype) -> Iterator[Dependent]:
    found = (each for kind in dependent_kinds().values() for each in kind.find(actor, worktype))
    return (each.dependent for each in found if not each.is_private)


SOURCES: tuple[Callable[[Actor, Worktype], Iterable[Dependent]], ...] = (
    _rules,
    _stored,
    dependents_elsewhere,
)
"""Each gives what the actor may know of. Whatever comes to name fields adds its function here."""


def graph_of(actor: Actor, worktypes: Iterable[Worktype]) -> Graph:
    """`graph_of(actor, worktypes).using(field.id)`. A rule that several of the worktypes share is there once."""
    found = (each for worktype in worktypes for source in SOURCES for each in source(actor, worktype))
    return Graph(tuple(dict.fromkeys(found)))


def left_without(actor: Actor, schema: Schema, change: Change) -> list[Dependent]:
    """What names the field or option that a change removes, apart from rules, whose changes the diff itself shows."""
    if change.old is None or change.kind not in (Kind.FIELD_REMOVED, Kind.OPTION_REMOVED):
        return []
    using = graph_of(actor, worktypes_using(actor, schema)).using(change.old.id, change.option)
    return [each for each in using if each.kind not in rules()]
