"""Automations as dependents: which fields they name, and how they follow a change to those."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from webapp import formulas
from webapp.errors import Unfit
from webapp.fields import ADMIN, Field
from webapp.phrases import quoted
from webapp.schema.builtins import BY_ID
from webapp.schema.calculation import ids_to_keys, keys_to_ids
from webapp.schema.dependencies import Dependent, Use
from webapp.schema.registry import calculation_of
from webapp.schema.related import is_reference
from webapp.schema.soundness import gives_away
from webapp.services.actor import Actor, Permission, load_actor
from webapp.services.automations import messages, queue
from webapp.services.automations.documents import target_of
from webapp.services.automations.names import fields_read, names_of
from webapp.services.automations.rule import Action, Automation, Rule, When, load_automations
from webapp.services.automations.telling import page_of
from webapp.services.structure.following import DependentKind, Follower, Stored
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Worktype
from webapp.store.models.automations import AutomationRow
from webapp.store.models.base import now


def uses_of(automation: Automation) -> Iterator[tuple[Worktype, Use]]:
    """Every field and option that it names, each with the worktype to which it belongs."""
    rule, worktype = automation.rule, catalog().worktypes[automation.worktype]
    yield from ((worktype, Use(each)) for each in rule.on.fields)
    if rule.on.status:
        yield worktype, Use("status", rule.on.status)
    if rule.condition:
        yield from _formula_uses(rule.condition, worktype, worktype, None)
    for action in rule.actions:
        yield from ((worktype, Use(each)) for each in messages.fields_read(action.message))
        if target := target_of(action, worktype):
            yield from ((target, Use(each)) for each in (*action.fields, *action.values))
            for field_id, text in action.values.items():
                yield from _formula_uses(text, worktype, target, names_of(target, ADMIN).by_id.get(field_id))


def may_know(actor: Actor, automation: Automation) -> bool:
    """Only those who manage its worktype, and see every field that it names, know of an automation."""
    space = catalog().worktypes[automation.worktype].space
    # A read-only token reads whatever its owner manages.
    if not replace(actor, read_only=False).can(Permission.WORKTYPE_MANAGE, space):
        return False
    named = (names_of(worktype, ADMIN).by_id.get(use.field) for worktype, use in uses_of(automation))
    return actor.is_admin or all(field.is_visible_to(actor.role_in(space)) for field in named if field)


def _formula_uses(text: str, own: Worktype, theirs: Worktype, target: Field | None) -> Iterator[tuple[Worktype, Use]]:
    yield from ((own, Use(each)) for each in fields_read(text))
    names = names_of(own, ADMIN)
    for name in formulas.names_in(names.with_keys(text)):
        yield from ((worktype, Use(field.id)) for worktype, field in names.behind(name))
    with suppress(Unfit):
        for option in names.compiled(text, target).options:
            owner = option.choice.owner
            yield theirs if target and owner == target.id else own, Use(owner, option.key)


def _find(actor: Actor, worktype: Worktype) -> Iterator[Stored]:
    for each in load_automations():
        own = catalog().worktypes[each.worktype]
        if own.space != worktype.space:
            continue
        if uses := frozenset(use for owner, use in uses_of(each) if owner.number == worktype.number):
            yield Stored(
                Dependent(kind="automation", id=each.id, name=each.name, uses=uses),
                {"rule": each.rule.stored, "enabled": each.enabled, "role": _owners_role(each, own)},
                is_private=not may_know(actor, each),
                path=page_of(each, own),
            )


def _owners_role(automation: Automation, worktype: Worktype) -> str:
    """One whose owner has gone fails whatever the fields are, so no restriction breaks it further."""
    owner = load_actor(automation.owner)
    return owner.role_in(worktype.space) if owner and owner.belongs_to(worktype.space) else ADMIN


def _follow(setting: dict[str, Any], follower: Follower) -> dict[str, Any]:
    """To drop a part of an automation would change what it means, so one that is to lose a part is turned off."""
    rule, noted = Rule.of(setting["rule"]), len(follower.effects)
    on = replace(rule.on, fields=tuple(dict.fromkeys(follower.field_id(each) or each for each in rule.on.fields)))
    if on.event is When.DATE and (old := follower.old.by_id.get(rule.on.fields[0])):
        new = follower.new.by_id.get(on.fields[0], old)
        if new.is_list or new.type.name not in ("datetime", *["date"] * (on.unit == "days")):
            follower.lose(old, f"It waits for {quoted(old.title)}, which no longer holds such a date.", None)
    followed = Rule(
        on,
        tuple(_follow_action(action, follower) for action in rule.actions),
        rule.condition and _follow_formula(rule.condition, None, follower),
    )
    _check_owners_sight(rule, setting["role"], follower)
    is_dropped = follower.drops and any(each.breaks for each in follower.effects[noted:])
    return setting | {"rule": followed.stored, "enabled": setting["enabled"] and not is_dropped}


def _follow_action(action: Action, follower: Follower) -> Action:
    def follow(field_id: str) -> str:
        return follower.field_id(field_id) or field_id

    _check_restrictions(action, follower)
    for old in filter(None, map(follower.old.by_id.get, action.values)):
        if (route := follower.route_from(old)) and calculation_of(route.target) and not calculation_of(old):
            follower.lose(old, f"It sets {quoted(old.title)}, which is now calculated.", None)
    values = {follow(each): _follow_formula(text, each, follower) for each, text in action.values.items()}
    fields = tuple(map(follow, action.fields))
    return replace(action, values=values, fields=fields, message=messages.respelled(action.message, follow))


def _check_owners_sight(rule: Rule, role: str, follower: Follower) -> None:
    named = [*rule.on.fields, *fields_read(rule.condition)]
    for action in rule.actions:
        named += [
            *action.fields,
            *action.values,
            *(each for text in action.values.values() for each in fields_read(text)),
        ]
    for old in filter(None, map(follower.old.by_id.get, dict.fromkeys(named))):
        if old.is_visible_to(role) and not follower.new.by_id.get(old.id, old).is_visible_to(role):
            follower.lose(old, f"It uses {quoted(old.title)}, which its owner's role may no longer see.", None)


def _check_restrictions(action: Action, follower: Follower) -> None:
    """A run fails rather than show a restricted value, so the review says when a restriction leads to that."""
    before, after = follower.old.by_id | BY_ID, follower.new.by_id | BY_ID
    # A message is as open to all as the item's name.
    copies = [(each, "name") for each in messages.fields_read(action.message)]
    copies += [(each, target) for target, text in action.values.items() for each in fields_read(text)]
    for read, target in (pair for pair in copies if all(each in before and each in after for each in pair)):
        if gives_away(after[target], after[read]) and not gives_away(before[target], before[read]):
            old = before[read]
            follower.lose(old, f"It would show {quoted(old.title)} to roles that may no longer see it.", None)


def _follow_formula(stored: str, target_id: str | None, follower: Follower) -> str:
    old, noted = follower.old, len(follower.effects)
    target = old.by_id.get(target_id) or BY_ID.get(target_id) if target_id else None
    vias = (old.by_id.get(name.partition(".")[0]) for name in formulas.names_in(stored) if "." in name)
    is_foreign = (target_id and not target) or any(each not in old.by_id | BY_ID for each in fields_read(stored))
    if is_foreign or any(each and is_reference(each) for each in vias):
        return _follow_names(stored, target, follower)
    followed = follower.formula(ids_to_keys(stored, old.fields), target)
    if followed is None or any(each.breaks for each in follower.effects[noted:]):
        return stored
    return keys_to_ids(followed, follower.new.fields)


def _follow_names(stored: str, target: Field | None, follower: Follower) -> str:
    """For a formula that joins the fields of two schemas, which one schema's change cannot compile."""
    named = [target.id] if target else []

    def follow(name: str) -> str:
        named.extend(ids := name.split(".", 1))
        return ".".join(follower.field_id(each) or each for each in ids)

    followed = formulas.renamed(stored, follow)
    for old in filter(None, map(follower.old.by_id.get, dict.fromkeys(named))):
        route = follower.route_from(old)
        for option in (each for each in old.options if route and each.key not in route.target.options_by_key):
            if route is None or formulas.text_literal(option.key) not in stored:
                continue
            if heir := route.target.options_by_key.get(route.target.option_aliases.get(option.key, "")):
                follower.note(old, f"It uses {quoted(heir.title)} in place of {quoted(option.title)}.")
            else:
                follower.lose(old, f"It names {quoted(option.title)}, which {quoted(old.title)} no longer has.", None)
        if route and old.unit and route.target.unit not in ("", old.unit):
            follower.lose(old, f"Its formula reads {quoted(old.title)} in {old.unit}, and the unit changes.", None)
    return followed


@changing_setup()
def _save(actor: Actor, worktype: Worktype, automation_id: str, setting: dict[str, Any]) -> None:
    row, columns = AutomationRow, {"rule": setting["rule"], "enabled": setting["enabled"]}
    if setting["enabled"] and row.select().where(row.id == automation_id, ~row.enabled).exists():
        queue.catch_up()
        columns["checked_at"] = now()
    row.update(**columns, revision=row.revision + 1, updated_at=now()).where(row.id == automation_id).execute()


AUTOMATIONS = DependentKind(name="automation", label="Automation", find=_find, follow=_follow, save=_save)
