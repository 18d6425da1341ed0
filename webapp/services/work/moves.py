"""The moves that lead on from an item's status, with what stands in the way of each."""

from collections.abc import Iterable
from dataclasses import dataclass

from webapp.errors import Problem
from webapp.services.actor import Actor
from webapp.services.work import items
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_input import ItemInput
from webapp.services.work.item_view import Item
from webapp.store.entities import Status


@dataclass(frozen=True)
class Move:
    status: Status
    refusal: str = ""
    """Who can make it, where this actor cannot."""
    asks: tuple[str, ...] = ()
    """The paths of the fields to fill in or correct first."""


def moves_from(actor: Actor, item: Item) -> list[Move]:
    onward = (each for each in item.worktype.statuses.values() if each is not item.status)
    return [move_to(actor, item, each) for each in onward if item.status is None or item.status.leads_to(each.id)]


def move_to(actor: Actor, item: Item, status: Status) -> Move:
    access = ItemAccess(actor, item.worktype)
    if refusal := access.why_not_move(access.held_by(item), status.id):
        return Move(status, refusal.message)
    has_formulas = any(condition.formula for field in item.definition.fields for condition in field.when)
    if not (status.rules.requires or status.rules.checks or has_formulas or item.definition.checks):
        return Move(status)
    return Move(
        status, asks=fields_to_mend(items.try_update(actor, item.number, ItemInput({"status": status.id})).problems)
    )


def fields_to_mend(problems: Iterable[Problem]) -> tuple[str, ...]:
    """The paths of the fields in which a move's problems can be put right."""
    paths = (path for each in problems for path in each.details.get("paths", [each.path]))
    return tuple(path for path in dict.fromkeys(paths) if path not in ("", "status"))
