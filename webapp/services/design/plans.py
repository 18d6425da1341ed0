"""What publishing a document would do, worked out without writing anything."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from typing import Any

from webapp import settings
from webapp.errors import Conflict, Invalid, Problem
from webapp.fields import ADMIN, Field
from webapp.phrases import listing, plural, quoted
from webapp.schema import strict
from webapp.schema.aliases import with_merged_options
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.diff import Change, Kind, diff
from webapp.schema.documents import read_definition
from webapp.schema.envelope import SchemaInput
from webapp.schema.mapping import Document, read_mapping
from webapp.schema.misfit import blocks
from webapp.schema.policy import NO_UPGRADES, TRANSITIONS, Outcome, forbids, outcome_of
from webapp.schema.soundness import settle
from webapp.schema.units import awaits_unit
from webapp.services.actor import Actor, Permission
from webapp.services.design import impact
from webapp.services.design.formula_names import unknown_statuses
from webapp.services.design.option_merges import (
    OptionMerge,
    holders,
    items_concerned,
    may_merge,
    merges_in_place,
    only_merges,
    option_merges,
)
from webapp.services.design.relating import related_problems, with_related
from webapp.services.design.revealing import refusals_to_reveal
from webapp.services.design.shared_lists import with_list_options
from webapp.services.design.unit_changes import UnitChange, is_beyond_limits, to_rewrite, too_many, unit_changes
from webapp.services.lookup import named, pick_for, space_or_first, spaces_of
from webapp.services.structure.schemas import get_schema, governing_spaces
from webapp.services.work.directory import Links
from webapp.store.catalog import catalog
from webapp.store.database import reading
from webapp.store.entities import Schema, Space

MAX_NOTE_LENGTH = 1000


@dataclass(frozen=True)
class Plan:
    schema: Schema | None
    """None where there is none yet."""
    definition: Definition
    policy: Policy
    state: State
    spaces: tuple[Space, ...]
    changes: list[Change]
    refusals: list[Problem]
    """Those that concern one change carry its position in `details["change"]`."""
    outcome: Outcome
    mapping: Document = attribute(default_factory=dict)
    """How values get from the latest revision to this one, checked and in stored form. Dependents follow it."""

    @property
    def version(self) -> int:
        """The version that would be the latest."""
        return self.schema.latest.version + (self.outcome is Outcome.NEW_VERSION) if self.schema else 1

    @property
    def unit_changes(self) -> list[UnitChange]:
        """The fields whose values the publish would have to convert or relabel."""
        return unit_changes(self.schema, self.changes)

    @property
    def merges(self) -> list[OptionMerge]:
        """The removed options that the publish itself would replace in every item."""
        return option_merges(self.schema, self.changes, self.mapping)

    @property
    def purges(self) -> list[Field]:
        """The fields whose values would be deleted for good."""
        if self.schema is None or self.schema.state is State.DRAFT or self.policy is not Policy.LIVE:
            return []
        return [change.old for change in self.changes if change.kind is Kind.FIELD_REMOVED and change.old]


def plan_new(actor: Actor, sent: SchemaInput) -> Plan:
    spaces = (space_or_first(actor, None),) if sent.spaces is None else _spaces(actor, sent.spaces, ())
    actor.require(Permission.SCHEMA_ADD, *governing_spaces(spaces))
    policy = sent.policy or Policy.VERSIONED
    if sent.state is State.INACTIVE:
        raise Invalid.about("state", "invalid", "A new schema is a draft or active. It can be made inactive later.")
    definition = checked_definition(sent, policy, None, spaces)
    changes = diff(replace(definition, fields=()), definition)
    return Plan(None, definition, policy, sent.state or State.ACTIVE, spaces, changes, [], Outcome.NEW_VERSION)


def plan_change(actor: Actor, reference: str | int, sent: SchemaInput) -> Plan:
    """Raises `Invalid` for an unsound document and `Conflict` for a stale one. A refusal is part of the plan."""
    schema = get_schema(actor, reference, Permission.SCHEMA_EDIT)
    if sent.revision is not None and sent.revision != schema.latest.number:
        message = "Someone has published this schema since you opened it. Look at their changes, then make yours again."
        raise Conflict.about("revision", "stale", message)
    spaces = schema.spaces if sent.spaces is None else _spaces(actor, sent.spaces, schema.spaces)
    actor.require(Permission.SCHEMA_EDIT, *governing_spaces(spaces))
    policy, state = sent.policy or schema.policy, sent.state or schema.state
    definition = checked_definition(sent, policy if schema.state is State.DRAFT else schema.policy, schema, spaces)
    old, merged = schema.latest.definition, sent.mapping or {}
    if not (merges_in_place(schema) and only_merges(merged, old, definition)):
        merged = {}
    definition = with_merged_options(old, definition, merged) if merged else definition
    changes = diff(old, definition)
    outcome = outcome_of(schema.policy, schema.state, changes)
    plan = Plan(schema, definition, policy, state, spaces, changes, [], outcome, merged)
    refusals = [*_refusals_of_settings(schema, plan), *_refusals_of_changes(schema, changes)]
    refusals += refusals_to_reveal(actor, schema, definition)
    if not refusals and _depends_on_items(plan):
        refusals = list(_conflicts(actor, schema, plan))
    refusals = refusals or list(_too_many_rewrites(schema, plan, sent.units))
    if sent.mapping is not None and not merged and (reason := NO_UPGRADES.get(schema.policy)):
        if sent.mapping and merges_in_place(schema):
            reason += " Its mapping can only merge removed options into others that are in use."
        refusals.append(Problem("upgrade", "policy", reason))
    if refusals:
        return replace(plan, refusals=refusals, outcome=Outcome.REFUSED)
    return with_mapping(actor, plan, sent.mapping, sent.units)


def with_mapping(actor: Actor, plan: Plan, sent: Document | None, units: Mapping[str, Any]) -> Plan:
    """Values that a mapping moves need a version to move to, even where the change by itself is compatible."""
    if plan.schema and merges_in_place(plan.schema):
        keys = [each.new.key for each in plan.unit_changes if units.get(each.new.key) is not None]
        return replace(plan, mapping=plan.mapping | {key: {"unit": units[key]} for key in keys})
    if not (sent and plan.changes and (schema := plan.schema)) or schema.state is State.DRAFT:
        return plan
    own = (each.space for each in catalog().worktypes_of(schema) if actor.belongs_to(each.space))
    mapping = sent
    for space in dict.fromkeys([*own] or filter(actor.belongs_to, governing_spaces(schema.spaces))):
        old, reader = schema.in_force(schema.latest.version), Links(actor, space).reader
        try:
            mapping = read_mapping(sent, old, plan.definition, actor.role_in(space), reader)
        except Invalid as error:
            Invalid.raise_if(replace(each, path=f"upgrade.{each.path}") for each in error.problems)
    definition = with_merged_options(schema.latest.definition, plan.definition, mapping)
    changes = diff(schema.latest.definition, definition)
    return replace(plan, definition=definition, changes=changes, mapping=mapping, outcome=Outcome.NEW_VERSION)


@dataclass(frozen=True)
class Prepared:
    """A plan that was not refused, and what it rests on."""

    schema: Schema
    sent: SchemaInput
    plan: Plan
    generation: str
    """That of the set-up."""
    census: impact.Census | None
    """The items that were found to fit, where they matter and could be saved again before the publish."""


def prepare(actor: Actor, reference: str | int, sent: SchemaInput) -> Prepared:
    """Plan a publish while others can still save. Raises `Conflict` where it is refused.

    Reading a live schema's items can take seconds. `confirm`, for which others wait, reads only those saved since.
    """
    with reading():
        known = catalog()
        if sent.revision is None:
            get_schema(actor, reference, Permission.SCHEMA_EDIT)
            raise Invalid.about("revision", "required", "Send the revision at which the schema was read.")
        plan = plan_change(actor, reference, sent)
        Conflict.raise_if(plan.refusals)
        assert plan.schema is not None
        census = impact.Census.of(plan.schema) if _depends_on_items(plan) else None
        return Prepared(plan.schema, sent, plan, known.generation, census)


def confirm(actor: Actor, prepared: Prepared) -> Prepared:
    """Inside the write transaction: the same plan if it still holds, or a new one if the set-up has changed since."""
    if catalog().generation != prepared.generation:
        return prepare(actor, prepared.schema.number, prepared.sent)
    if prepared.census:
        suspects = impact.Census.of(prepared.schema).saved_since(prepared.census)
        if any(suspects.values()):
            Conflict.raise_if(_conflicts(actor, prepared.schema, prepared.plan, suspects))
    return prepared


def _spaces(actor: Actor, references: Sequence[str | int], current: tuple[Space, ...]) -> tuple[Space, ...]:
    known = dict.fromkeys([*spaces_of(actor), *current])
    return tuple(dict.fromkeys(pick_for("spaces", known, reference, "space") for reference in references))


def checked_definition(
    sent: SchemaInput, policy: Policy, schema: Schema | None, spaces: Sequence[Space] = ()
) -> Definition:
    """Raises `Invalid` with all that is wrong with the document. It looks at no item."""
    previous = schema.latest.definition if schema else Definition()
    read = read_definition(sent.document, previous, is_draft=schema is not None and schema.state is State.DRAFT)
    if policy is Policy.STRICT:
        Invalid.raise_if(strict.shared_lists_in(read))
    read, unlisted = with_list_options(read, previous, sent.option_lists)
    Invalid.raise_if(unlisted)
    definition, problems = settle(with_related(read, schema, spaces or (schema.spaces if schema else ())))
    if policy is Policy.STRICT and not problems:
        definition, problems = strict.confine(definition)
        if schema and schema.state is not State.DRAFT:
            problems = [each for each in problems if not _is_refused_anyway(each, definition, previous)]
    definition = replace(definition, fields=tuple(map(_with_worktype_ids, definition.fields)))
    Invalid.raise_if(
        [
            *_beyond_limits(sent, definition, policy, schema),
            *problems,
            *_unknown_names(definition, previous),
            *(() if problems else unknown_statuses(definition, schema)),
            *(() if problems else related_problems(definition, schema)),
        ]
    )
    return definition


def _is_refused_anyway(problem: Problem, definition: Definition, previous: Definition) -> bool:
    """A strict field's changed key or type is a refused change, which says more than that the key is malformed."""
    return problem.code in ("strict_key", "strict_type") and definition.by_key[problem.field].id in previous.by_id


