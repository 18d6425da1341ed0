"""Carrying one person's edits onto a revision that somebody else has published meanwhile."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from typing import Any

from webapp.fields import Field, Option
from webapp.schema.definition import Definition, Policy
from webapp.schema.editing import field_key, pruned
from webapp.schema.registry import renamed, rules


@dataclass(frozen=True)
class Clash:
    """Something that both people changed, each in their own way."""

    subject: str
    """A field's id; or `name`, `description` or `extras` for the schema itself."""
    rules: frozenset[str]
    """Empty where the field can only be taken whole from one side."""


@dataclass(frozen=True)
class Merge:
    definition: Definition
    clashes: list[Clash]


def merge(base: Definition, mine: Definition, theirs: Definition, policy: Policy, yielded: Collection[str]) -> Merge:
    """Both sets of edits. In a clash mine win, unless its subject is among those `yielded`."""
    merger = _Merger(yielded)
    own = {
        rule: merger.choose(rule, rule, *(getattr(side, rule) for side in (base, mine, theirs)))
        for rule in ("name", "description", "enabled", "extras")
    }
    was, my, their = map(_linked_by_id, (base, mine, theirs))
    merged = (merger.field(each, was.get(each), my.get(each), their.get(each)) for each in _order(was, my, their))
    fields = _linked_by_key([field for field in merged if field], theirs, policy)
    clashes = [Clash(subject, frozenset(filter(None, names))) for subject, names in merger.clashes.items()]
    return Merge(pruned(replace(theirs, fields=fields, **own)), clashes)


@dataclass(frozen=True)
class _Merger:
    yielded: Collection[str]
    clashes: dict[str, set[str]] = attribute(default_factory=dict)

    def choose(self, subject: str, rule: str, base: Any, mine: Any, theirs: Any) -> Any:
        if mine in (base, theirs):
            return theirs
        if theirs == base:
            return mine
        self.clashes.setdefault(subject, set()).add(rule)
        return theirs if subject in self.yielded else mine

    def field(self, subject: str, base: Field | None, mine: Field | None, theirs: Field | None) -> Field | None:
        # Rules written for two different types cannot be mixed.
        if base is None or mine is None or theirs is None or mine.type is not theirs.type:
            return self.choose(subject, "", base, mine, theirs)
        sides = (base, mine, theirs)
        merged = replace(theirs, options=self._options(subject, *(side.options_by_key for side in sides)))
        for name, rule in rules().items():
            if name != "options":
                merged = rule.put(merged, self.choose(subject, name, *map(rule.of, sides)))
        return merged

    def _options(self, subject: str, *sides: Mapping[str, Option]) -> tuple[Option, ...]:
        chosen = (self.choose(subject, "options", *(side.get(key) for side in sides)) for key in _order(*sides))
        return tuple(option for option in chosen if option)


def _order(*sides: Mapping[str, Any]) -> list[str]:
    """Mine if I reordered, else theirs; what only the other side has goes after whatever it followed there."""
    base, mine, theirs = sides
    reordered = [each for each in mine if each in base] != [each for each in base if each in mine]
    order, other = (list(mine), theirs) if reordered else (list(theirs), mine)
    at = 0
    for each in other:
        if each not in order:
            order.insert(at, each)
        at = order.index(each) + 1
    return order


def _linked_by_id(definition: Definition) -> dict[str, Field]:
    """Conditions name keys, which either side may have changed."""
    ids = {field.key: field.id for field in definition.fields}
    return {field.id: renamed(field, ids) for field in definition.fields}


def _linked_by_key(fields: list[Field], theirs: Definition, policy: Policy) -> tuple[Field, ...]:
    """Where two fields want one key, the published one keeps it."""
    keys = {field.id: field.key for field in fields if theirs.by_key.get(field.key, field).id == field.id}
    for field in fields:
        if field.id not in keys:
            taken = {each.key for each in fields} | set(keys.values())
            freed = field.key not in keys.values()
            keys[field.id] = field.key if freed else field_key(field.key, field.type.name, policy, taken)
    return tuple(replace(renamed(field, keys), key=keys[field.id]) for field in fields)
