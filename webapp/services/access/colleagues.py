"""The users whom an actor may know of: administrators, and those who share a space with them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from peewee import Expression

from webapp.errors import NotFound
from webapp.services.actor import Actor
from webapp.store.entities import Space
from webapp.store.models.accounts import MembershipRow, UserRow


@dataclass(frozen=True)
class Colleague:
    number: int
    id: str
    name: str
    email: str
    removed: bool


def get_colleague(actor: Actor, reference: str | int) -> Colleague:
    """The reference is an id or a number."""
    for colleague in find_colleagues(actor, [reference]):
        return colleague
    raise NotFound.about("", "user", "There is no such user.")


def find_colleagues(actor: Actor, references: Collection[str | int]) -> list[Colleague]:
    """Those of these ids and numbers that the actor may know of, the removed included."""
    ids = [each.lower() for each in references if isinstance(each, str)]
    numbers = [each for each in references if isinstance(each, int)]
    return _known(actor, UserRow.id.in_(ids) | UserRow.number.in_(numbers)) if references else []


def list_colleagues(actor: Actor, spaces: Iterable[Space] | None = None) -> list[Colleague]:
    """With `spaces`, it lists only the people who can be picked in one of them."""
    present = UserRow.removed_at.is_null()
    if spaces is None:
        return _known(actor, present)
    numbers = [space.number for space in spaces if actor.belongs_to(space)]
    return _known(actor, present & _works_in(numbers)) if numbers else []


def user_ids(numbers: Iterable[int | None]) -> dict[int | None, str]:
    """The ids of the users who are on record, by number, as the authors of something."""
    wanted = [number for number in set(numbers) if number is not None]
    return {user.number: user.id for user in UserRow.select(UserRow.number, UserRow.id).where(UserRow.number << wanted)}


def _known(actor: Actor, wanted: Expression) -> list[Colleague]:
    if not actor.is_admin:
        wanted &= _works_in(list(actor.roles)) | (UserRow.number == actor.number)
    users = UserRow.select().where(wanted).order_by(UserRow.number)
    return [Colleague(user.number, user.id, user.name, user.email, bool(user.removed_at)) for user in users]


def _works_in(spaces: list[int]) -> Expression:
    members = MembershipRow.select(MembershipRow.user).where(MembershipRow.space.in_(spaces))
    return UserRow.number.in_(members) | UserRow.is_admin
