"""Spaces, and who is a member of each."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from webapp.errors import Conflict, Invalid
from webapp.phrases import listing, quoted
from webapp.services import log
from webapp.services.access.roles import get_role
from webapp.services.access.users import get_user, time_zones
from webapp.services.actor import Actor
from webapp.services.lookup import naming_problems, pick, spaces_of
from webapp.store.catalog import catalog, changing_setup
from webapp.store.database import writing
from webapp.store.entities import Role, Space
from webapp.store.models.accounts import MembershipRow, SpaceRow
from webapp.store.models.work import WorkbinRow


@dataclass(frozen=True)
class Membership:
    user: int
    space: Space
    role: Role


def get_space(actor: Actor, reference: str | int) -> Space:
    return pick(spaces_of(actor), reference, "space")


@changing_setup()
def create_space(actor: Actor, name: str) -> Space:
    actor.require_administering()
    Invalid.raise_if(naming_problems(name, "", spaces_of(actor), "space"))
    row = SpaceRow.create(name=name.strip(), time_zone=str(actor.zone))
    log.record(actor, "space.created", row.id, f"Created the space {quoted(row.name)}")
    return get_space(actor, row.number)


@changing_setup()
def rename_space(actor: Actor, reference: str | int, name: str) -> None:
    actor.require_administering()
    space, name = get_space(actor, reference), name.strip()
    Invalid.raise_if(naming_problems(name, "", (each for each in spaces_of(actor) if each != space), "space"))
    if name != space.name:
        SpaceRow.set_by_id(space.number, {"name": name})
        log.record(actor, "space.updated", space.id, f"Renamed the space {quoted(space.name)} to {quoted(name)}")


def zone_named(time_zone: str) -> ZoneInfo:
    if time_zone not in time_zones():
        raise Invalid.about("time_zone", "unknown", "Choose a time zone from the list.")
    return ZoneInfo(time_zone)


@changing_setup()
def set_time_zone(actor: Actor, reference: str | int, time_zone: str) -> None:
    """`design/zone_changes.py` calls this, and sees to all that goes by the zone."""
    actor.require_administering()
    space = get_space(actor, reference)
    if zone_named(time_zone).key != (space.time_zone or "UTC"):
        SpaceRow.set_by_id(space.number, {"time_zone": time_zone})
        log.record(actor, "space.updated", space.id, f"Set the time zone of {quoted(space.name)} to {time_zone}")


@changing_setup()
def delete_space(actor: Actor, reference: str | int) -> None:
    actor.require_administering()
    space, known = get_space(actor, reference), catalog()
    if space == known.first_space:
        raise Conflict("The first space cannot be deleted. You can rename it.")
    if worktypes := [quoted(each.name) for each in known.worktypes.values() if each.space == space]:
        raise Conflict(f"This space still has {listing(worktypes)}. Delete its worktypes first.")
    # Left with no space, a schema would fall to the first one, whose members were never meant to see it.
    if schemas := [quoted(each.name) for each in known.schemas.values() if each.spaces == (space,)]:
        raise Conflict(f"Only this space has {listing(schemas)}. Share its schemas with another space first.")
    WorkbinRow.delete().where(WorkbinRow.space == space.number).execute()
    SpaceRow.delete_by_id(space.number)
    log.record(actor, "space.deleted", space.id, f"Deleted the space {quoted(space.name)}")


def list_memberships(actor: Actor, users: Collection[int] | None = None) -> list[Membership]:
    """Everyone's, or those of the users with these numbers."""
    actor.require_admin()
    known = catalog()
    rows = MembershipRow.select().order_by(MembershipRow.space)
    if users is not None:
        rows = rows.where(MembershipRow.user.in_(list(users)))
    return [Membership(row.user, known.spaces[row.space], known.roles[row.role]) for row in rows]


@writing()
def set_roles(actor: Actor, number: int, roles: Mapping[int, str]) -> None:
    """Give a user a role in each of these spaces, by number. An empty role takes them out of the space."""
    actor.require_administering()
    user = get_user(actor, number)
    held = {row.space: row.role for row in MembershipRow.select().where(MembershipRow.user == number)}
    for reference, key in roles.items():
        space = get_space(actor, reference)
        if key == held.get(space.number, ""):
            continue
        MembershipRow.delete().where(MembershipRow.user == number, MembershipRow.space == space.number).execute()
        summary = f"Took {user.email} out of {quoted(space.name)}"
        if key:
            summary = f"Gave {user.email} the role {quoted(get_role(key).title)} in {quoted(space.name)}"
            MembershipRow.create(user=number, space=space.number, role=key)
        log.record(actor, "membership.changed", user.id, summary)
