"""Roles: named sets of permissions. Administrators need none."""

from collections.abc import Collection, Iterator

from webapp.errors import Conflict, Invalid, NotFound, Problem
from webapp.fields import ADMIN
from webapp.phrases import listing, plural, quoted
from webapp.schema.documents import key_from
from webapp.services import log
from webapp.services.access.users import role_title
from webapp.services.actor import Actor, Permission
from webapp.services.lookup import naming_problems
from webapp.store.catalog import catalog, changing_setup
from webapp.store.entities import Role
from webapp.store.models.accounts import InvitationRow, MembershipRow, RoleRow

_NEED_ITEM_VIEW = {Permission.ITEM_ADD, Permission.ITEM_EDIT, Permission.ITEM_DELETE, Permission.ITEM_UPGRADE}


def role_titles(*, with_admin: bool = False) -> dict[str, str]:
    """By key. An administrator has no role, but a rule can name administrators as if they had."""
    return ({ADMIN: role_title(ADMIN)} if with_admin else {}) | {role.key: role.title for role in list_roles()}


def list_roles() -> list[Role]:
    return list(catalog().roles.values())


def get_role(key: str) -> Role:
    if (role := catalog().roles.get(key)) is None:
        raise NotFound("There is no such role.")
    return role


@changing_setup()
def create_role(actor: Actor, name: str, permissions: Collection[Permission]) -> Role:
    actor.require_administering()
    Invalid.raise_if(_problems(name, permissions, list_roles()))
    key = key_from(name, {ADMIN, "new", *catalog().roles})
    row = RoleRow.create(key=key, title=name.strip(), permissions=sorted(set(permissions)))
    log.record(actor, "role.created", row.id, f"Created the role {quoted(row.title)}, which may {_rights(permissions)}")
    return get_role(key)


@changing_setup()
def update_role(actor: Actor, key: str, name: str, permissions: Collection[Permission]) -> None:
    """The key stays, so the fields that name the role still mean it."""
    actor.require_administering()
    role, name = get_role(key), name.strip()
    Invalid.raise_if(_problems(name, permissions, [each for each in list_roles() if each.key != key]))
    if Role(key, name, frozenset(permissions)) != role:
        row = RoleRow.get(RoleRow.key == key)
        RoleRow.set_by_id(row.number, {"title": name, "permissions": sorted(set(permissions))})
        log.record(actor, "role.updated", row.id, f"Changed the role {quoted(name)}: it may {_rights(permissions)}")


@changing_setup()
def delete_role(actor: Actor, key: str) -> None:
    actor.require_administering()
    role = get_role(key)
    if holders := MembershipRow.select(MembershipRow.user).where(MembershipRow.role == key).distinct().count():
        raise Conflict(
            plural(
                holders,
                "This role is held by {n} person. Give them another first.",
                "This role is held by {n} people. Give them another first.",
            )
        )
    # A later role with the same key would inherit what these fields grant.
    if fields := [
        f"{quoted(field.title)} in {quoted(schema.name)}"
        for schema in catalog().schemas.values()
        for field in schema.known_with_columns.values()
        if key in (*field.visible_to, *field.editable_by)
    ]:
        raise Conflict(f"This role decides who sees or changes {listing(fields)}. Change that first.")
    if worktypes := [
        quoted(worktype.name)
        for worktype in catalog().worktypes.values()
        if key in worktype.own_items.roles or any(key in each.rules.movers.roles for each in worktype.statuses.values())
    ]:
        raise Conflict(f"This role decides who sees or moves the items of {listing(worktypes)}. Change that first.")
    row = RoleRow.get(RoleRow.key == key)
    InvitationRow.delete().where(InvitationRow.role == key).execute()
    RoleRow.delete_by_id(row.number)
    log.record(actor, "role.deleted", row.id, f"Deleted the role {quoted(role.title)}")


def _problems(name: str, permissions: Collection[Permission], others: list[Role]) -> Iterator[Problem]:
    yield from naming_problems(name, "", (), "role")
    if name.strip().casefold() in {
        title.casefold() for title in (ADMIN, role_title(ADMIN), *(r.title for r in others))
    }:
        yield Problem("name", "duplicate", f"There is already a role called {quoted(name)}. Choose another name.")
    if Permission.ITEM_VIEW not in permissions and (wanting := _NEED_ITEM_VIEW.intersection(permissions)):
        yield Problem("permissions", "needs", f"To {_rights(wanting)}, a role must also view items.")


def _rights(permissions: Collection[Permission]) -> str:
    return listing(each.wording for each in Permission if each in permissions) or "do nothing"
