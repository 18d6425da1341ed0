"""How a workbin's view follows a renamed status.

There, the name of a status stands for the statuses of that name in every worktype, so the view keeps the name. Beside
it, it notes which statuses had that name when it was saved.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from webapp.schema.values import Typed
from webapp.services.lists.filter_tree import AllOf, FilterTree
from webapp.services.lists.filters import Filter
from webapp.services.lists.view_arguments import Arguments, filters_in, with_filters
from webapp.store.entities import Worktype

_NOTED = "status."
"""Starts the key of a note, which lies among the ids of the view's fields."""


def notes_of(worktypes: Sequence[Worktype], arguments: Arguments) -> dict[str, str]:
    named = {text.casefold() for each in filters_in(arguments) if each.path == "status" for text in each.texts}
    return {key: name for key, name in _names(worktypes).items() if name in named}


def followed(worktypes: Sequence[Worktype], arguments: Arguments, notes: Mapping[str, str]) -> dict[str, list[str]]:
    """Adds the id of each status that has been renamed, and keeps the name for as long as any status has it."""
    today = _names(worktypes)
    renamed: dict[str, list[str]] = {}
    for key, name in notes.items():
        if today.get(key, name) != name:
            renamed.setdefault(name, []).append(key.removeprefix(_NOTED))

    def meant(text: str) -> list[str]:
        ids = renamed.get(text.casefold(), [])
        return ids if ids and text.casefold() not in today.values() else [text, *ids]

    def follow(wanted: Filter) -> FilterTree:
        texts = [each for text in wanted.texts for each in meant(text)]
        if wanted.path != "status" or texts == wanted.texts or wanted.operator not in ("eq", "ne", "in"):
            return wanted
        if wanted.operator == "ne":
            return AllOf(tuple(replace(wanted, value=Typed(each)) for each in texts))
        return replace(wanted, operator="in", value=[Typed(each) for each in texts])

    return with_filters(arguments, follow)


def _names(worktypes: Sequence[Worktype]) -> dict[str, str]:
    return {_NOTED + status.id: status.name.casefold() for each in worktypes for status in each.statuses.values()}
