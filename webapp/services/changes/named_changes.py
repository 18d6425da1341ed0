"""Puts a named change into a person's working copy, together with its mapping. Nothing is published."""

from collections import Counter
from dataclasses import replace
from typing import Any

from webapp.errors import Conflict, Invalid
from webapp.fields import PLAIN, Condition, Field
from webapp.schema import named_changes
from webapp.schema.definition import Definition, Policy, State
from webapp.schema.editing import pruned
from webapp.schema.mapping import Document
from webapp.schema.named_changes import Reshaped
from webapp.services.actor import Actor, Permission
from webapp.services.changes import upgrades
from webapp.services.design import draft_mappings, working_copies
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure import worktypes
from webapp.services.structure.following import Follower
from webapp.store.catalog import catalog, changing_setup
from webapp.store.database import reading, writing
from webapp.store.entities import Space, Worktype

_NOT_FOR_RECORDS = ("status", "assignee", "due", "priority", "workbin")


def offered(copy: WorkingCopy, field_id: str) -> list[str]:
    """A mapping reads the field as it is published, so one whose type or unit is already being changed has none."""
    field, earlier = copy.definition.by_id.get(field_id), copy.base.by_id.get(field_id)
    has_versions = copy.schema.policy is Policy.VERSIONED and copy.schema.state is State.ACTIVE
    if not (field and earlier and has_versions) or copy.frozen or copy.is_stale:
        return []
    return named_changes.offered_for(field) if (field.type, field.unit) == (earlier.type, earlier.unit) else []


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
    earlier = draft_mappings.mapping_for(actor, copy.schema, copy.definition)
    edited = working_copies.edit(actor, reference, lambda copy: _with_rules_following(copy.definition, reshaped))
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


def _with_rules_following(before: Definition, reshaped: Reshaped) -> Definition:
    """Conditions and formulas name the merged option. What cannot follow stays, for the editor's checks to report."""
    # The formulas of a split or a join read the published keys, which are not those of `before`.
    routes = {key: given for key, given in reshaped.mapping.items() if "formula" not in given}
    follower = Follower.of(before, reshaped.definition, routes, PLAIN)

    def condition(each: Condition) -> Condition:
        if each.formula:
            return replace(each, formula=follower.formula(each.formula) or each.formula)
        if (controller := before.by_key.get(each.field)) is None or each.field not in routes:
            return each
        values = (follower.value(controller.id, [one] if controller.is_list else one) for one in each.values)
        return replace(each, values=tuple(dict.fromkeys(one for value in values for one in controller.entries(value))))

    def followed(field: Field) -> Field:
        settings = dict(field.settings)
        for name in settings.keys() & {"formula", "default_formula"}:
            settings[name] = follower.formula(settings[name], before.by_id.get(field.id, field))
        if "checks" in settings:
            settings["checks"] = tuple(replace(c, formula=follower.formula(c.formula)) for c in settings["checks"])
        return replace(field, when=tuple(map(condition, field.when)), settings=settings)

    return pruned(replace(reshaped.definition, fields=tuple(map(followed, reshaped.definition.fields))))
