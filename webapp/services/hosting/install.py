"""Opening an install: its database, its first space and roles, and its secret."""

import secrets

from webapp import settings as configuration
from webapp.services.actor import Permission
from webapp.settings import Settings
from webapp.store import backfills, database
from webapp.store.catalog import changing_setup
from webapp.store.migrate import migrate
from webapp.store.models.accounts import RoleRow, SpaceRow
from webapp.store.models.base import InstallRow

_VIEWER = {Permission.SCHEMA_VIEW, Permission.ITEM_VIEW}
_MEMBER = _VIEWER | {Permission.ITEM_ADD, Permission.ITEM_EDIT, Permission.ITEM_DELETE}
_DESIGNER = set(Permission) - {Permission.ITEM_UPGRADE}
FIRST_ROLES = {"designer": _DESIGNER, "member": _MEMBER, "viewer": _VIEWER}


def open_install(settings: Settings) -> None:
    """Connect, migrate, and set up a new install. Safe while another process does the same."""
    configuration.use(settings)
    database.connect(settings)
    migrate()
    backfills.run()
    if not SpaceRow.select().exists():
        _set_up()


@changing_setup()
def _set_up() -> None:
    if SpaceRow.select().exists():
        return
    SpaceRow.create(name="Main")
    for key, permissions in FIRST_ROLES.items():
        RoleRow.create(key=key, title=key.capitalize(), permissions=sorted(permissions))
    InstallRow.create(name="secret", value=secrets.token_urlsafe(48))


def secret() -> str:
    """Signs cookies and forms. It lives in the database, so that every app server has the same one."""
    return InstallRow.get_by_id("secret").value
