"""The users whom an actor may know of: administrators, and those who share a space with them."""

from collections.abc import Iterable
from dataclasses import dataclass

from webapp.errors import NotFound
from webapp.services.actor import Actor
from webapp.store.models.accounts import MembershipRow, UserRow


@dataclass(frozen=True)
class Colleague:
    id: str
    name: str
    email: str
    removed: bool


def get_colleague(actor: Actor, user_id: str) -> Colleague:
    user = UserRow.get_or_none(UserRow.id == user_id.lower())
    if user is None or not (actor.is_admin or user.is_admin or user.number == actor.number or _shares(actor, user)):
        raise NotFound.about("", "user", "There is no such user.")
    return Colleague(user.id, user.name, user.email, bool(user.removed_at))


def user_ids(numbers: Iterable[int | None]) -> dict[int | None, str]:
    """The ids of the users who are on record, by number, as the authors of something."""
    wanted = [number for number in set(numbers) if number is not None]
    return {user.number: user.id for user in UserRow.select(UserRow.number, UserRow.id).where(UserRow.number << wanted)}


def _shares(actor: Actor, user: UserRow) -> bool:
    spaces = MembershipRow.space.in_(list(actor.roles))
    return MembershipRow.select().where(MembershipRow.user == user.number, spaces).exists()
