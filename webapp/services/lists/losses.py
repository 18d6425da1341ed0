"""Keeps a saved view or a bookmark usable when something that it filters on is gone, and says what it lost.

A filter on what is gone is never dropped, since that would widen the list unseen. It holds as it would for items that
have no such value: `ne` and `empty` for all of them, and any other for none.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from webapp.errors import Malformed
from webapp.fields import Field
from webapp.fields.links import is_uuid
from webapp.phrases import quoted
from webapp.schema.paths import Path
from webapp.services.actor import Actor
from webapp.services.lists.clauses import Compiler
from webapp.services.lists.column_values import Columns
from webapp.services.lists.filter_tree import AllOf, AnyOf, FilterTree, map_leaves
from webapp.services.lists.filters import Filter, shared_field, visible_columns
from webapp.services.lists.view_arguments import option_key
from webapp.services.work.directory import Links
from webapp.services.work.former_options import former_option
from webapp.store.database import reading
from webapp.store.entities import Column, Worktype

REMOVED = "removed."
"""Starts the path of a field that is gone, so that a later field with its key is not taken for it."""

_MOST_NAMED = 10
_GONE = {
    "status": "It filters on the status {name}, which no longer exists.",
    "workbin": "It filters on the workbin {name}, which no longer exists.",
}
_GONE_OPTION = "It filters on the option {name} of {title}, which no longer exists."


@dataclass(frozen=True)
class Mended:
    filters: list[FilterTree]
    losses: list[str]
    """A sentence for each thing that is gone."""


def mend(actor: Actor, worktypes: Sequence[Worktype], filters: Sequence[FilterTree], saved: Sequence[Filter]) -> Mended:
    """`saved` are a view's own filters. In any others, only a deleted status or workbin is forgiven."""
    losses: list[str] = []

    def mended(wanted: Filter) -> FilterTree:
        if wanted.path.startswith(REMOVED):
            key = quoted(Path(wanted.path.removeprefix(REMOVED)).name)
            losses.append(f"It filters on the field {key}, which has been removed.")
            return _as_if_empty(wanted)
        if not (wanted in saved or (wanted.path in _GONE and any(map(is_uuid, wanted.texts)))):
            return wanted
        found = [(each, column) for each in worktypes if (column := visible_columns(actor, each).get(wanted.path))]
        if not found:
            return wanted
        losses.extend(_retirements(*found[0], wanted))
        kept = _without_lost_options(found, wanted, losses) if found[0][1].field.options else wanted
        if isinstance(kept, Filter) and not _can_be_used(actor, worktypes, kept):
            losses.append(f"Its filter on {quoted(found[0][1].field.title)} no longer fits that field.")
            return AnyOf(())
        return kept

    return Mended([map_leaves(each, mended) for each in filters], list(dict.fromkeys(losses)))


def name_of_lost(worktypes: Sequence[Worktype], field: Field, text: str) -> str:
    """Returns the last title of an option, a status or a workbin that is gone."""
    former = next(filter(None, (former_option(each, field, text) for each in worktypes)), None)
    return former.title if former else "Deleted" if is_uuid(text) else text


def _without_lost_options(found: list[tuple[Worktype, Column]], wanted: Filter, losses: list[str]) -> FilterTree:
    fields = [column.field for _, column in found]
    lost = [text for text in wanted.texts if not any(option_key(each, text) in each.options_by_key for each in fields)]
    field, worktypes = shared_field([column for _, column in found]), [each for each, _ in found]
    for text in lost[:_MOST_NAMED]:
        name = quoted(name_of_lost(worktypes, field, text))
        losses.append(_GONE.get(wanted.path, _GONE_OPTION).format(name=name, title=quoted(field.title)))
    if not lost:
        return wanted
    if len(lost) == len(wanted.texts):
        return _as_if_empty(wanted)
    return replace(
        wanted, value=[each for each, text in zip(wanted.value, wanted.texts, strict=True) if text not in lost]
    )


def _retirements(worktype: Worktype, column: Column, wanted: Filter) -> list[str]:
    """Describes what only earlier versions still have. The filter works, but finds less as items are upgraded."""
    title = quoted(column.field.title)
    if column.retired:
        return [f"It filters on {title}, which only items on earlier versions have."]
    latest = worktype.schema.latest.definition.by_id.get(column.field.id) if worktype.schema else None
    named = (column.field.options_by_key.get(option_key(column.field, text)) for text in wanted.texts)
    return [
        f"It filters on the option {quoted(option.title)} of {title}, which only items on earlier versions can have."
        for option in (named if latest and column.field.options else ())
        if latest and option and option.key not in latest.options_by_key
    ]


def _as_if_empty(wanted: Filter) -> FilterTree:
    return AllOf(()) if wanted.operator in ("ne", "empty") else AnyOf(())


def _can_be_used(actor: Actor, worktypes: Sequence[Worktype], wanted: Filter) -> bool:
    reader = Links(actor, worktypes[0].space).reader
    try:
        with reading():
            Compiler(Columns(actor, worktypes, reader)).clauses([wanted])
    except Malformed:
        return False
    return True
