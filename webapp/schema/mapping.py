"""How an item's values get from one version of a schema to a later one."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import ADMIN, PLAIN, Field, Reader, Shape
from webapp.fields.table import ROW_ID, CellFault, own_cells
from webapp.formulas import Kind
from webapp.phrases import quoted, suggestion
from webapp.schema import calculation
from webapp.schema.builtins import ITEM_ID, RECORDED
from webapp.schema.conditions import state_of
from webapp.schema.conversion import can_convert, convert, names_items, same_column
from webapp.schema.definition import Definition
from webapp.schema.formula_scope import kind_of
from webapp.schema.misfit import points_elsewhere
from webapp.schema.paths import Path
from webapp.schema.registry import calculation_of
from webapp.schema.row_values import each_row
from webapp.schema.shapes import closed
from webapp.schema.soundness import gives_away
from webapp.schema.units import CHOICE_SHAPE, changes_unit, chosen_scale
from webapp.schema.values import recalculated

DECIMAL_MARKS, DATE_ORDERS = ("point", "comma"), ("day-first", "month-first")
NAMES_ARE_PUBLIC = "Everyone sees an item's name, so items cannot be created from a field that only some roles see."
ROUTE_SHAPE = closed(
    {
        "from": {"type": ["string", "null"]},
        "options": {"type": "object", "additionalProperties": {"type": ["string", "null"]}, "maxProperties": 2000},
        "formula": calculation.SHAPE,
        "unit": CHOICE_SHAPE,
        "written": {"enum": [*DECIMAL_MARKS, *DATE_ORDERS], "description": "Reads text as an import would."},
        "create_related": {"type": "boolean", "description": "Creates the related items that no name matches."},
        "fill": {},
        "clear_hidden": {"type": "boolean"},
    }
)
MAPPING_SHAPE = {"type": ["object", "null"], "additionalProperties": ROUTE_SHAPE, "maxProperties": 2000}

Document = dict[str, dict[str, Any]]
"""A mapping as it is posted and kept: by the new field's key, whatever differs from following the field's id."""


@dataclass(frozen=True)
class Route:
    """Where one field of the later version gets its value."""

    target: Field
    source: Field | None
    options: Mapping[str, str | None]
    fill: Any
    """For items that would have no value, where the field applies to them."""
    clear_hidden: bool
    """Whether a value goes where the field's conditions hide it. Otherwise the item stays behind."""
    formula: str = ""
    """Reads the earlier version's fields, and takes the place of `source`."""
    unit: Any = None
    """What becomes of a number whose unit changes. With no choice, an item that has one stays behind."""
    written: str = ""
    """How the source's text writes its numbers or dates, where it is to be read as an import would read it."""
    read: Callable[[str, Reader], Any] | None = None
    """Reads such text. `services/structure/crossings.py` supplies it."""
    rows: "Crossing | None" = None
    """From one table to another, how each row crosses. Its routes are those of the columns."""
    create: bool = False
    """Whether an upgrade creates the related item that a text names, where there is none."""
    matching: Reader | None = None
    """Finds such items by name. An upgrade supplies it."""


@dataclass(frozen=True)
class Carried:
    values: dict[str, Any]
    """By field id. Whatever is not a field of the earlier version, such as the item's name, is as it was."""
    problems: list[Problem]
    dropped: list[Field]
    """The fields whose value went nowhere."""