def _with_worktype_ids(field: Field) -> Field:
    """A schema file names worktypes by key, since their ids differ between installs."""
    if field.columns:
        return field.with_columns(map(_with_worktype_ids, field.columns))
    if not field.worktypes:
        return field
    ids = {each.key: each.id for each in catalog().worktypes.values()}
    return replace(field, worktypes=tuple(ids.get(name, name.lower()) for name in field.worktypes))


def _beyond_limits(sent: SchemaInput, new: Definition, policy: Policy, schema: Schema | None) -> Iterator[Problem]:
    limits = settings.current()
    others = [each for each in catalog().schemas.values() if schema is None or each.number != schema.number]
    if not new.deleted and named((each for each in others if not each.latest.definition.deleted), new.name):
        yield Problem("name", "duplicate", f"There is already a schema called {quoted(new.name)}. Choose another name.")
    most = limits.strict_max_fields if policy is Policy.STRICT else limits.max_fields
    if len(new.fields) > max(most, len(schema.latest.definition.fields) if schema else 0):
        message = f"A {policy} schema holds at most {most} fields, disabled ones included. This has {len(new.fields)}."
        yield Problem("fields", "too_many_fields", message)
    becomes_strict = policy is Policy.STRICT and (schema is None or schema.policy is not Policy.STRICT)
    if becomes_strict and sum(each.policy is Policy.STRICT for each in others) >= limits.strict_max_schemas:
        message = (
            f"There can be at most {limits.strict_max_schemas} strict schemas, disabled and deleted ones included."
        )
        yield Problem("policy", "too_many_schemas", message)
    if policy is not Policy.STRICT and not new.enabled:
        yield Problem("enabled", "not_applicable", "Only a strict schema can be disabled. Make this one inactive.")
    if len(sent.note) > MAX_NOTE_LENGTH:
        yield Problem("note", "max_length", f"Use at most {MAX_NOTE_LENGTH:,} characters for the note.")


