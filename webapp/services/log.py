"""The log of changes to the install's set-up."""

from typing import Any

from webapp.services.actor import Actor
from webapp.store.models.accounts import LogRow


def record(actor: Actor, action: str, subject: str, summary: str, snapshot: dict[str, Any] | None = None) -> None:
    """Inside the transaction of the change. `subject` is an id, and `snapshot` how it stands afterwards."""
    LogRow.create(user=actor.number, via=actor.via, action=action, subject=subject, summary=summary, snapshot=snapshot)
