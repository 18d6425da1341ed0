"""The worktypes that a worktype's items can point to, for formulas that are run as one person and not stored."""

from collections.abc import Iterable

from webapp.schema.related import RelatedWorktype, is_reference
from webapp.store.catalog import catalog
from webapp.store.entities import Worktype


def neighbours_of(worktype: Worktype) -> tuple[Worktype, ...]:
    """Only those of the same space, since no formula reads an item in another."""
    references = [each.field for each in worktype.columns.values() if is_reference(each.field)]
    if not references:
        return ()
    named = {name for each in references for name in each.worktypes or [""]}
    near = (each for each in catalog().worktypes.values() if each.space == worktype.space)
    return tuple(each for each in near if named.intersection(("", each.id, each.key)))


def as_seen_by(role: str, neighbours: Iterable[Worktype]) -> tuple[RelatedWorktype, ...]:
    """Each with the fields that the role may see, but for its tables."""

    def seen(worktype: Worktype) -> RelatedWorktype:
        columns = (each for each in worktype.columns.values() if each.path.is_custom and not each.path.column)
        fields = reversed({each.field.id: each.field for each in columns}.values())
        by_key = {each.key: each for each in fields if each.is_visible_to(role) and not each.columns}
        return RelatedWorktype(
            worktype.id, worktype.name, tuple(by_key.values())[::-1], worktype.key, worktype.builtins
        )

    return tuple(map(seen, neighbours))
