"""What uses this field, option or status? Everything that names one declares so here, by id."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from webapp.fields import Field
from webapp.schema.dependencies import Dependent, Graph, Use
from webapp.services.actor import Actor
from webapp.services.design.dependent_kinds import dependent_kinds
from webapp.store.entities import Worktype

_RULE_LABELS = {"when": "Condition", "formula": "Formula", "default_formula": "Default", "checks": "Check"}


def _rules(actor: Actor, worktype: Worktype) -> Iterable[Dependent]:
    return worktype.definition(worktype.version, actor.role_in(worktype.space)).graph.dependents


def _stored(actor: Actor, worktype: Worktype) -> Iterator[Dependent]:
    found = (each for kind in dependent_kinds().values() for each in kind.find(actor, worktype))
    return (each.dependent for each in found if not each.is_private)


SOURCES: tuple[Callable[[Actor, Worktype], Iterable[Dependent]], ...] = (
    _rules,
    _stored,
)
"""Each gives what the actor may know of. Whatever comes to name fields adds a kind to `dependent_kinds.py`."""


def graph_of(actor: Actor, worktypes: Iterable[Worktype]) -> Graph:
    """`graph_of(actor, worktypes).using(field.id)`. A rule that several of the worktypes share is there once."""
    found = (each for worktype in worktypes for source in SOURCES for each in source(actor, worktype))
    return Graph(tuple(dict.fromkeys(found)))


@dataclass(frozen=True)
class User:
    name: str
    label: str
    path: str
    options: list[str]
    """The titles of the field's options that it names."""


@dataclass(frozen=True)
class UsedBy:
    shown: list[User]
    private: int
    """How many more there are, which the actor may not know of."""

    @property
    def count(self) -> int:
        return len(self.shown) + self.private


def used_by(actor: Actor, worktypes: Iterable[Worktype], own: Graph, field: Field, option: str = "") -> UsedBy:
    """What names a field, or one option or status. `own` has the rules of the fields as the actor is editing them."""

    def user(each: Dependent, label: str, path: str = "") -> User:
        named = [] if option else [one.title for one in field.options if Use(field.id, one.key) in each.uses]
        return User(each.name, label, path, named)

    rules = (each for each in own.using(field.id, option) if each.id != field.id)
    shown, private = [user(each, _RULE_LABELS.get(each.kind, "Rule")) for each in rules], 0
    for worktype in worktypes:
        for kind in dependent_kinds().values():
            found = [each for each in kind.find(actor, worktype) if Graph((each.dependent,)).using(field.id, option)]
            shown += [user(each.dependent, kind.label, each.path) for each in found if not each.is_private]
            private += sum(each.is_private for each in found)
    return UsedBy(shown, private)
