"""How many items were opened and how many were closed in each period."""

from datetime import date

from pyroaring import BitMap

from webapp.errors import Malformed
from webapp.services.actor import Actor
from webapp.services.lists.groups import Group, Grouping
from webapp.services.lists.partitions import Part, Partition, held_by_key, items_by_day, over_time
from webapp.services.lists.periods import choose_period
from webapp.services.lists.search import Search, select
from webapp.services.lists.selection import LeftOut
from webapp.store.database import reading

_SIDES = (Part("created_at", "Opened", (), BitMap(), "blue"), Part("closed_at", "Closed", (), BitMap(), "green"))
FLOW = "flow"
"""As a chart's `by`, it asks for the items opened against the items closed."""


def opened_and_closed(actor: Actor, search: Search, period: str = "") -> Grouping:
    """Each period's group holds the items opened and closed in it. A reopened item does not count as closed."""
    with reading():
        selection = select(actor, search)
        if not selection.worktypes:
            raise Malformed.about("worktype", "required", "Name one worktype, whose items are to be grouped.")
        found = [selection.columns.alike_at(side.value, "by") for side in _SIDES]
        by_day = [items_by_day(held_by_key(selection, each), actor.zone) for each in found]
        quiet: dict[date, list[BitMap]] = {day: [] for each in by_day for day in each}
        chosen, field = choose_period(period, quiet, lenient=True), found[0][0].field
        opened, closed = (
            over_time(selection, side.value, field, quiet | own, chosen)
            for side, own in zip(_SIDES, by_day, strict=True)
        )
        groups = [
            Group(
                pair[0].value,
                pair[0].label,
                "",
                pair[0].filters,
                len(pair[0].numbers),
                groups=list(map(_side, _SIDES, pair)),
            )
            for pair in zip(opened, closed, strict=True)
        ]
        by, sides = (
            Partition("created_at", field, opened, LeftOut(), chosen),
            Partition("", field, list(_SIDES), LeftOut()),
        )
        return Grouping(by, sides, None, None, groups, len(selection.numbers), selection.left_out, 0)


def _side(side: Part, part: Part) -> Group:
    return Group(side.value, side.label, side.colour, part.filters, len(part.numbers))
