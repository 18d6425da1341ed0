"""What uses this field, option or status? Everything that names one declares so here, by id."""

from collections.abc import Callable, Iterable, Iterator

from webapp.schema.builtins import BY_ID
from webapp.schema.dependencies import Dependent, Graph, Use
from webapp.schema.diff import Change, Kind
from webapp.schema.registry import rules
from webapp.services.actor import Actor
from webapp.services.design.versions import worktypes_using
from webapp.services.lists import views
from webapp.store.entities import Schema, Worktype
from webapp.store.models.imports import ImportMappingRow
from webapp.store.models.public_forms import PublicFormRow


def _rules(actor: Actor, worktype: Worktype) -> Iterable[Dependent]:
    return worktype.definition(worktype.version, actor.role_in(worktype.space)).graph.dependents


def _public_forms(actor: Actor, worktype: Worktype) -> Iterator[Dependent]:
    for row in PublicFormRow.filter(worktype=worktype.number):
        yield Dependent(kind="public_form", id=row.id, name=row.title, uses=frozenset(map(Use, row.fields)))


def _import_mapping(actor: Actor, worktype: Worktype) -> Iterator[Dependent]:
    """The fields to which later imports will send their columns, as earlier ones did."""
    fields = BY_ID | (worktype.schema.known_fields if worktype.schema else {})
    targets = (row.target for row in ImportMappingRow.filter(worktype=worktype.number))
    if uses := frozenset(Use(target) for target in targets if target in fields):
        yield Dependent(kind="import_mapping", id=worktype.id, name=worktype.name, uses=uses)


SOURCES: tuple[Callable[[Actor, Worktype], Iterable[Dependent]], ...] = (
    _rules,
    views.dependents,
    _public_forms,
    _import_mapping,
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