@dataclass(frozen=True)
class Crossing:
    old: Definition
    new: Definition
    routes: dict[str, Route]
    """By the target's key, each after those that its conditions name."""

    @classmethod
    def of(cls, old: Definition, new: Definition, document: Document) -> "Crossing":
        """The document must be one that `read_mapping` returned."""
        routes = {each.key: _route(each, old, document.get(each.key, {})) for each in new.in_dependency_order}
        for key, route in routes.items():
            if route.source and route.source.columns and route.target.columns:
                routes[key] = replace(route, rows=_of_rows(route.source, route.target, old, new, document))
        return cls(old, new, routes)

    def carry(
        self, held: Mapping[str, Any], reader: Reader = PLAIN, around: Mapping[str, Any] | None = None
    ) -> Carried:
        """`held` may include the recorded built-ins, for formulas to read.

        Whether the values keep the rules of the later version is for `check_stored` to say. A row is carried
        with the values that its item has arrived at `around` it.
        """
        values = {name: value for name, value in held.items() if name not in self.old.by_id} | dict(around or {})
        problems: list[Problem] = []
        columns: list[Field] = []
        arrived = set()
        for key, route in self.routes.items():
            if route.rows and route.source and route.source.id in held and _keeps(route, self.new, values, reader):
                rows = _carry_rows(route, held, values, reader)
                values, problems, columns = rows.values, problems + rows.problems, columns + rows.dropped
                values = recalculated(self.new, values, reader, only=[route.target.id])
                arrived.add(route.source.id)
                continue
            try:
                value = self._converted(route, held, values, reader)
            except Unfit as unfit:
                problems.append(unfit.at(key, Path.custom(key)))
                continue
            if calculation_of(route.target):
                # A later condition may read the result. A value that somebody typed and that it replaces is dropped.
                values = recalculated(self.new, values, reader, only=[route.target.id])
                source = route.source
                if source and (calculation_of(source) or held.get(source.id) == values.get(route.target.id)):
                    arrived.add(source.id)
                continue
            if value is not None:
                arrived.update(self.sources(route))
            elif route.fill is not None and state_of(route.target, self.new, values, reader).visible:
                value = route.fill
            if value is not None:
                values[route.target.id] = value
        for recorded in (ITEM_ID, *(each.id for each in RECORDED)):
            values.pop(recorded, None)
        dropped = [field for field in self.old.fields if field.id in held and field.id not in arrived]
        return Carried(values, problems, dropped + columns)

    def sources(self, route: Route) -> list[str]:
        if route.formula:
            return [use.field for use in calculation.uses(self.old, route.formula, route.target)]
        return [route.source.id] if route.source else []

    def _converted(self, route: Route, held: Mapping[str, Any], values: Mapping[str, Any], reader: Reader) -> Any:
        source, target = route.source, route.target
        if calculation_of(target) or not _keeps(route, self.new, values, reader):
            return None
        if route.formula:
            formula = calculation.compiled(self.old, route.formula, target)
            return target.read(calculation.value_for(target, formula, held, reader), reader)
        if source is None:
            return None
        if route.read and source.id in held:
            return route.read(held[source.id], reader)
        if changes_unit(source, target) and source.id in held:
            return chosen_scale(route.unit, source, target).applied(held[source.id], source, target)
        value = convert(held.get(source.id), source, target, route.matching or reader, route.options)
        for key in target.entries(value) if target.options else ():
            if key not in target.options_by_key:
                raise Unfit("option", f"{quoted(source.type.show(source, key, reader))} is no longer an option.")
        if points_elsewhere(target, value, reader):
            raise Unfit("link", "It points to an item of a worktype that this field may no longer point to.")
        return value


def _keeps(route: Route, new: Definition, values: Mapping[str, Any], reader: Reader) -> bool:
    return not route.clear_hidden or state_of(route.target, new, values, reader).visible


def _of_rows(source: Field, target: Field, old: Definition, new: Definition, document: Document) -> Crossing:
    old_row, new_row = old.row_of(source), new.row_of(target)
    routes = {}
    for column in (each for each in new_row.in_dependency_order if each in target.columns):
        namesake = same_column(column, source, target)
        given = {"from": namesake and namesake.key} | document.get(target.flat(column).key, {})
        routes[column.key] = _route(column, old_row, given)
    return Crossing(old_row, new_row, routes)


