"""The items that point to an item."""

from dataclasses import dataclass

from webapp.services.actor import Actor, Permission
from webapp.services.lists.filters import visible_columns
from webapp.services.structure.worktypes import list_worktypes
from webapp.services.work.item_view import Item, seen_by
from webapp.store import records, volumes
from webapp.store.database import sql
from webapp.store.entities import Column, Worktype

MOST = 10


@dataclass(frozen=True)
class Referrers:
    """Those that do so through one field."""

    worktype: Worktype
    column: Column
    total: int
    newest: list[Item]


def referrers_of(actor: Actor, item: Item) -> list[Referrers]:
    """Only through fields that the actor may see."""
    places = {
        column.slot: (worktype, column)
        for worktype in list_worktypes(actor)
        if actor.can(Permission.ITEM_VIEW, worktype.space)
        for column in visible_columns(actor, worktype).values()
        if column.field.type.links_to == "item"
    }
    if not places:
        return []
    pointing = f"SELECT {volumes.SLOT} AS slot, item FROM fk_entry WHERE {volumes.within(places)} AND key = ?"
    rows = sql(
        "SELECT slot, item, total FROM (SELECT slot, item, count(*) OVER (PARTITION BY slot) AS total, "
        "row_number() OVER (PARTITION BY slot ORDER BY item DESC) AS place "
        f"FROM ({pointing}) pointing) found WHERE place <= ? ORDER BY slot, place",
        [item.id.encode(), MOST],
    ).fetchall()
    found = {record.number: record for record in records.by_numbers([number for _, number, _ in rows])}
    groups: dict[int, Referrers] = {}
    for slot, number, total in rows:
        group = groups.setdefault(slot, Referrers(*places[slot], total, []))
        group.newest.append(seen_by(actor, group.worktype, found[number]))
    return list(groups.values())
