"""Tells what names a retired field, option or type: one that only earlier versions have, and so no set-up file has."""

from collections.abc import Iterator
from dataclasses import replace

from webapp.errors import Invalid
from webapp.fields import Field
from webapp.formulas import FormulaError
from webapp.schema import calculation
from webapp.schema.builtins import BY_ID
from webapp.schema.dependencies import Use
from webapp.schema.paths import Path
from webapp.schema.related_reads import RelatedRead, related_reads
from webapp.schema.status_rules import EntryCheck, StatusRules
from webapp.services.access.users import first_administrator
from webapp.services.actor import OPERATOR
from webapp.services.automations.documents import read_rule, rule_document
from webapp.services.automations.following import uses_of
from webapp.services.automations.rule import Automation, load_automations
from webapp.services.lists import views
from webapp.services.lists.view_arguments import ONLY_SHOWN, Arguments, filters_in, option_key, paths_in
from webapp.services.lists.view_searches import checked_arguments
from webapp.services.structure.field_names import FieldNames
from webapp.services.work.entry_rules import checks_use
from webapp.store.catalog import catalog
from webapp.store.entities import Space, Workbin, Worktype


def without_retired_rules(worktype: Worktype) -> Worktype:
    """The worktype, less the parts of its status rules and own items that name something retired."""

    def current(field_ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(each for each in field_ids if _is_current(worktype, Use(each)))

    def people(field_ids: tuple[str, ...]) -> tuple[str, ...]:
        """A person field that has become something else names people only on earlier versions."""
        known = worktype.known_fields | BY_ID
        return tuple(each for each in current(field_ids) if known[each].type.links_to == "user")

    def pruned(rules: StatusRules) -> StatusRules:
        return replace(
            rules,
            requires=current(rules.requires),
            checks=tuple(each for each in rules.checks if _can_be_saved(worktype, each)),
            movers=replace(rules.movers, fields=people(rules.movers.fields)),
            locks=current(rules.locks),
        )

    statuses = {key: replace(each, rules=pruned(each.rules)) for key, each in worktype.statuses.items()}
    own_items = replace(worktype.own_items, fields=people(worktype.own_items.fields))
    is_same = (statuses, own_items) == (worktype.statuses, worktype.own_items)
    return worktype if is_same else replace(worktype, statuses=statuses, own_items=own_items)


def retired_reads(worktype: Worktype) -> Iterator[tuple[RelatedRead, Worktype]]:
    """The lookups, roll-ups and narrowings that name a retired field, each with the worktype that had it."""
    sources = {each.id: each for each in catalog().worktypes.values()}
    for read in related_reads(worktype.schema.latest.definition) if worktype.schema else ():
        if (source := sources.get(read.worktype)) and not _is_current(source, Use(read.read.id)):
            yield read, source


def without_retired_columns(source: Worktype | Workbin, arguments: Arguments) -> Arguments:
    return {
        name: [each for each in texts if name not in ONLY_SHOWN or not _is_retired_in(source, each)]
        for name, texts in arguments.items()
    }


def view_needs_retired(view: views.View) -> bool:
    arguments = without_retired_columns(view.source, view.arguments)
    options = ((each.path, text) for each in filters_in(arguments) for text in each.texts)
    named = [*((path, "") for path in paths_in(arguments)), *options]
    # A filter on “me” needs a person.
    reader = first_administrator() or OPERATOR
    try:
        checked_arguments(reader, view.source, {name: list(each) for name, each in arguments.items()}, view.layout)
    except Invalid:
        return True
    return any(_is_retired_in(view.source, path, text) for path, text in named)


def outdated_in(space: Space) -> set[str]:
    """The ids of the shared views and the automations that need something retired."""
    worktypes = catalog().worktypes
    shared = (each for each in views.list_views(OPERATOR) if each.space.number == space.number)
    automations = (each for each in load_automations() if worktypes[each.worktype].space.number == space.number)
    return {each.id for each in shared if view_needs_retired(each)} | {
        each.id for each in automations if _automation_needs_retired(each, worktypes[each.worktype])
    }


def _automation_needs_retired(automation: Automation, own: Worktype) -> bool:
    try:
        read_rule(OPERATOR, own, rule_document(OPERATOR, own, automation.rule))
    except Invalid:
        return True
    return not all(_is_current(worktype, use) for worktype, use in uses_of(automation))


def _can_be_saved(worktype: Worktype, check: EntryCheck) -> bool:
    names = FieldNames(worktype)
    try:
        calculation.settled(names.definition, names.formula_by_key(check.formula), at_save=True)
    except FormulaError:
        return False
    uses = (*map(Use, check.fields), *checks_use(worktype, StatusRules(checks=(check,))))
    return all(_is_current(worktype, use) for use in uses)


def _is_retired_in(source: Worktype | Workbin, path: str, text: str = "") -> bool:
    """A workbin's view works for as long as one of its worktypes has the field, and the option that `text` names."""
    found = ((each, each.columns.get(path)) for each in views.worktypes_of(source) if Path(path).is_custom)
    uses = [(worktype, Use(column.field.id, _option_in(column.field, text))) for worktype, column in found if column]
    return bool(uses) and not any(_is_current(worktype, use) for worktype, use in uses)


def _option_in(field: Field, text: str) -> str:
    """A filter on an alias works wherever the option that has it does."""
    key = option_key(field, text) if text and field.options else ""
    return field.option_aliases.get(key, key)


def _is_current(worktype: Worktype, use: Use) -> bool:
    if use.field in BY_ID:
        return True
    field = worktype.schema.latest.definition.listed.get(use.field) if worktype.schema else None
    return field is not None and (not use.option or use.option in field.options_by_key)
