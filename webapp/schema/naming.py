"""Items' names that a worktype makes from a formula.

One formula serves every version of the schema, so it is kept with ids in place of the keys of fields and columns.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from webapp.errors import Unfit
from webapp.fields import Field, Reader
from webapp.formulas import Formula, FormulaError, compile_formula
from webapp.phrases import quoted, shortened
from webapp.schema import calculation
from webapp.schema.builtins import BY_ID, MAX_NAME_LENGTH
from webapp.schema.definition import Definition
from webapp.schema.formula_scope import FieldScope, type_of
from webapp.schema.values import recalculated

NAME = BY_ID["name"]
UNTITLED = "Untitled"


@dataclass(frozen=True)
class Naming:
    formula: Formula
    fields: tuple[Field, ...]
    """The fields and columns that it reads, as they last stood."""
    reads: frozenset[str]
    """Their ids, and those of the built-ins that it reads."""

    @property
    def restricted(self) -> list[Field]:
        """A publish can restrict a field after the formula was written. It then counts as empty."""
        return [field for field in self.fields if field.visible_to]

    def named(self, definition: Definition, values: Mapping[str, Any], reader: Reader) -> dict[str, Any]:
        """An item's values with its name made afresh. Where the formula gives nothing, the name stays."""
        # The name that is held may have been made from a field that is now restricted.
        held = None if self.restricted else values.get(NAME.id)
        named = {**values, NAME.id: self._result(definition, values, reader) or held or UNTITLED}
        is_read = NAME.id in definition.read_by_calculations and named[NAME.id] != values.get(NAME.id)
        return recalculated(definition, named, reader) if is_read else named

    def _result(self, definition: Definition, values: Mapping[str, Any], reader: Reader) -> str:
        unreadable = {
            definition.table_of.get(field.id, field).id
            for field in self.fields
            if (own := definition.listed.get(field.id))
            and (field.visible_to or (own.type, own.is_list) != (field.type, field.is_list))
        }
        # An item can still hold the value of a purged field.
        readable = {each: values[each] for each in self.reads - unreadable if each in values and _has(definition, each)}
        with suppress(Unfit):
            text = " ".join((calculation.value_for(NAME, self.formula, readable, reader) or "").split())
            name = NAME.read(shortened(text, MAX_NAME_LENGTH))
            if name is not None:
                NAME.check(name)
                return str(name)
        return ""


def naming_of(stored: str, fields: Iterable[Field], builtins: Definition, versions: Iterable[Definition]) -> Naming:
    """`fields` are those of every version, as they last stood. Raises `FormulaError`."""
    known = Definition(fields=tuple(map(_keyed_by_id, fields)))
    formula = compile_formula(stored, FieldScope(known, builtins=builtins), type_of(NAME))
    calculation.check_calls(formula, at_save=False)
    reads = frozenset(use.field for use in calculation.uses(known, stored, NAME))
    if any(NAME.id in definition.read_through(reads) for definition in versions) or NAME.id in reads:
        raise FormulaError("A name cannot be made from itself, or from a field that is calculated from it.", 0, 0)
    return Naming(formula, tuple(field for field in known.listed.values() if field.id in reads), reads)


def refuse_restricted(naming: Naming) -> None:
    for field in naming.restricted:
        message = f"Everyone sees an item's name, so this would give away {quoted(field.title)}. Leave it out."
        raise Unfit("forbidden", message)


def _keyed_by_id(field: Field) -> Field:
    return replace(field.with_columns(map(_keyed_by_id, field.columns)) if field.columns else field, key=field.id)


def _has(definition: Definition, field_id: str) -> bool:
    return field_id in BY_ID or field_id in definition.by_id
