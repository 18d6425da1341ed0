"""Whether the statuses and workbins that a schema's formulas name exist in any worktype that uses the schema."""

from collections.abc import Iterator

from webapp.errors import Problem
from webapp.fields import Option
from webapp.formulas import FormulaError, compile_formula
from webapp.schema import builtins
from webapp.schema.calculation import formulas_of, result_type
from webapp.schema.definition import Definition
from webapp.schema.formula_scope import FieldScope
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.store.catalog import catalog
from webapp.store.entities import Schema


def unknown_statuses(definition: Definition, schema: Schema | None) -> Iterator[Problem]:
    """Of a sound definition. A formula that is as it was may go on naming a status that has since been deleted."""
    if schema is None or not any(each.settings or each.when for each in definition.fields):
        return
    if not (worktypes := catalog().worktypes_of(schema)):
        return
    names_of = SpaceSurroundings(worktypes[0].space).names_of

    def options(ids: Iterator[str]) -> tuple[Option, ...]:
        # Two worktypes can each have a status of one name, so here the name is the key.
        return tuple(Option(name, name) for name in dict.fromkeys(name for each in ids for name in names_of(each)))

    known = builtins.writable(
        statuses=options(status for each in worktypes for status in each.statuses),
        workbins=options(workbin for each in worktypes for workbin in each.workbins),
    )
    earlier = {text for _, field in schema.latest.definition.places for _, text, _ in formulas_of(field)}
    for at, field in definition.places:
        scope = definition.row_of(table) if (table := definition.table_of.get(field.id)) else definition
        for place, text, target in formulas_of(field):
            try:
                if text not in earlier:
                    compile_formula(text, FieldScope(scope, builtins=known), result_type(target))
            except FormulaError as error:
                yield error.at(field.key, f"fields.{at}.{place}")
