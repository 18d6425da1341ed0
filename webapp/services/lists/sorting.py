"""Turns a sort, such as `-values.cost`, into an order over the value index."""

from collections.abc import Sequence

from webapp.services.actor import Actor
from webapp.services.lists.filters import OWN_FIELDS, columns_at, holds_one
from webapp.store.database import sql
from webapp.store.entities import Worktype
from webapp.store.ordering import Order


def order_for(actor: Actor, worktypes: Sequence[Worktype], sort: str) -> Order:
    path, descending = sort.removeprefix("-"), sort.startswith("-")
    if path in OWN_FIELDS:
        return Order(descending=descending)
    found = columns_at(actor, worktypes, path, "sort", "sort by")
    fields = [column.field for _, column in found]
    ranking = dict.fromkeys(field.type.key(key) for field in fields for key in field.options_by_key)
    # An item's id already sorts as the number that it is shown by.
    if any(field.type.links_to == "user" for field in fields):
        ranking |= dict.fromkeys(_people_by_name())
    single = all(holds_one(worktype, column) for worktype, column in found)
    return Order(tuple(column.slot for _, column in found), descending, tuple(ranking), single)


def _people_by_name() -> list[bytes]:
    people = sql("SELECT name, id FROM fk_user").fetchall()
    return [user_id.encode() for _, user_id in sorted((name.casefold(), user_id) for name, user_id in people)]
