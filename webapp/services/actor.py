"""The acting user, and what they may do."""

from collections.abc import Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from datetime import UTC, tzinfo
from enum import StrEnum
from typing import Any
from zoneinfo import ZoneInfo

from webapp.errors import Forbidden
from webapp.fields import ADMIN
from webapp.formats import PLAIN_FORMATS, Formats, formats_named
from webapp.store.catalog import catalog
from webapp.store.database import sql
from webapp.store.entities import Role, Space


class Permission(StrEnum):
    SCHEMA_VIEW = "schema.view"
    SCHEMA_ADD = "schema.add"
    SCHEMA_EDIT = "schema.edit"
    SCHEMA_DELETE = "schema.delete"
    WORKTYPE_MANAGE = "worktype.manage"
    ITEM_VIEW = "item.view"
    ITEM_ADD = "item.add"
    ITEM_EDIT = "item.edit"
    ITEM_DELETE = "item.delete"
    ITEM_UPGRADE = "item.upgrade"

    @property
    def wording(self) -> str:
        return _WORDING[self]

    @property
    def only_reads(self) -> bool:
        return self in (Permission.SCHEMA_VIEW, Permission.ITEM_VIEW)


_WORDING = {
    Permission.SCHEMA_VIEW: "view schemas",
    Permission.SCHEMA_ADD: "add schemas",
    Permission.SCHEMA_EDIT: "edit schemas",
    Permission.SCHEMA_DELETE: "delete schemas",
    Permission.WORKTYPE_MANAGE: "manage worktypes, statuses and workbins",
    Permission.ITEM_VIEW: "view items",
    Permission.ITEM_ADD: "add items",
    Permission.ITEM_EDIT: "edit items",
    Permission.ITEM_DELETE: "delete and restore items",
    Permission.ITEM_UPGRADE: "move items to a later version",
}
_NO_ROLE = Role("-", "", frozenset())


@dataclass(frozen=True)
class Actor:
    name: str
    number: int | None = None
    """None, like `id`, where nobody is signed in; `via` then says where the action comes from."""
    id: str | None = None
    email: str = ""
    zone: tzinfo = UTC
    is_admin: bool = False
    roles: dict[int, Role] = attribute(default_factory=dict)
    """By the space's number."""
    read_only: bool = False
    via: str = ""
    formats: Formats = PLAIN_FORMATS
    token: str = attribute(default="", compare=False)
    """The id of the API token that they act through."""

    def role_in(self, space: Space) -> str:
        """The key that a field's `visible_to` and `editable_by` are compared with."""
        return ADMIN if self.is_admin else self.roles.get(space.number, _NO_ROLE).key

    def belongs_to(self, space: Space) -> bool:
        return self.is_admin or space.number in self.roles

    def can(self, permission: Permission, space: Space) -> bool:
        if self.read_only and not permission.only_reads:
            return False
        return self.is_admin or permission in self.roles.get(space.number, _NO_ROLE).permissions

    def require(self, permission: Permission, *spaces: Space) -> None:
        if not permission.only_reads:
            self.require_writing()
        for space in spaces:
            if not self.can(permission, space):
                raise Forbidden.about("", permission.value, f"Your role may not {permission.wording} in this space.")

    def can_anywhere(self, permission: Permission) -> bool:
        if self.read_only and not permission.only_reads:
            return False
        return self.is_admin or any(permission in role.permissions for role in self.roles.values())

    def require_admin(self) -> None:
        if not self.is_admin:
            raise Forbidden("Only an administrator may do this.")

    def require_administering(self) -> None:
        """Call this before a change that only an administrator may make."""
        self.require_admin()
        self.require_writing()

    def require_writing(self) -> None:
        if self.read_only:
            raise Forbidden("This token is read-only.")


OPERATOR = Actor("Command line", is_admin=True, via="command line")
"""Whoever runs a command has the database itself, and so may do anything."""

AUTOMATION = "Automation "
"""How the `via` of an automation begins. Its name follows."""


def load_actor(user_number: int) -> Actor | None:
    """None for a user who has been removed."""
    return select_actor("fk_user u", "u.number = ?", [user_number])


def select_actor(
    source: str, where: str, parameters: Sequence[Any], read_only: str = "FALSE", via: str = "", token: str = "''"
) -> Actor | None:
    """The user `u` that a condition picks from `source`, with their roles, in one query."""
    rows = sql(
        f"SELECT u.number, u.id, u.email, u.name, u.time_zone, u.is_admin, {read_only}, u.formats, {token}, "
        f"m.space_id, m.role FROM {source} LEFT JOIN fk_membership m ON m.user_id = u.number "
        f"WHERE {where} AND u.removed_at IS NULL",
        parameters,
    ).fetchall()
    if not rows:
        return None
    number, user_id, email, name, zone, is_admin, is_read_only, formats, token_id = rows[0][:9]
    known = {} if is_admin else catalog().roles
    roles = {space: known[role] for *_, space, role in rows if role in known}
    # A program's answers do not change with how its owner writes numbers.
    own = PLAIN_FORMATS if via else formats_named(formats or "")
    return Actor(
        name, number, user_id, email, ZoneInfo(zone), bool(is_admin), roles, bool(is_read_only), via, own, token_id
    )
