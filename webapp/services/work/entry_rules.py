"""What an item lacks to enter a status: the fields that the status requires, and its checks.

A rule says nothing of an item whose version lacks a field that the rule names, for that item could never meet it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from webapp.errors import Problem
from webapp.fields import Field, Reader
from webapp.phrases import quoted
from webapp.schema import builtins, calculation
from webapp.schema.conditions import state_of
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Use
from webapp.schema.paths import Path
from webapp.schema.status_rules import EntryCheck, StatusRules
from webapp.services.structure.field_names import FieldNames
from webapp.services.structure.lineages import LOST, has_earlier_unit, in_present_unit
from webapp.store.entities import Status, Worktype


def missing_fields(
    definition: Definition, rules: StatusRules, values: Mapping[str, Any], reader: Reader
) -> list[Field]:
    """A field that is disabled, or that the item's other answers hide, is not asked for."""
    empty = (definition.by_id.get(each) or builtins.BY_ID.get(each) for each in rules.requires if each not in values)
    return [each for each in empty if each and not each.disabled and state_of(each, definition, values, reader).visible]


def failed_checks(
    worktype: Worktype, version: int | None, rules: StatusRules, values: Mapping[str, Any], reader: Reader
) -> list[EntryCheck]:
    scope, merged = keyed_by_id(worktype, version), _merged_since(worktype, version)
    values = _in_present_units(
        worktype, version, {each for check in rules.checks for each in check.fields}, values, reader
    )

    def answer(formula: str) -> bool | None:
        named = calculation.uses(scope, formula) if merged else ()
        followed = {held: key for held, key in merged.items() if held not in named}
        return calculation.answer(scope, formula, _with_options(scope, values, followed), reader)

    return [check for check in rules.checks if answer(check.formula) is False]


def _in_present_units(
    worktype: Worktype, version: int | None, field_ids: set[str], values: Mapping[str, Any], reader: Reader
) -> Mapping[str, Any]:
    """A number that the published mappings do not convert is judged as it stands."""
    earlier = (each for each in field_ids if each in values and has_earlier_unit(worktype, version, each))
    converted = ((each, in_present_unit(worktype, version, each, values, reader)) for each in earlier)
    changed = {field_id: value for field_id, value in converted if value is not LOST}
    return {**values, **changed} if changed else values


@lru_cache(maxsize=256)
def _merged_since(worktype: Worktype, version: int | None) -> dict[Use, str]:
    """The key of the option that each of a version's options has been merged into. Checks have followed the merge."""
    merged = worktype.schema.merged_options if worktype.schema else {}
    return {
        Use(field.id, key): heir
        for field in worktype.definition(version).fields
        for key, heir in merged.get(field.id, {}).items()
        if key in field.options_by_key
    }


def _with_options(scope: Definition, values: Mapping[str, Any], keys: Mapping[Use, str]) -> Mapping[str, Any]:
    changed = {}
    for field in (scope.by_id[each] for each in {use.field for use in keys} if each in values):
        entries = [keys.get(Use(field.id, key), key) for key in field.entries(values[field.id])]
        changed[field.id] = entries if field.is_list else next(iter(entries), None)
    return {**values, **changed} if changed else values


def entry_problems(
    names: FieldNames, version: int | None, status: Status, values: Mapping[str, Any], reader: Reader
) -> Iterator[Problem]:
    """`values` are the item's after the write. A check's problem lists, as `paths`, the fields that could mend it."""
    worktype, name = names.worktype, quoted(status.name)
    definition = worktype.definition(version)
    concealed = False
    for field in missing_fields(definition, status.rules, values, reader):
        if field.is_visible_to(names.role):
            message = f"An item in {name} needs {quoted(field.title)}. Fill it in."
            yield Problem(field.key, "required", message, path_of(field), {"status": status.id})
        else:
            concealed = True
    for check in failed_checks(worktype, version, status.rules, values, reader):
        if check.message or not any(map(names.is_hidden, check.fields)):
            message = (
                check.message or f"An item in {name} must meet this check: {names.formula_by_title(check.formula)}"
            )
            read = (definition.by_id.get(each) or worktype.builtins.by_id.get(each) for each in check.fields)
            paths = [path_of(field) for field in read if field and field.is_visible_to(names.role)]
            yield Problem("status", "check", message, details={"status": status.id, "paths": paths})
        else:
            concealed = True
    if concealed:
        message = f"An item in {name} needs something that your role may not see. Ask an administrator."
        yield Problem("status", "forbidden", message, details={"status": status.id})


def checks_use(worktype: Worktype, rules: StatusRules) -> list[Use]:
    """The fields and options that the checks name."""
    scope = keyed_by_id(worktype, worktype.version)
    return [use for check in rules.checks for use in calculation.uses(scope, check.formula)]


def path_of(field: Field) -> Path:
    return Path.of(field.key, custom=field.id not in builtins.BY_ID)


@lru_cache(maxsize=256)
def keyed_by_id(worktype: Worktype, version: int | None) -> Definition:
    """A version's fields as a stored check names them. Each choice has the options of every version, so that a check
    which names a newer option is false for an older item, and not unsound."""
    last = FieldNames(worktype).by_id

    def for_checks(field: Field) -> Field:
        later = last[field.id].options if field.options and field.id in last else ()
        options = (*field.options, *(each for each in later if each.key not in field.options_by_key))
        field = field.with_columns(map(for_checks, field.columns)) if field.columns else field
        return replace(field, key=field.id, options=options)

    return Definition(fields=tuple(map(for_checks, worktype.definition(version).fields)))
