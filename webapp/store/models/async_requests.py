"""Requests that an API's client comes back for."""

from peewee import TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, now, refers
from webapp.store.models.jobs import JobRow


class AsyncRequestRow(NumberedRow):
    kind = TextField()
    user = refers(UserRow, cascade=True, index=True)
    document = JsonField()
    job = refers(JobRow, null=True, cascade=True)
    """None until it is started."""
    created_at = TextField(default=now)
    started_at = TextField(null=True)
    withdrawn_at = TextField(null=True)

    class Meta:
        table_name = "fk_ticket"  # as released
