"""What uses this field, option or status? It asks the schema's own rules, and each kind in `dependent_kinds.py`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from dataclasses import field as attribute

from webapp import formulas
from webapp.fields import Field
from webapp.schema.calculation import formulas_of
from webapp.schema.dependencies import Dependent, Graph, Use
from webapp.schema.related_reads import scoped_fields
from webapp.services.actor import Actor
from webapp.services.design.dependent_kinds import dependent_kinds
from webapp.store.entities import Status, Workbin, Worktype

_RULE_LABELS = {"when": "Condition", "formula": "Formula", "default_formula": "Default", "checks": "Check"}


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
    by_option: dict[str, "UsedBy"] = attribute(default_factory=dict)
    """For a field, the users of each of its options that has any, by key."""

    @property
    def count(self) -> int:
        return len(self.shown) + self.private

    @property
    def other_than_views(self) -> list[User]:
        return [each for each in self.shown if each.label != dependent_kinds()["view"].label]


def used_by(actor: Actor, worktypes: Iterable[Worktype], own: Graph, field: Field, option: str = "") -> UsedBy:
    """What names a field, or one option or status. `own` has the rules of the fields as the actor is editing them."""
    found = _users(actor, worktypes, own, field)
    if option:
        return _of_option(found, Use(field.id, option))
    named = {each.key: _of_option(found, Use(field.id, each.key)) for each in field.options}
    shown = [
        replace(user, options=[one.title for one in field.options if Use(field.id, one.key) in dependent.uses])
        for dependent, user in found
        if user
    ]
    return UsedBy(shown, len(found) - len(shown), {key: each for key, each in named.items() if each.count})


def _users(
    actor: Actor, worktypes: Iterable[Worktype], own: Graph, field: Field
) -> list[tuple[Dependent, User | None]]:
    """None stands for one that the actor may not know of."""
    rules = (each for each in own.using(field.id) if each.id != field.id)
    found: list[tuple[Dependent, User | None]]
    found = [(each, User(each.name, _RULE_LABELS.get(each.kind, "Rule"), "", [])) for each in rules]
    for worktype in worktypes:
        for kind in dependent_kinds().values():
            for each in (each for each in kind.find(actor, worktype) if field.id in each.dependent.fields):
                user = User(each.dependent.name, kind.label, each.path, [])
                found.append((each.dependent, None if each.is_private else user))
    return found


def _of_option(found: list[tuple[Dependent, User | None]], use: Use) -> UsedBy:
    users = [user for dependent, user in found if use in dependent.uses]
    return UsedBy([user for user in users if user], users.count(None))


def users_of_place(actor: Actor, worktypes: Iterable[Worktype], place: Status | Workbin) -> UsedBy:
    """What names a status or a workbin, by id or, as a schema's formulas and a status's checks do, by name."""
    builtin = "status" if isinstance(place, Status) else "workbin"
    shown, private = list[User](), 0
    for worktype in worktypes:
        found = used_by(actor, [worktype], Graph(), worktype.builtins.by_id[builtin], place.id)
        shown += [*found.shown, *_naming_in_words(actor, worktype, builtin, (place.name, *place.former_names))]
        private += found.private
    return UsedBy(list({(each.name, each.label, each.path): each for each in shown}.values()), private)


def _naming_in_words(actor: Actor, worktype: Worktype, builtin: str, names: Iterable[str]) -> Iterator[User]:
    words = {name.casefold() for name in names}

    def names_it(formula: str) -> bool:
        is_read = f"@{builtin}" in formulas.fields_in(formula)
        return is_read and any(formulas.text_literal(word) in formula.casefold() for word in words)

    for _, field in scoped_fields(worktype.definition(worktype.version, actor.role_in(worktype.space))):
        rules = [place.partition(".")[0] for place, text, _ in formulas_of(field) if names_it(text)]
        tested = (value for each in field.when if each.field == f"@{builtin}" for value in each.values)
        rules += ["when" for value in tested if str(value).casefold() in words]
        yield from (User(field.title, _RULE_LABELS[rule], "", []) for rule in rules)
    for status in worktype.statuses.values():
        if any(names_it(check.formula) for check in status.rules.checks):
            path = f"/worktypes/{worktype.key}/statuses/{status.number}/rules"
            yield User(status.name, dependent_kinds()["status_rule"].label, path, [])
    if names_it(worktype.name_formula or ""):
        yield User(worktype.name, dependent_kinds()["name_formula"].label, f"/worktypes/{worktype.key}/records", [])
