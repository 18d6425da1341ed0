"""Puts a named change into a person's working copy, together with its mapping. Nothing is published."""

from collections import Counter
from typing import Any

from webapp.errors import Conflict, Invalid
from webapp.schema import named_changes
from webapp.schema.aliases import with_merged_options
from webapp.schema.definition import Policy, State
from webapp.schema.editing import pruned
from webapp.schema.mapping import Document
from webapp.schema.named_changes import Reshaped
from webapp.services.actor import Actor, Permission
from webapp.services.changes import upgrades
from webapp.services.design import draft_mappings, working_copies
from webapp.services.design.option_merges import merges_in_place
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure import worktypes
from webapp.services.structure.rule_following import with_rules_following
from webapp.store.catalog import catalog, changing_setup
from webapp.store.database import reading, writing
from webapp.store.entities import Space, Worktype

_NOT_FOR_RECORDS = ("status", "assignee", "due", "priority", "workbin")


def offered(copy: WorkingCopy, field_id: str) -> list[str]:
    """A mapping reads the field as it is published, so one whose type or unit is already being changed has none."""
    field, earlier = copy.definition.by_id.get(field_id), copy.base.by_id.get(field_id)
    may_change = copy.schema.policy is not Policy.STRICT and copy.schema.state is State.ACTIVE
    if not (field and earlier and may_change) or copy.frozen or copy.is_stale:
        return []
    names = named_changes.offered_for(field) if (field.type, field.unit) == (earlier.type, earlier.unit) else []
    return [name for name in names if name == "merge" or not merges_in_place(copy.schema)]


def values_in_use(actor: Actor, copy: WorkingCopy, field_id: str) -> Counter[str]:
    """Counts the texts, or the options, that the items of the latest version hold."""
    with reading():
        upgrade, field = upgrades.proposed_upgrade(actor, copy.schema, copy.base), copy.base.by_id[field_id]
        if not field.is_visible_to(actor.role_in(upgrade.space)):
            return Counter()
        if field.options:
            return Counter({key: upgrade.count_with_option(field, key) for key in field.options_by_key})
        return upgrade.labels_in_use(field)


@writing()
def make(actor: Actor, reference: str | int, digest: str, reshaped: Reshaped) -> None:
    """`digest` is that of the copy that was reshaped."""
    copy = working_copies.open_copy(actor, reference, Permission.SCHEMA_EDIT)
    if digest != copy.digest:
        raise Conflict("The fields have changed since this page was drawn. Check your answers, then try again.")
    changed = pruned(with_rules_following(copy.definition, reshaped.definition, reshaped.mapping))
    if merges_in_place(copy.schema):
        working_copies.edit(actor, reference, lambda _: with_merged_options(copy.definition, changed, reshaped.mapping))
        return
    earlier = draft_mappings.mapping_for(actor, copy.schema, copy.definition)
    edited = working_copies.edit(actor, reference, lambda _: changed)
    routes: Document = {key: _after(earlier.get(key, {}), given) for key, given in reshaped.mapping.items()}
    draft_mappings.keep(actor, copy.schema, edited.definition, routes)


def relatable_worktypes(actor: Actor, copy: WorkingCopy) -> list[Worktype]:
    """Those that a field of this schema could come to point to."""
    own = catalog().worktypes_of(copy.schema)
    spaces = [each.space for each in own] or copy.schema.spaces
    return [each for each in worktypes.list_worktypes(actor) if each.space in spaces and each not in own]


def home_for_worktype(actor: Actor, copy: WorkingCopy) -> Space | None:
    """The space in which the actor could make a worktype for a field's values."""
    spaces = [each.space for each in catalog().worktypes_of(copy.schema)] or copy.schema.spaces
    return next((each for each in spaces if actor.can(Permission.WORKTYPE_MANAGE, each)), None)


@changing_setup()
def make_related(actor: Actor, reference: str | int, digest: str, field_id: str, name: str) -> None:
    """Makes an empty worktype of plain records, and points the field to it. The upgrade will create its items."""
    copy = working_copies.open_copy(actor, reference, Permission.SCHEMA_EDIT)
    if (space := home_for_worktype(actor, copy)) is None:
        raise Invalid.about("into", "forbidden", "Your role may not make worktypes. Choose one that exists.")
    try:
        made = worktypes.create_worktype(actor, name=name, space=space.number, hidden_builtins=_NOT_FOR_RECORDS)
    except (Invalid, Conflict) as refusal:
        raise Invalid.about("title", "invalid", refusal.message) from None
    field = copy.definition.by_id[field_id]
    make(actor, reference, digest, named_changes.into_related(copy.definition, field, made.id, create=True))


def _after(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    """An option that an earlier merge led to can itself be merged."""
    swaps = second.get("options", {})
    chained = {before: swaps.get(after, after) for before, after in first.get("options", {}).items()} | swaps
    return first | second | ({"options": chained} if chained else {})
