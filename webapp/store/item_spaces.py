"""Which spaces a write must hold. An item never leaves its space, so the answer is still true once they are held."""

from collections.abc import Iterable, Sequence
from typing import Any

from webapp.fields import Field
from webapp.store.catalog import catalog
from webapp.store.database import one_of, sql


def every_space() -> Iterable[int]:
    return catalog().spaces


def of_worktypes(numbers: Iterable[int]) -> set[int]:
    """Leaves out a worktype that has been deleted."""
    known = catalog().worktypes
    return {known[number].space.number for number in numbers if number in known}


def of_items(numbers: Sequence[int]) -> set[int]:
    return _of_items_where(*one_of("number", numbers))


def written_by(job: int | None) -> set[int]:
    return _of_items_where("number IN (SELECT item_id FROM fk_history WHERE job = ?)", job)


def pointed_to(fields: Iterable[Field]) -> set[int]:
    """Those of the worktypes to which these fields are limited."""
    ids = {each for field in fields for each in field.worktypes}
    return {each.space.number for each in catalog().worktypes.values() if each.id in ids}


def _of_items_where(condition: str, parameter: Any) -> set[int]:
    rows = sql(f"SELECT DISTINCT worktype_id FROM fk_item WHERE {condition}", [parameter]).fetchall()
    return of_worktypes(number for (number,) in rows)
