"""How the things that name fields follow a change to them.

Each kind of dependent supplies one `DependentKind`. Its `follow` asks a `Follower` what has become of every field and
value that it names, and the follower notes each answer for the review.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Reader
from webapp.formulas import FormulaError
from webapp.phrases import listing, quoted
from webapp.schema import calculation
from webapp.schema.conversion import convert
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Dependent
from webapp.schema.mapping import Crossing, Document, Route
from webapp.schema.registry import calculation_of
from webapp.services.actor import Actor
from webapp.services.structure.crossings import crossing_of
from webapp.store.entities import Worktype


@dataclass(frozen=True)
class Effect:
    """What a change does to one thing that a dependent names."""

    field: Field
    """As it was before the change."""
    breaks: bool
    message: str


class Follower:
    """Answers for one dependent. Built-ins, and whatever else the earlier fields lack, stay as they are.

    What has nowhere to go is noted as breaking. The answer is then None if the publisher chose to drop it, and
    otherwise what was asked about, so that it stays in place.
    """

    def __init__(self, crossing: Crossing, reader: Reader, *, drops: bool = False) -> None:
        self.old, self.new, self.reader, self.drops = crossing.old, crossing.new, reader, drops
        self.effects: list[Effect] = []
        self._routes = crossing.routes

    @classmethod
    def of(cls, old: Definition, new: Definition, mapping: Document, reader: Reader) -> "Follower":
        return cls(crossing_of(old, new, mapping), reader)

    def field_id(self, field_id: str) -> str | None:
        """Returns the id of the field that holds this one's values from now on."""
        if (old := self.old.by_id.get(field_id)) is None:
            return field_id
        if (route := self.route_from(old)) is None:
            return self.lose(old, f"It uses {quoted(old.title)}, which is removed.", field_id)
        if route.target.id != old.id:
            self.note(old, f"It uses {quoted(route.target.title)} in place of {quoted(old.title)}.")
        return route.target.id

    def field_ids(self, field_id: str) -> list[str]:
        """For a list of fields, such as a form's: a field that is split or joined gives way to those made from it."""
        old = self.old.by_id.get(field_id)
        if old and not self.route_from(old) and (made := self._made_from(old)):
            self.note(old, f"It uses {listing(quoted(each.title) for each in made)} in place of {quoted(old.title)}.")
            return [each.id for each in made]
        return list(filter(None, [self.field_id(field_id)]))

    def key(self, key: str) -> str | None:
        """This is like `field_id`, for a dependent that stores keys."""
        if (old := self.old.by_key.get(key)) is None:
            return key
        followed = self.field_id(old.id)
        return followed and self.new.by_id.get(followed, old).key

    def value(self, field_id: str, value: Any) -> Any:
        """Returns a stored value as an upgrade would carry it: its option merged, its unit or its type converted."""
        old = self.old.by_id.get(field_id)
        if old is None or value is None:
            return value
        if (route := self.route_from(old)) is None:
            return self.field_id(field_id) and value
        before = quoted(old.show(value, self.reader))
        try:
            carried = self.carried(old, value)
        except Unfit:
            return self.lose(old, f"It names {before}, which {quoted(route.target.title)} no longer has.", value)
        if carried != value:
            self.note(old, f"It uses {quoted(route.target.show(carried, self.reader))} in place of {before}.")
        return carried

    def formula(self, text: str, target: Field | None = None) -> str | None:
        """Returns a formula, written with keys, in the later fields and options. `target` is as for `compiled`."""
        try:
            formula = calculation.compiled(self.old, text, target)
        except FormulaError:
            return text
        noted = len(self.effects)
        column_ids = {column.key: column.id for column in self.old.flat_columns.values()}

        def name_of(variable: Any) -> str:
            key, dot, part = variable.id.partition(".")
            if column := self.new.flat_columns.get(column_ids.get(variable.id, "")):
                return column.key
            return (self.key(key) or key) + dot + part

        def option_of(option: Any) -> str:
            old = self.old.by_id.get(option.choice.owner)
            followed = self.value(old.id, [option.key] if old.is_list else option.key) if old else None
            return str((followed[0] if isinstance(followed, list) else followed) or option.key)

        followed = formula.spelled(name_of, option_of)
        named = [self.old.by_id[u.field] for u in calculation.uses(self.old, text, target) if u.field in self.old.by_id]
        for old in named:
            if (route := self.route_from(old)) and old.unit and route.target.unit not in ("", old.unit):
                self.lose(old, f"Its formula reads {quoted(old.title)} in {old.unit}, and the unit changes.", text)
        if not any(each.breaks for each in self.effects[noted:]):
            try:
                calculation.compiled(self.new, followed, target and self.new.by_id.get(target.id, target))
                return followed
            except FormulaError as error:
                for old in named[:1]:
                    self.lose(old, f"Its formula no longer fits the fields. {error.message}", text)
        self.effects[noted:] = [each for each in self.effects[noted:] if each.breaks]
        return None if self.drops else text

    def stored_formula(self, stored: str, target: Field | None = None) -> str | None:
        """This is like `formula`, for one that is stored with ids."""
        by_key = calculation.ids_to_keys(stored, self.old.fields)
        if (followed := self.formula(by_key, target)) is None:
            return None
        # A formula that breaks comes back as it was, and by then one of its keys can belong to another field.
        return calculation.keys_to_ids(followed, (self.old if followed == by_key else self.new).fields)

    def note(self, old: Field, message: str) -> None:
        self.effects.append(Effect(old, False, message))

    def lose(self, old: Field, message: str, kept: Any) -> Any:
        """Notes that something breaks. Returns None if it is to be dropped, and otherwise `kept`."""
        self.effects.append(Effect(old, True, message))
        return None if self.drops else kept

    def route_from(self, old: Field) -> Route | None:
        """Returns the route of the field itself if it stays, or else of one that takes its values whole."""
        if own := self.new.by_id.get(old.id):
            return self._routes[own.key]
        whole = (each for each in self._routes.values() if not each.formula and each.source)
        return next((each for each in whole if each.source and each.source.id == old.id), None)

    def carried(self, old: Field, value: Any) -> Any:
        """As `value`, but notes nothing. Raises `Unfit` where the value has nowhere to go."""
        if route := self.route_from(old):
            if calculation_of(route.target) and route.target.type is old.type and route.target.unit == old.unit:
                merges = {before: after for before, after in route.options.items() if after}
                return convert(value, old, route.target, swaps=merges) if merges else value
            alone = replace(route, source=old, formula="", fill=None, clear_hidden=False)
            carried = Crossing(self.old, self.new, {route.target.key: alone}).carry({old.id: value}, self.reader)
            if route.target.id in carried.values and not calculation_of(route.target):
                return carried.values[route.target.id]
        raise Unfit("convert", "The value has nowhere to go.")

    def _made_from(self, old: Field) -> list[Field]:
        return [
            each
            for each in self.new.fields
            if (formula := self._routes[each.key].formula)
            and any(use.field == old.id for use in calculation.uses(self.old, formula, each))
        ]


