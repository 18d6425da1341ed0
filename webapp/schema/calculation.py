"""A schema's formulas: compiling, spelling and running them.

A formula is kept with keys for its fields and options, and follows them when they change, as a condition does.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from webapp import formulas
from webapp.errors import Unfit
from webapp.fields import ADMIN, Field, Reader
from webapp.formulas import CalculationError, Formula, FormulaError, Kind, Type, compile_formula
from webapp.schema.builtins import field_named
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Use
from webapp.schema.formula_scope import FieldScope, context_for, to_json, type_of

SHAPE: dict[str, Any] = {"type": "string", "minLength": 1, "maxLength": formulas.MAX_TEXT_LENGTH}
YES_OR_NO = Type(Kind.BOOLEAN)
OF_THE_SAVE = ("NOW", "ME")
"""The functions whose result depends on who saves an item, and at what moment."""
STEPS_FOR_COLUMNS = 600_000
"""The formulas of all of a schema's columns share these evenly, so that many of them cannot make a save slow."""


def result_type(target: Field | None) -> Type:
    """What a formula must give: a value for its target field or, with none, yes or no."""
    return type_of(target) if target else YES_OR_NO


def compiled(definition: Definition, text: str, target: Field | None = None) -> Formula:
    """A formula whose result goes into the `target` field or, with none, is yes or no. Raises `FormulaError`."""
    # An upgrade's target comes from another version, so its id alone would not say what type it has.
    key = (text, target.id, target.type.name, target.is_list, target.options) if target else (text,)
    if (formula := definition.compiled.get(key)) is None:
        formula = compile_formula(text, FieldScope(definition), result_type(target))
        if whole := definition.whole:
            sharing = sum(1 for table in whole.tables for column in table.columns for _ in formulas_of(column))
            formula = replace(formula, most_steps=min(formula.most_steps, STEPS_FOR_COLUMNS // max(sharing, 1)))
        definition.compiled[key] = formula
    return formula


def settled(definition: Definition, text: str, target: Field | None = None, *, at_save: bool = False) -> str:
    """The formula as it is kept. Raises `FormulaError`. Only one that runs `at_save` may ask who saves, and when."""
    formula = compile_formula(text, FieldScope(definition), result_type(target))
    check_calls(formula, at_save=at_save)
    return in_keys(formula)


def check_calls(formula: Formula, *, at_save: bool) -> None:
    """Raises `FormulaError` for what the language allows, but a kept formula may not do."""
    if not at_save and (call := formula.call_of(*OF_THE_SAVE)):
        raise call.error(f"{call.function}() can only be used in a default or a check. For a date, use TODAY().")
    if Kind.ITEM in formula.titles:
        node = next(node for node, variable in formula.names if variable.type.kind is Kind.ITEM)
        raise node.error("A related item is not text. Name one of its fields after a dot.")


def formulas_of(field: Field) -> Iterator[tuple[str, str, Field | None]]:
    """Each of a field's formulas: its place in the document, its text, and its target, as `compiled` takes them."""
    yield from (
        (name, field.settings[name], field) for name in ("formula", "default_formula") if name in field.settings
    )
    yield from (
        (f"checks.{at}.formula", each.formula, None) for at, each in enumerate(field.settings.get("checks", ()))
    )
    yield from ((f"when.{at}", each.formula, None) for at, each in enumerate(field.when) if each.formula)


def in_keys(formula: Formula) -> str:
    return formula.spelled(lambda variable: variable.id, lambda option: option.key)


def in_titles(definition: Definition, text: str, target: Field | None = None) -> str:
    """A kept formula as people read it. One that is no longer sound keeps the names that cannot be found."""
    shown = FieldScope(definition, by_title=True)

    def title(name: str) -> str:
        field = field_named(definition, name.partition(".")[0])
        return shown.title_of(field, name.partition(".")[2]) if field else name

    try:
        return compiled(definition, text, target).spelled(lambda each: title(each.id), lambda option: option.title)
    except FormulaError:
        return formulas.renamed(text, title)


def with_keys(text: str, keys: Mapping[str, str]) -> str:
    """The formula once fields have gone from these keys to those."""

    def follow(name: str) -> str:
        key, dot, part = name.partition(".")
        return keys.get(key, key) + dot + (keys.get(name, part) if dot else "")

    return formulas.renamed(text, follow)


def keys_to_ids(text: str, fields: Iterable[Field]) -> str:
    """A formula as it is kept outside its schema, where no new key of a field or a column can break it."""
    ids: dict[str, str] = {}
    for field in fields:
        ids |= {field.key: field.id} | {f"{field.key}.{column.key}": column.id for column in field.columns}
    return with_keys(text, ids)


def ids_to_keys(stored: str, fields: Iterable[Field]) -> str:
    keys: dict[str, str] = {}
    for field in fields:
        keys |= {field.id: field.key} | {f"{field.id}.{column.id}": column.key for column in field.columns}
    return with_keys(stored, keys)


def uses(definition: Definition, text: str, target: Field | None = None) -> list[Use]:
    """The fields and options that a formula names. Of an unsound one, only the fields are known."""
    fields = [field for name in formulas.fields_in(text) if (field := field_named(definition, name))]
    if any(field.columns for field in fields):
        names = formulas.names_in(text)
        fields += [column for column in definition.flat_columns.values() if column.key in names]
    try:
        options = compiled(definition, text, target).options
    except FormulaError:
        options = ()
    # A formula that gives one of its own field's options does not wait for that field.
    named = (Use(each.choice.owner, each.key) for each in options if not target or each.choice.owner != target.id)
    return [*(Use(field.id) for field in fields), *named]


def value_for(target: Field, formula: Formula, values: Mapping[str, Any], reader: Reader) -> Any:
    """The result as a JSON value for the field. Raises `Unfit` if the calculation fails."""
    try:
        return to_json(target, formula.evaluate(context_for(values, reader, formula.text)), reader)
    except CalculationError as error:
        raise Unfit("calculation", str(error)) from None


def answer(definition: Definition, text: str, values: Mapping[str, Any], reader: Reader) -> bool | None:
    """Whether a formula holds. None, for an empty result or a failure, passes a check and holds no condition."""
    try:
        result: bool | None = compiled(definition, text).evaluate(context_for(values, reader, text))
    except (CalculationError, FormulaError):
        return None
    return result


def with_calculations_restricted(definition: Definition) -> Definition:
    """Each calculated field as restricted as all that it reads.

    A publish sees to that in its own version. But it can restrict a field that a formula of an earlier one reads.
    """
    fields = definition.flat_columns | definition.by_id
    for field in definition.recalculated_fields:
        if field.columns:
            row = with_calculations_restricted(replace(definition, fields=_own(definition, fields)).row_of(field))
            fields[field.id] = table = field.with_columns(row.fields[: len(field.columns)])
            fields |= {column.id: table.flat(column) for column in table.columns}
            continue
        reads = {read for each in definition.graph.dependents if each.id == field.id for read in each.fields}
        limits = [
            set(fields[each].visible_to) for each in (field.id, *reads) if each in fields and fields[each].visible_to
        ]
        roles = {ADMIN, *set.intersection(*limits)} if limits else None
        if roles and not (field.visible_to and roles.issuperset(field.visible_to)):
            fields[field.id] = replace(field, visible_to=tuple(sorted(roles)))
    restricted = _own(definition, fields)
    return definition if restricted == definition.fields else replace(definition, fields=restricted)


def _own(definition: Definition, fields: Mapping[str, Field]) -> tuple[Field, ...]:
    return tuple(fields[field.id] for field in definition.fields)
