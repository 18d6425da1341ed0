"""Item writes whose input depends on what is stored.

A caller passes a function that translates its request. The function runs inside the write's transaction, so nobody
can change the item or its schema between the reading and the writing.
"""

from collections.abc import Callable

from webapp.errors import Conflict
from webapp.services.actor import Actor, Permission
from webapp.services.slow_checks import slow_checks_first
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work import items
from webapp.services.work.item_view import Item
from webapp.services.work.writer import ItemInput
from webapp.store.entities import Worktype


@slow_checks_first
@items.saves_new_item
def create_from(actor: Actor, worktype_reference: str | int, input_for: Callable[[Worktype], ItemInput]) -> Item:
    worktype = get_worktype(actor, worktype_reference)
    actor.require(Permission.ITEM_ADD, worktype.space)
    return items.create_item(actor, worktype.number, input_for(worktype))


@slow_checks_first
@items.saves_item
def update_from(actor: Actor, reference: str | int, input_for: Callable[[Item], ItemInput]) -> Item:
    item = items.get_item(actor, reference)
    actor.require(Permission.ITEM_EDIT, item.worktype.space)
    return items.update_item(actor, item.number, input_for(item))


def update_if_unchanged(actor: Actor, read: Item, sent: ItemInput) -> Item:
    """Update an item with optimistic locking: any save since it was read is a conflict, whichever fields it changed."""

    def input_for(item: Item) -> ItemInput:
        if (item.revision, item.version) != (read.revision, read.version):
            raise Conflict("Somebody has changed this item since you read it. Read it again.")
        return sent

    return update_from(actor, read.number, input_for)