@dataclass(frozen=True)
class Stored:
    """A dependent, and the part of it that names fields."""

    dependent: Dependent
    setting: Any
    """JSON. `follow` rewrites it, `save` stores it, and an undo stores what `undone` makes of it."""
    is_private: bool = False
    """Whether the actor may not know of it. It is then counted and carried along, but never shown or dropped from."""
    path: str = ""
    """The page on which it is mended, from the app's root."""


@dataclass(frozen=True, kw_only=True)
class DependentKind:
    name: str
    """The `kind` of its dependents."""
    label: str
    """What a person calls one, such as “Saved view”."""
    find: Callable[[Actor, Worktype], Iterable[Stored]]
    """Finds all that name the worktype's fields, whoever owns them."""
    follow: Callable[[Any, Follower], Any]
    """Returns a setting as it should be after the change. It writes nothing."""
    save: Callable[[Actor, Worktype, str, Any], None]
    """Stores the setting of the dependent with this id, in the transaction that publishes or undoes."""
    undone: Callable[[Any, Any], Any] = lambda before, after: before
    """Returns the setting that an undo stores, from those before and after the publish."""
    can_drop: bool = True
    """False where what breaks can only be mended by hand, so that the publisher can but accept it."""
    makes_items: bool = False
    """Whether it names the fields of new items only, which do not change in a worktype that is pinned to a version."""
    when_purged: str = ""
    """What else the review must say where a field that it names is deleted for good."""
    copied: Callable[[Worktype, Dependent], Collection[str]] = lambda worktype, dependent: dependent.fields
    """Returns the ids of the fields of which that is said."""
