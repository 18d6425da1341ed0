"""Runs several searches against one state of the database."""

from collections.abc import Iterable

from webapp.services.work.item_view import Item
from webapp.store.database import reading


def ids_of(searches: Iterable[Iterable[Item]]) -> list[list[str]]:
    """Read lazy searches, such as those of `search.each_item`, in one transaction, and list the ids that each finds."""
    with reading():
        return [[item.id for item in found] for found in searches]