def _carry_rows(route: Route, held: Mapping[str, Any], values: dict[str, Any], reader: Reader) -> Carried:
    assert route.rows is not None
    assert route.source is not None
    table, rows, problems, dropped = route.target, [], [], set()
    for at, row in enumerate(each_row(route.source, held)):
        carried = route.rows.carry(row, reader, values)
        rows += own_cells(table, [carried.values])
        dropped |= {field.id for field in carried.dropped}
        for problem in carried.problems:
            title, unfit = route.rows.new.by_key[problem.field].title, Unfit(problem.code, problem.message)
            fault = CellFault(at, row[ROW_ID], problem.field, title, unfit)
            problems.append(fault.problem(table.key, Path.custom(table.key)))
    columns = [route.source.flat(column) for column in route.source.columns if column.id in dropped]
    return Carried(values | {table.id: rows}, problems, columns)


def _route(target: Field, old: Definition, given: Mapping[str, Any]) -> Route:
    source = old.by_key.get(given["from"]) if "from" in given else old.by_id.get(target.id)
    return Route(
        target,
        source,
        given.get("options", {}),
        given.get("fill"),
        given.get("clear_hidden", False),
        given.get("formula", ""),
        given.get("unit"),
        given.get("written", ""),
        create=given.get("create_related", False),
    )


def takes_written(source: Field, target: Field) -> tuple[str, ...]:
    """Returns the ways of writing by which this text could be read for this target."""
    if source.type.shape is not Shape.TEXT or source.is_list or target.is_list:
        return ()
    ways = {Shape.NUMBER: DECIMAL_MARKS, Shape.DATE: DATE_ORDERS, Shape.DATETIME: DATE_ORDERS}
    return ways.get(target.type.shape, ())


def propose(old: Definition, new: Definition) -> Document:
    """What a person would most likely choose: the option of the same title, and the default where one is needed."""
    document: Document = {}
    for field in new.fields:
        before, given = old.by_id.get(field.id), {}
        titled = {each.title.casefold(): each.key for each in field.options if not each.disabled}
        gone = [each for each in before.options if each.key not in field.options_by_key] if before else []
        if options := {each.key: titled[each.title.casefold()] for each in gone if each.title.casefold() in titled}:
            given["options"] = options
        if (
            field.required
            and field.default is not None
            and not field.disabled
            and not calculation_of(field)
            and not (before and before.required)
        ):
            given["fill"] = field.default
        if given:
            document[field.key] = given
        if before and before.columns and field.columns:
            columns = propose(Definition(fields=before.columns), Definition(fields=field.columns))
            document |= {f"{field.key}.{key}": route for key, route in columns.items()}
    return document


def read_mapping(
    sent: Document, old: Definition, new: Definition, role: str = ADMIN, reader: Reader = PLAIN
) -> Document:
    """Check a document of the right shape, and put its values in stored form."""
    earlier, new = old.seen_by(role), new.seen_by(role)
    document, problems = {}, []
    for key, given in sent.items():
        old, target = _place(key, sent, earlier, new)
        if target is None:
            message = f"The later version has no field {quoted(key)}.{suggestion(key, new.by_key)}"
            problems.append(Problem(key, "unknown", message, f"mapping.{key}"))
            continue
        problems += [unfit.at(key, f"mapping.{key}.{part}") for part, unfit in _faults(given, target, old, role)]
        try:
            if "formula" in given:
                given = given | {"formula": _settled_formula(given, target, old)}
        except Unfit as unfit:
            problems.append(unfit.at(key, f"mapping.{key}.formula"))
        try:
            if (fill := target.read(given.get("fill"), reader)) is not None:
                target.check(fill, reader)
            document[key] = given | {"fill": fill}
        except Unfit as unfit:
            problems.append(unfit.at(key, f"mapping.{key}.fill"))
    Invalid.raise_if(problems)
    return document


