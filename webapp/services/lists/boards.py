"""A search's items in lanes, one for each option of a choice or for each person."""

from dataclasses import dataclass, replace

from pyroaring import BitMap

from webapp.errors import Malformed
from webapp.fields import Field
from webapp.phrases import quoted
from webapp.services.access.colleagues import list_colleagues
from webapp.services.actor import Actor
from webapp.services.lists.filters import Filter
from webapp.services.lists.partitions import Part, Partition, partition
from webapp.services.lists.search import Search, hiding, select
from webapp.services.lists.sections import Section, sections_of
from webapp.services.lists.selection import LeftOut, Selection
from webapp.services.work.item_access import ItemAccess
from webapp.services.work.item_view import Item
from webapp.store.database import reading

CARDS = 25
"""How many a lane shows."""
MOST_LANES = 40
SMALL_TEAM = 12
"""In a team of up to this many people everyone has a lane, so that cards can be dragged to those who have none."""


@dataclass(frozen=True)
class Board:
    path: str
    field: Field
    lanes: list[Section]
    total: int
    left_out: LeftOut
    unplaced: int
    """How many items belong only in lanes for which there was no room."""
    absent: list[str]
    """The names of the worktypes that are left out because they hide the field."""


def makes_lanes(field: Field) -> bool:
    return bool(field.options) or field.type.links_to == "user"


def get_board(actor: Actor, search: Search, by: str, *, pinned: int = 0) -> Board:
    """The item with the number `pinned` has a card even if it is not among the first of its lane."""
    with reading():
        selection = select(actor, search, placed_by=by)
        field = next((each.field for each in selection.columns.at(by, "by")), None)
        if field is None or not makes_lanes(field):
            title = quoted(field.title if field else by)
            raise Malformed.about("by", "invalid", f"A board needs a choice or a person, and {title} is neither.")
        split = partition(selection, by)
        split = replace(split, parts=_lanes(selection, split)[:MOST_LANES])
        lanes = sections_of(selection, search, split.parts, CARDS, pinned)
        left_out, unplaced = selection.left_out | split.left_out, len(split.unplaced(selection.numbers))
        absent = [each.name for each in hiding(selection.worktypes, by)]
        return Board(by, split.field, lanes, len(selection.numbers), left_out, unplaced, absent)


def destinations(actor: Actor, item: Item, board: Board) -> list[int]:
    """Returns the places of the lanes to offer for an item. The write pipeline still judges the move."""
    if (column := item.worktype.columns.get(board.path)) is None:
        return []
    field, _ = item.at(column)
    allowed = ItemAccess(actor, item.worktype).choices(item, field) if makes_lanes(field) else set()
    values = [lane.part.value for lane in board.lanes]
    if field.type.links_to == "user" and ItemAccess(actor, item.worktype).may_change(item, field):
        allowed |= set(values) - {None}
    elif board.path == "status":
        allowed |= {status.name for status in item.worktype.statuses.values() if status.id in allowed}
    return [place for place, value in enumerate(values) if value in allowed]


def _lanes(selection: Selection, split: Partition) -> list[Part]:
    field = split.field
    lanes = [each for each in split.parts if each.value is not None]
    if field.type.links_to == "user":
        lanes = sorted((lanes + _idle(selection, split))[: MOST_LANES - 1], key=lambda each: each.label.casefold())
    elif len(field.options) >= MOST_LANES:
        lanes = [each for each in lanes if each.numbers]
    unset = next((each.numbers for each in split.parts if each.value is None), BitMap())
    if unset or not field.required:
        label = "Nobody" if field.type.links_to == "user" else "Empty"
        lanes.insert(0, Part(None, label, (Filter.written(split.path, "empty"),), unset))
    return lanes


def _idle(selection: Selection, split: Partition) -> list[Part]:
    """Returns empty lanes for the members of a small team, or else for the actor alone."""
    team = list_colleagues(selection.actor, {each.space for each in selection.worktypes})
    busy = {each.value for each in split.parts}
    return [
        Part(each.id, each.name, (Filter.written(split.path, "eq", each.id),), BitMap())
        for each in team
        if each.id not in busy and (len(team) <= SMALL_TEAM or each.id == selection.actor.id)
    ]
