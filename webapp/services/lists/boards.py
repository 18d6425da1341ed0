"""A search's items in lanes, one for each option of a choice, and moving an item between lanes."""

from dataclasses import dataclass
from itertools import islice

from webapp.errors import Invalid, Malformed
from webapp.fields import Option
from webapp.phrases import quoted
from webapp.schema.conditions import state_of
from webapp.schema.values import why_locked
from webapp.services.actor import Actor, Permission
from webapp.services.lists.clauses import clause_for
from webapp.services.lists.filters import Filter, columns_at
from webapp.services.lists.search import Search, compile_search, items_at
from webapp.services.lists.sorting import order_for
from webapp.services.work import items
from webapp.services.work.directory import Links
from webapp.services.work.item_view import Item
from webapp.services.work.writer import ItemInput
from webapp.store.database import reading, writing
from webapp.store.entities import Column, Worktype
from webapp.store.ordering import positions
from webapp.store.query import Matches

CARDS = 25
"""In each lane."""
MOST_LANES = 40
UNSET = ""
"""The key of the lane for items that have no value. No option's key is empty."""


@dataclass(frozen=True)
class Lane:
    option: Option
    filter: str
    total: int
    items: list[Item]


@dataclass(frozen=True)
class Board:
    by: Column
    lanes: list[Lane]
    total: int
    left_out: int
    """How many more lanes have items."""


def get_board(actor: Actor, search: Search, by: str) -> Board:
    """For a search of one worktype."""
    with reading():
        worktypes, compiled = compile_search(actor, search)
        column, order = _choice(actor, worktypes[0], by), order_for(actor, worktypes, search.sort)
        matches, reader, field = Matches(compiled), Links(actor, worktypes[0].space).reader, column.field
        if compiled.clauses:
            matches.numbers()  # once, for all of the lanes
        lanes, left_out = list[Lane](), 0
        unset = Option(UNSET, f"No {field.title.lower()}", disabled=field.required)
        for option in (unset, *field.options):
            wanted = Filter.written(by, "eq", option.key) if option.key else Filter.written(by, "empty")
            inside = matches.narrowed(clause_for(actor, worktypes, Filter.parse(wanted), reader))
            if len(lanes) == MOST_LANES:
                left_out += bool(inside.total)
            elif inside.total or not (option.disabled or len(field.options) >= MOST_LANES):
                found = list(islice(positions(inside, order, CARDS), CARDS))
                lanes.append(Lane(option, wanted, inside.total, items_at(actor, worktypes, found)))
        return Board(column, lanes, matches.total, left_out)


def destinations(actor: Actor, item: Item, column: Column) -> set[str]:
    """The keys of the lanes to offer for an item. The engine still judges the move."""
    space = item.worktype.space
    field, _ = item.at(column)
    if not actor.can(Permission.ITEM_EDIT, space) or not (
        field.id in item.builtins or field.id in item.definition.by_id
    ):
        return set()
    held = {each.id: item.values[each.key] for each in item.definition.fields if each.key in item.values}
    state = state_of(field, item.definition, held)
    if not state.visible or why_locked(field, state, actor.role_in(space), creating=False):
        return set()
    keys = {each.key for each in field.options if not each.disabled}
    if column.path == "status" and item.status:
        keys = set(filter(item.status.leads_to, keys))
    return (keys if state.options is None else keys & state.options) | (set() if state.required else {UNSET})


@writing()
def move_item(actor: Actor, number: int, by: str, source: str, target: str, revision: int | None) -> Item:
    """Of several options, only the one that it is moved from is replaced; moved to the unset lane, it loses all."""
    item = items.get_item(actor, number)
    column = _choice(actor, item.worktype, by)
    field, held = item.at(column)
    others = [key for key in field.entries(held) if key not in (source, target)]
    value = ([*others, target] if field.is_list else target) if target else None
    if field.id in item.builtins:
        return items.update_item(actor, number, ItemInput({field.key: value}, revision=revision))
    if field.id not in item.definition.by_id or not field.options:
        raise Invalid(f"It is on a version that does not have the choice {quoted(column.field.title)}.")
    return items.update_item(actor, number, ItemInput(values={field.key: value}, revision=revision))


def _choice(actor: Actor, worktype: Worktype, by: str) -> Column:
    column = columns_at(actor, [worktype], by, "by", "group by")[0][1]
    if not column.field.options:
        raise Malformed.about("by", "invalid", f"A board needs a choice, and {quoted(column.field.title)} is not one.")
    return column
