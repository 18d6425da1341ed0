"""Filters that name items which another service has picked out, such as `left:eq:JOB`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name

from webapp.errors import Unfit
from webapp.fields.text import read_text
from webapp.schema.values import Typed
from webapp.services.actor import Actor
from webapp.services.lists.filters import Filter
from webapp.store.entities import Worktype

FINDERS = {
    "blocked": "webapp.services.design.rule_effects:find_blocked",
    "earlier": "webapp.services.lists.column_values:find_stranded",
    "left": "webapp.services.lists.skipped_items:find_left",
    "misfit": "webapp.services.design.proposals:find_misfits",
}
"""The function that answers `PATH:eq:TEXT`, by path. Each checks that the actor may know the answer.

They are named, not imported, because the services that pick items out also list them.
"""


@dataclass(frozen=True)
class ItemSet:
    label: str
    numbers: Collection[int]


def names_set(path: str) -> bool:
    return path in FINDERS


def item_set(actor: Actor, worktypes: Sequence[Worktype], wanted: Filter) -> ItemSet:
    if wanted.operator not in ("eq", "ne") or not isinstance(wanted.value, Typed):
        raise Unfit("operator", "Write PATH:OP:VALUE, where OP is eq or ne.")
    found: ItemSet = resolve_name(FINDERS[wanted.path])(actor, worktypes, read_text(wanted.value.text))
    return found