def _unknown_names(definition: Definition, previous: Definition) -> Iterator[Problem]:
    """Roles and worktypes that do not exist. One that was named before may have been deleted since, and can stay."""
    known = catalog()
    roles, worktypes = [ADMIN, *known.roles], [each.id for each in known.worktypes.values()]
    earlier = {field.id: field for _, field in previous.places}
    for at, field in definition.places:
        for rule, message, names in (
            ("visible_to", "There is no role {}.", roles),
            ("editable_by", "There is no role {}.", roles),
            ("worktypes", "There is no worktype {}.", worktypes),
        ):
            held = getattr(earlier.get(field.id), rule, ())
            if unknown := [quoted(name) for name in getattr(field, rule) if name not in names and name not in held]:
                yield Problem(field.key, "unknown", message.format(listing(unknown, "or")), f"fields.{at}.{rule}")


def _refusals_of_settings(schema: Schema, plan: Plan) -> Iterator[Problem]:
    moved = set(plan.spaces) != set(schema.spaces)
    if schema.latest.definition.deleted:
        yield Problem("", "deleted", "This schema is deleted and can no longer be changed.")
    if plan.policy is not schema.policy and schema.state is not State.DRAFT:
        yield Problem("policy", "policy_fixed", "The policy is fixed once a schema has left draft.")
    if plan.state is not schema.state:
        if plan.state is not TRANSITIONS[schema.state]:
            yield Problem(
                "state", "transition", f"A schema that is {schema.state} can only become {TRANSITIONS[schema.state]}."
            )
        elif plan.changes or moved or plan.policy is not schema.policy:
            yield Problem("state", "state_with_changes", "Change the state by itself, apart from any other change.")
    elif moved and (reason := forbids(schema.policy, schema.state, Kind.CHANGED)):
        yield Problem("spaces", "frozen", reason)
    if stranded := [each for each in catalog().worktypes_of(schema) if each.space not in plan.spaces]:
        users = listing(quoted(each.name) for each in stranded)
        yield Problem("spaces", "in_use", f"The schema must stay shared with the spaces of {users}.")


