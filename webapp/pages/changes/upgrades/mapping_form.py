"""The form in which a person decides where each field of the later version gets its value."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from werkzeug.datastructures import MultiDict

from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import PLAIN, Field
from webapp.formulas import Kind
from webapp.pages.changes.unit_choice import UnitChoice
from webapp.pages.formula_box import FormulaBox
from webapp.pages.work.item_form import Control, lone_control
from webapp.schema.conversion import can_convert, names_items
from webapp.schema.definition import Definition
from webapp.schema.diff import Change, diff
from webapp.schema.formula_scope import kind_of
from webapp.schema.loosening import may_be_required
from webapp.schema.mapping import Document, takes_written
from webapp.schema.misfit import concerns_values, demands_value
from webapp.schema.registry import calculation_of
from webapp.schema.units import changes_unit, chosen_scale
from webapp.schema.vocabulary import Vocabulary
from webapp.services.changes.upgrades import Upgrade
from webapp.services.design.formula_trials import Bench, Place
from webapp.services.work.directory import Links

MOST_SWAPS = 100
"""Of free text that matches no option, the commonest values that get a row."""

# An option's key can be any text, so in a menu it has a prefix that these two lack.
STAY, CLEAR, OPTION = "", "clear", "option:"
FORMULA = "="
"""In the menu of sources, where no field can have this key."""


@dataclass(frozen=True)
class Swap:
    """An old value that is none of the options or that the mapping replaces, and what is to become of it."""

    name: str
    label: str
    title: str
    items: int
    choice: str
    is_option: bool = False
    """Whether the later version has it too, so that it could stay as it is."""


@dataclass(frozen=True)
class Row:
    field: Field
    changes: list[Change]
    sources: list[Field]
    own: Field | None
    """The field as the earlier version had it."""
    source: Field | None
    swaps: list[Swap]
    more_swaps: int
    fill: Control | None
    clear_hidden: bool | None
    """None where nothing hides the field."""
    unit: UnitChoice | None
    _: KW_ONLY
    given: dict[str, Any]
    """What the form started from."""
    takes_formula: bool
    formula: FormulaBox | None
    ways: tuple[str, ...]
    """The ways in which the source's text could be writing numbers or dates."""
    written: str
    create: bool | None
    """Whether missing related items are created. None where the source does not name any."""

    @property
    def is_filled(self) -> bool:
        return self.given.get("fill") is not None or bool(self.fill and self.fill.errors)

    @property
    def is_pressing(self) -> bool:
        """Whether the review asks about it. A narrower limit, say, leaves nothing to choose."""
        return self._needs_converting or self._wants_value

    @property
    def only_has_gaps(self) -> bool:
        """Whether the one question is what to fill in where it is empty."""
        return bool(self.own and self.fill) and self._wants_value and not self._needs_converting

    @property
    def _wants_value(self) -> bool:
        return any(map(demands_value, self.changes)) or self.is_filled

    @property
    def _needs_converting(self) -> bool:
        asks = (
            self.swaps
            or self.unit
            or self.ways
            or self.formula
            or self.clear_hidden is not None
            or self.create is not None
        )
        return bool(asks) or self.source is not self.own

    @property
    def needs_a_look(self) -> bool:
        return self.own is None or self.source is not self.own or bool(self.changes) or self.is_pressing


