"""Finding people by name or email, a page at a time, for administrators."""

from dataclasses import dataclass
from typing import Any

from webapp.services.actor import Actor
from webapp.store.entities import Space
from webapp.store.models.accounts import MembershipRow, UserRow

PAGE_SIZE = 50


@dataclass(frozen=True)
class Person:
    number: int
    name: str
    email: str
    is_admin: bool


@dataclass(frozen=True)
class People:
    shown: list[Person]
    total: int
    page: int
    """Counted from 1."""

    @property
    def has_more(self) -> bool:
        return self.page * PAGE_SIZE < self.total


def find_people(actor: Actor, words: str = "", page: int = 1) -> People:
    return _find(actor, words, page)


def find_members(actor: Actor, space: Space, words: str = "", page: int = 1) -> People:
    return _find(actor, words, page, ~UserRow.is_admin, UserRow.number.in_(_members(space)))


def find_others(actor: Actor, space: Space, words: str = "") -> People:
    """Finds people who could be added to the space."""
    return _find(actor, words, 1, ~UserRow.is_admin, UserRow.number.not_in(_members(space)))


def _members(space: Space) -> Any:
    return MembershipRow.select(MembershipRow.user).where(MembershipRow.space == space.number)


def _find(actor: Actor, words: str, page: int, *conditions: Any) -> People:
    """Matches and sorts here, because SQLite folds the case of ASCII letters only."""
    actor.require_admin()
    columns: Any = UserRow.select(UserRow.number, UserRow.name, UserRow.email, UserRow.is_admin)
    rows = columns.where(UserRow.removed_at.is_null(), *conditions).order_by(UserRow.number).tuples()
    wanted = set(words[:200].casefold().split())
    found = [row for row in rows if all(word in f"{row[1]} {row[2]}".casefold() for word in wanted)]
    found.sort(key=lambda row: row[1].casefold())
    page = max(1, min(page, -(-len(found) // PAGE_SIZE)))
    return People([Person(*row) for row in found[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]], len(found), page)
