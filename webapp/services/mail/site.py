"""The address at which links in email start.

It never comes from a stranger's request, whose Host header could send somebody's password link to another site.
"""

from webapp import settings
from webapp.services.actor import Actor
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.base import InstallRow

_NAME = "address"


def site_address() -> str:
    """`FIELDKEEP_PUBLIC_URL`, or failing that the address that an administrator last used."""
    if public_url := settings.current().public_url:
        return public_url.rstrip("/")
    row = InstallRow.get_or_none(InstallRow.name == _NAME)
    return row.value if row else "http://127.0.0.1:8000"


def note_address(actor: Actor, address: str) -> None:
    """Remembers where a signed-in administrator reaches Fieldkeep."""
    configured = settings.current()
    if actor.is_admin and configured.smtp_url and not configured.public_url and address != site_address():
        with writing(Lock.MAIL):
            InstallRow.delete_by_id(_NAME)
            InstallRow.insert(name=_NAME, value=address).execute()
