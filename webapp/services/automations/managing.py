"""Making, changing and deleting automations. Whoever manages a worktype may.

An automation acts with its owner's permissions. Whoever changes what it does, or turns it on, becomes its owner, so
nobody can borrow another person's permissions through one.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from webapp.errors import Conflict, Forbidden, Invalid
from webapp.phrases import quoted
from webapp.services import log
from webapp.services.actor import Actor, Permission
from webapp.services.automations import queue
from webapp.services.automations.documents import read_rule, rule_document
from webapp.services.automations.following import may_know
from webapp.services.automations.rule import Automation, load_automations, turned_on
from webapp.services.lookup import naming_problems, pick, pick_for
from webapp.services.structure.worktypes import list_worktypes
from webapp.store.catalog import catalog, changing_setup
from webapp.store.database import reading, writing
from webapp.store.entities import Worktype
from webapp.store.models.automations import AutomationRow
from webapp.store.models.base import now

MAX_AUTOMATIONS = 100
"""On one worktype."""
RULE_MEMBERS = ("on", "if", "then")


@reading()
def list_automations(actor: Actor, worktype: Worktype | None = None) -> list[Automation]:
    found = load_automations(*[AutomationRow.worktype == worktype.number] if worktype else [])
    return [each for each in found if may_know(actor, each)]


@reading()
def get_automation(actor: Actor, reference: str | int) -> Automation:
    """The reference is an id or a number."""
    found = [each for each in load_automations() if str(reference).lower() in (each.id, str(each.number))]
    return pick((each for each in found if may_know(actor, each)), reference, "automation")


@reading()
def any_turned_on(actor: Actor) -> bool:
    """Whether an automation is turned on in one of the actor's spaces."""
    spaces = (catalog().worktypes[number].space for number in turned_on())
    return any(actor.can(Permission.ITEM_VIEW, space) for space in spaces)


def worktype_of(automation: Automation) -> Worktype:
    return catalog().worktypes[automation.worktype]


@writing()
def create_automation(actor: Actor, worktype_reference: str | int, sent: dict[str, Any]) -> Automation:
    """`sent` has `name`, `on`, `if`, `then` and `enabled`."""
    worktype = pick_for("worktype", list_worktypes(actor), worktype_reference, "worktype")
    _require_owner(actor, worktype)
    if AutomationRow.filter(worktype=worktype.number).count() >= MAX_AUTOMATIONS:
        raise Conflict.about("", "too_many", f"A worktype can have at most {MAX_AUTOMATIONS} automations.")
    name = sent.get("name", "").strip()
    rule = _checked(actor, worktype, name, {member: sent[member] for member in RULE_MEMBERS if member in sent})
    with _changing():
        columns = {"name": name, "owner": actor.number, "enabled": sent.get("enabled", True), "rule": rule}
        row = AutomationRow.create(worktype=worktype.number, **columns)
        log.record(actor, "automation.created", row.id, f"Created the automation {quoted(name)}")
    return get_automation(actor, row.number)


@writing()
def update_automation(
    actor: Actor, reference: str | int, sent: dict[str, Any], revision: int | None = None
) -> Automation:
    """Changes the members that are sent. With a `revision`, it refuses to overwrite a later change."""
    held = get_automation(actor, reference)
    worktype = worktype_of(held)
    _require_owner(actor, worktype)
    if revision is not None and revision != held.revision:
        raise Conflict.about("revision", "stale", "Someone has changed this automation since you opened it.")
    name, enabled = sent.get("name", held.name).strip(), sent.get("enabled", held.enabled)
    document = rule_document(actor, worktype, held.rule)
    changed = {member: sent.get(member, document[member]) for member in RULE_MEMBERS}
    is_turned_on = enabled and not held.enabled
    # One that has broken can still be renamed or turned off.
    rule = _checked(actor, worktype, name, changed if changed != document or is_turned_on else None) or held.rule.stored
    columns: dict[str, Any] = {"name": name, "enabled": enabled, "rule": rule}
    if columns == {"name": held.name, "enabled": held.enabled, "rule": held.rule.stored}:
        return held
    with _changing():
        if is_turned_on or rule != held.rule.stored:
            columns |= {"owner": actor.number, "checked_at": now(), "told_at": None}
        AutomationRow.set_by_id(held.number, columns | {"revision": held.revision + 1, "updated_at": now()})
        if enabled == held.enabled:
            summary = f"Changed the automation {quoted(name)}"
        else:
            summary = (
                f"Turned on the automation {quoted(name)}" if enabled else f"Turned off the automation {quoted(name)}"
            )
        log.record(actor, "automation.updated", held.id, summary)
    return get_automation(actor, held.number)


@writing()
def delete_automation(actor: Actor, reference: str | int) -> None:
    held = get_automation(actor, reference)
    actor.require(Permission.WORKTYPE_MANAGE, worktype_of(held).space)
    with _changing():
        AutomationRow.delete_by_id(held.number)
        log.record(actor, "automation.deleted", held.id, f"Deleted the automation {quoted(held.name)}")


def _require_owner(actor: Actor, worktype: Worktype) -> None:
    actor.require(Permission.WORKTYPE_MANAGE, worktype.space)
    if actor.number is None:
        raise Forbidden("An automation needs a person as its owner.")


def _checked(actor: Actor, worktype: Worktype, name: str, document: dict[str, Any] | None) -> Any:
    """Returns the rule as it is stored. Raises `Invalid` with the problems of both the name and the rule."""
    problems, rule = list(naming_problems(name, "", (), "automation")), None
    try:
        rule = None if document is None else read_rule(actor, worktype, document).stored
    except Invalid as refusal:
        problems += refusal.problems
    Invalid.raise_if(problems)
    return rule


@contextmanager
def _changing() -> Iterator[None]:
    queue.catch_up()
    with changing_setup():
        yield
    queue.forget_waiting()
