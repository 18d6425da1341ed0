"""Status rules and own items as JSON. A document names fields by key, and leaves out those that its reader may not see.

What a writer may not see, they cannot take away either: it is kept through their change.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import ADMIN, Field
from webapp.formulas import FormulaError
from webapp.phrases import quoted, suggestion
from webapp.schema import builtins, calculation, shapes
from webapp.schema.registry import calculation_of
from webapp.schema.rules.formulas import CHECKS_SHAPE
from webapp.schema.status_rules import ENTERED_BUILTINS, EntryCheck, Movers, OwnItems, StatusRules
from webapp.services.structure.field_names import FieldNames
from webapp.store.catalog import catalog

_NAMES = shapes.list_of(shapes.STRING, 1000)
RULE_SHAPES: dict[str, Any] = {
    "requires": _NAMES | {"description": "Fields that must be filled in to enter it: keys, or built-ins as @due."},
    "checks": CHECKS_SHAPE | {"description": "Formulas that must not be false for an item that enters it."},
    "movers": shapes.closed({"roles": _NAMES, "fields": _NAMES, "not_creator": {"type": "boolean"}})
    | {"type": ["object", "null"], "description": "Who may move an item into it. Null lets anyone."},
    "locks": _NAMES
    | {"type": ["array", "string"], "description": 'Fields that cannot change while an item is in it, or "all".'},
    "start": {"type": "boolean", "description": "Whether a new item can begin in it."},
    "trash": {"type": "boolean", "description": "If false, only an administrator can move an item in it to the trash."},
}
OWN_ITEMS_SHAPE = shapes.closed({"roles": _NAMES, "fields": _NAMES}) | {
    "type": ["object", "null"],
    "description": "These roles see only items that they made, are assigned, or are named on in these fields.",
}


def can_be_required(field: Field) -> bool:
    return field.id in ENTERED_BUILTINS or field.id not in builtins.BY_ID


def can_be_locked(field: Field) -> bool:
    return can_be_required(field) and not calculation_of(field)


def names_people(field: Field) -> bool:
    return field.type.links_to == "user"


_MISFITS: dict[Callable[[Field], bool], str] = {
    can_be_required: "{title} is not something that people fill in, so a status cannot require it.",
    can_be_locked: "{title} is not something that people fill in, so a status cannot lock it.",
    names_people: "{title} does not hold people. Choose a person field.",
}


def rules_document(names: FieldNames, rules: StatusRules) -> dict[str, Any]:
    movers = rules.movers
    checks = (each for each in rules.checks if all(field_id in names.by_id for field_id in each.fields))
    return {
        "requires": names.names(rules.requires),
        "checks": [
            {"formula": names.formula_by_key(each.formula)} | ({"message": each.message} if each.message else {})
            for each in checks
        ],
        "movers": {"roles": list(movers.roles), "fields": names.names(movers.fields), "not_creator": movers.not_creator}
        if movers
        else None,
        "locks": "all" if rules.locks_all else names.names(rules.locks),
        "start": rules.start,
        "trash": rules.trash,
    }


def own_items_document(names: FieldNames, own: OwnItems) -> dict[str, Any] | None:
    return {"roles": list(own.roles), "fields": names.names(own.fields)} if own.stored() else None


def read_rules(names: FieldNames, held: StatusRules, sent: Mapping[str, Any]) -> StatusRules:
    """The rules once the members that were sent have replaced those `held`. Raises `Invalid`."""
    shown = rules_document(names, held)
    sent = {name: sent[name] for name in RULE_SHAPES if name in sent and sent[name] != shown[name]}
    Invalid.raise_if(shapes.shape_problems(shapes.closed(RULE_SHAPES), sent))
    reader = _Reader(names)
    rules = replace(held, start=sent.get("start", held.start), trash=sent.get("trash", held.trash))
    if "requires" in sent:
        rules = replace(
            rules, requires=reader.fields("requires", sent["requires"] or (), can_be_required, held.requires)
        )
    if "checks" in sent:
        rules = replace(rules, checks=reader.checks(sent["checks"] or (), held.checks))
    if "movers" in sent:
        given = sent["movers"] or {}
        roles = reader.roles("movers.roles", given.get("roles") or (), [ADMIN, *catalog().roles])
        fields = reader.fields("movers.fields", given.get("fields") or (), names_people, held.movers.fields)
        rules = replace(rules, movers=Movers(roles, fields, given.get("not_creator", False)))
    if sent.get("locks") == "all":
        rules = replace(rules, locks=(), locks_all=True)
    elif isinstance(sent.get("locks"), str):
        reader.refuse("locks", Unfit("invalid", 'Give a list of the fields to lock, or "all".'))
    elif "locks" in sent:
        rules = replace(
            rules, locks=reader.fields("locks", sent["locks"] or (), can_be_locked, held.locks), locks_all=False
        )
    Invalid.raise_if(reader.problems)
    return rules


def read_own_items(names: FieldNames, held: OwnItems, sent: Mapping[str, Any] | None) -> OwnItems:
    reader, given = _Reader(names), sent or {}
    roles = reader.roles("own_items.roles", given.get("roles") or (), list(catalog().roles))
    fields = reader.fields("own_items.fields", given.get("fields") or (), names_people, held.fields)
    Invalid.raise_if(reader.problems)
    return OwnItems(roles, fields)


class _Reader:
    def __init__(self, names: FieldNames) -> None:
        self.names = names
        self.problems: list[Problem] = []

    def refuse(self, path: str, unfit: Unfit) -> None:
        self.problems.append(unfit.at(path.partition(".")[0], path))

    def fields(
        self, path: str, sent: Iterable[str], fits: Callable[[Field], bool], held: Sequence[str]
    ) -> tuple[str, ...]:
        ids = []
        for at, name in enumerate(sent):
            try:
                field = self.names.find(name)
                if not fits(field) and field.id not in held:
                    raise Unfit("invalid", _MISFITS[fits].format(title=quoted(field.title)))
                ids.append(field.id)
            except Unfit as unfit:
                self.refuse(f"{path}.{at}", unfit)
        return tuple(dict.fromkeys([*ids, *filter(self.names.is_hidden, held)]))

    def roles(self, path: str, sent: Sequence[str], known: Sequence[str]) -> tuple[str, ...]:
        for at, key in enumerate(sent):
            if key == ADMIN and key not in known:
                self.refuse(f"{path}.{at}", Unfit("invalid", "Administrators always see every item."))
            elif key not in known:
                self.refuse(
                    f"{path}.{at}", Unfit("unknown", f"There is no role {quoted(key)}.{suggestion(key, known)}")
                )
        return tuple(dict.fromkeys(sent))

    def checks(self, sent: Iterable[Mapping[str, Any]], held: Sequence[EntryCheck]) -> tuple[EntryCheck, ...]:
        checks = []
        for at, check in enumerate(sent):
            try:
                formula = calculation.settled(self.names.definition, check["formula"], at_save=True)
                checks.append(EntryCheck(self.names.formula_by_id(formula), (check.get("message") or "").strip()))
            except FormulaError as error:
                self.problems.append(error.at("checks", f"checks.{at}.formula"))
        return (*checks, *(each for each in held if any(map(self.names.is_hidden, each.fields))))