def _place(key: str, sent: Document, old: Definition, new: Definition) -> tuple[Definition, Field | None]:
    """The fields that a route can read, and its target. `lines.qty` is a column, which reads the earlier row."""
    name, _, column = key.partition(".")
    if not column or (table := new.by_key.get(name)) is None:
        return old, new.by_key.get(key)
    source = _route(table, old, sent.get(name, {})).source
    row = old.row_of(source) if source and source.columns else Definition()
    return row, next((each for each in table.columns if each.key == column), None)


def _settled_formula(given: Mapping[str, Any], target: Field, old: Definition) -> str:
    if "from" in given or given.get("options"):
        raise Unfit("contradiction", "A formula takes the place of “from” and “options”. Give one or the other.")
    if target.disabled or kind_of(target) is Kind.OTHER:
        raise Unfit("not_applicable", "This field cannot take its value from a formula.")
    # Nothing would keep the copy as restricted as the other worktype's field.
    text = calculation.settled(replace(old, related=()), given["formula"], target)
    for use in calculation.uses(old, text, target):
        if use.field in old.by_id and (message := gives_away(target, old.by_id[use.field])):
            raise Unfit("forbidden", message)
    return text


def _faults(given: Mapping[str, Any], target: Field, old: Definition, role: str) -> Iterator[tuple[str, Unfit]]:
    route, named = _route(target, old, given), given.get("from")
    if given and not target.is_editable_by(role):
        yield "from", Unfit("forbidden", "Your role may not change this field.")
    # Its options can still be merged, which gives aliases and leads its dependents.
    if calculation_of(target) and (named or route.formula or route.fill is not None):
        yield "from", Unfit("readonly", "This field is calculated, and takes no value from a mapping.")
    if target.disabled and (route.fill is not None or (route.source and route.source.id != target.id)):
        yield "fill", Unfit("disabled", "This field is disabled and takes no new value.")
    if route.create and (route.formula or not route.source or not names_items(route.source, target)):
        yield (
            "create_related",
            Unfit("not_applicable", "Only a text or a choice that becomes a related item can create items."),
        )
    elif route.create and route.source and route.source.visible_to:
        yield "create_related", Unfit("forbidden", NAMES_ARE_PUBLIC)
    if route.written and (
        route.formula or not route.source or route.written not in takes_written(route.source, target)
    ):
        message = "Use point or comma for text that becomes a number, and day-first or month-first for a date."
        yield "written", Unfit("not_applicable", message)
    if route.unit is not None:
        yield from (("unit", unfit) for unfit in _unit_faults(route))
    if named is not None and route.source is None:
        yield (
            "from",
            Unfit("unknown", f"The earlier version has no field {quoted(named)}.{suggestion(named, old.by_key)}"),
        )
    elif named and route.source and route.source.id != target.id and not can_convert(route.source, target):
        message = f"{quoted(route.source.title)} is a {route.source.type.label} field, which cannot be copied to this."
        yield "from", Unfit("convert", message)
    elif route.options:
        yield from (("options", unfit) for unfit in _option_faults(route))


def _unit_faults(route: Route) -> Iterator[Unfit]:
    if route.formula or route.source is None or not changes_unit(route.source, route.target):
        yield Unfit("not_applicable", "This field takes no value from a number in another unit.")
        return
    try:
        chosen_scale(route.unit, route.source, route.target)
    except Unfit as unfit:
        yield unfit


def _option_faults(route: Route) -> Iterator[Unfit]:
    source, target = route.source, route.target
    if source is None or not target.options:
        lack = "has no options" if source else "takes its value from no earlier field"
        yield Unfit("not_applicable", f"This field {lack}, so there are none to replace.")
        return
    for before, after in route.options.items():
        if source.options and before not in source.options_by_key:
            advice = suggestion(before, source.options_by_key)
            yield Unfit("unknown", f"{quoted(source.title)} had no option {quoted(before)}.{advice}")
        try:
            if after is not None:
                target.type.check(target, after, PLAIN)
        except Unfit as unfit:
            yield unfit