def _refusals_of_changes(schema: Schema, changes: list[Change]) -> Iterator[Problem]:
    for at, change in enumerate(changes):
        if reason := forbids(schema.policy, schema.state, change.kind):
            code = "frozen" if schema.state is State.INACTIVE else change.kind.value
            yield _refusal(change, at, code, reason)


def _depends_on_items(plan: Plan) -> bool:
    schema = plan.schema
    is_live = schema is not None and schema.policy is Policy.LIVE and schema.state is not State.DRAFT
    return is_live and any(map(blocks, plan.changes))


def _conflicts(
    actor: Actor, schema: Schema, plan: Plan, suspects: Mapping[int, set[int]] | None = None
) -> Iterator[Problem]:
    merges = plan.merges
    for at, change in enumerate(plan.changes):
        if not blocks(change) or awaits_unit(change):
            continue
        found = impact.misfits(actor, schema, plan.definition, change, suspects)
        if found.count is None:
            # Even a yes or no would let someone find a hidden value by moving a bound.
            reason = "It has to be checked against values that your role may not see. Ask an administrator."
            yield _refusal(change, at, "forbidden", reason)
        elif merge := next((each for each in merges if each.change is change), None):
            if not all(may_merge(actor, worktype, merge) for worktype in found.known()):
                reason = "Your role may not change the items that have it. Ask an administrator."
                yield _refusal(change, at, "forbidden", reason)
        elif found.count:
            examples = ", ".join(f"#{number}" for number in found.examples)
            if found.count > len(found.examples):
                reason = f"{found.count:,} items would not fit: {examples}…"
            else:
                one, other = "{n} item would not fit: {examples}.", "{n} items would not fit: {examples}."
                reason = plural(found.count, one, other, examples=examples)
            yield _refusal(change, at, "conflicts_with_items", reason, items=list(found.examples))


def _too_many_rewrites(schema: Schema, plan: Plan, units: Mapping[str, Any]) -> Iterator[Problem]:
    """The publish counts again, since items can be saved in between."""

    def placed(error: Conflict, fits: Callable[[Change], bool]) -> Problem:
        at, problem = next(at for at, each in enumerate(plan.changes) if fits(each)), error.problems[0]
        return replace(problem, details={"change": at, "rule": plan.changes[at].rule, "reason": problem.message})

    if merges := plan.merges:
        try:
            holders(merges, items_concerned(schema, plan.definition, merges))
        except Conflict as error:
            yield placed(error, lambda each: each is merges[0].change)
    if (converted := to_rewrite(plan.unit_changes, units)) and is_beyond_limits(schema, converted):
        field = converted[-1].new.id
        yield placed(too_many(converted[-1]), lambda e: e.rule == "unit" and e.new is not None and e.new.id == field)


def _refusal(change: Change, at: int, code: str, reason: str, **more: object) -> Problem:
    details = {"change": at, "rule": change.rule, "reason": reason, **more}
    return Problem(change.key, code, f"{change.message} {reason}", details=details)