class MappingForm:
    def __init__(self, upgrade: Upgrade, mapping: Document, posted: MultiDict[str, str]) -> None:
        self.upgrade = upgrade
        self.errors: list[tuple[str | None, str]] = []
        self._posted = posted
        self._changes = list(filter(concerns_values, diff(upgrade.old, upgrade.new)))
        role = upgrade.actor.role_in(upgrade.space)
        editable = (field for field in upgrade.new.fields if field.is_editable_by(role) and not calculation_of(field))
        self.rows: list[Row] = []
        for field in editable:
            self.rows.append(row := self._row(field, mapping.get(field.key, {}), upgrade.old))
            if row.own and row.own.columns and row.source is row.own:
                earlier = Definition(fields=row.own.columns)
                columns = (field.qualified(each) for each in field.columns if each.is_editable_by(role))
                self.rows += [self._row(each, mapping.get(each.key, {}), earlier) for each in columns]

    def read(self, *, asks_units: bool = True) -> Document:
        """Unless it `asks_units`, a unit with no answer is no fault: the items that hold a value then stay."""
        document, problems = {}, []
        for row in self.rows:
            given: dict[str, Any] = {"clear_hidden": True} if row.clear_hidden else {}
            if row.formula:
                given["formula"] = row.formula.keeping([row.given.get("formula", "")])
            elif row.source is not row.own:
                given["from"] = row.source.key if row.source else None
            if options := self._options(row):
                given["options"] = options
            if row.create:
                given["create_related"] = True
            if row.written:
                given["written"] = row.written
            try:
                if row.formula and row.formula.problem:
                    raise Unfit("formula", row.formula.problem)
                if row.fill and (fill := row.fill.read()) is not None:
                    given["fill"] = fill
                if row.unit and (asks_units or row.unit.answer):
                    given["unit"] = row.unit.read()
                    chosen_scale(given["unit"], row.unit.old, row.field)
            except Unfit as unfit:
                problems.append(unfit.at(row.field.key))
            if given:
                document[row.field.key] = given
        Invalid.raise_if(problems)
        return document

    def _options(self, row: Row) -> dict[str, str | None]:
        """Swaps that have no row, such as those of rarer values, stay as they were given."""
        earlier = row.given.get("from", row.own and row.own.key) == (row.source and row.source.key)
        listed = {swap.label for swap in row.swaps}
        options = {old: new for old, new in row.given.get("options", {}).items() if earlier and old not in listed}
        chosen = (swap for swap in row.swaps if swap.choice != STAY)
        return options | {s.label: None if s.choice == CLEAR else s.choice.removeprefix(OPTION) for s in chosen}

    def refuse(self, problems: Iterable[Problem]) -> None:
        rows = {row.field.key: row for row in self.rows}
        for problem in problems:
            row = rows[problem.field]
            place = row.fill.id if row.fill and row.fill.errors else f"from-{problem.field}"
            place = row.unit.name if row.unit and problem.code == "unit" else place
            place = row.formula.name if row.formula and not (row.fill and row.fill.errors) else place
            self.errors.append((place, f"{row.field.title}: {problem.message}"))

    def _row(self, field: Field, given: dict[str, Any], old: Definition) -> Row:
        """`old` holds what the field can take its value from: the earlier fields, or the earlier columns."""
        posted, key = self._posted, field.key
        own = old.by_id.get(field.id)
        sources = [each for each in old.fields if each is own or (can_convert(each, field) and not field.disabled)]
        origin = FORMULA if "formula" in given else given.get("from", own.key if own else "")
        source = old.by_key.get((origin := posted.get(f"from.{key}", origin)) or "")
        is_field = key in self.upgrade.new.by_key
        takes_formula = (
            is_field and bool(self.upgrade.worktypes) and not field.disabled and kind_of(field) is not Kind.OTHER
        )
        formula = self._formula(field, given.get("formula", "")) if takes_formula and origin == FORMULA else None
        ways = takes_written(source, field) if source else ()
        written = posted.get(f"written.{key}", given.get("written", ""))
        changes = [each for each in self._changes if each.new and each.new.id == field.id]
        swaps = list(self._swaps(field, source, given.get("options", {}))) if source and field.options else []
        fills = (own is None or changes or may_be_required(field) or source is not own) and not field.disabled
        fill = None
        if fills and field.type.links_to != "file" and not field.columns:
            plain, label = replace(field, help=""), "Where it would be empty, fill in"
            fill = lone_control(
                plain, f"fill.{key}", given.get("fill"), posted or None, self.upgrade.space, label=label
            )
        hides = source and any(each.visible for each in field.when) and (changes or source is not own)
        clear = (f"clear.{key}" in posted if posted else given.get("clear_hidden", False)) if hides else None
        unit = (
            UnitChoice.of(source, field, posted, given.get("unit")) if source and changes_unit(source, field) else None
        )
        create = f"create.{key}" in posted if posted else given.get("create_related", False)
        unmapped = sum(swap.choice == STAY for swap in swaps[MOST_SWAPS:])
        return Row(
            *(field, changes, sources, own, source, swaps[:MOST_SWAPS], unmapped, fill, clear, unit),
            given=given,
            takes_formula=takes_formula,
            formula=formula,
            ways=ways,
            create=create if is_field and source and names_items(source, field) else None,
            written=written if written in ways else "",
        )

    def _formula(self, field: Field, kept: str) -> FormulaBox:
        upgrade, name = self.upgrade, f"map-{field.id}"
        place = Place(
            worktype=upgrade.worktypes[0].number, version=upgrade.before, field=field.id, type=field.type.name
        )
        reader = Links(upgrade.actor, upgrade.space).reader
        bench = Bench(place, Vocabulary(upgrade.old, field), upgrade.old, upgrade.space, reader)
        if any(each.startswith(f"{name}-") for each in self._posted):
            return FormulaBox.posted(name, bench, self._posted)
        return FormulaBox.of(name, bench, kept, as_text=True)

    def _swaps(self, field: Field, source: Field, given: dict[str, str | None]) -> Iterator[Swap]:
        # A mapping from the API or a file can replace an option that stays, and that must be shown too.
        if source.options and source.options_by_key.keys() <= field.options_by_key.keys() - given.keys():
            return
        if source.options and source.id in self.upgrade.old.by_id:
            # One that no item holds has a row too, since a view or a rule may name it.
            gone = (key for key in source.options_by_key if key not in field.options_by_key or key in given)
            in_use = Counter({key: self.upgrade.count_with_option(source, key) for key in gone})
        else:
            in_use = self.upgrade.labels_in_use(source)
        for label, items in in_use.most_common():
            option = field.options_by_key.get(label if source.options else field.type.parse(field, label, PLAIN))
            if option is None or (label in given if source.options else option.disabled):
                name = f"option.{field.key}.{hashlib.sha256(label.encode()).hexdigest()[:16]}"
                proposed = STAY if label not in given else CLEAR if given[label] is None else f"{OPTION}{given[label]}"
                title = source.options_by_key[label].title if label in source.options_by_key else label
                yield Swap(name, label, title, items, self._posted.get(name, proposed), bool(option and source.options))
