"""Background jobs."""

from peewee import BigIntegerField, DoubleField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, now, refers


class JobRow(NumberedRow):
    kind = TextField()
    title = TextField()
    user = refers(UserRow, null=True)
    state = TextField(index=True)
    done = BigIntegerField(default=0)
    total = BigIntegerField(default=0)
    parameters = JsonField()
    cursor = JsonField(null=True)
    result = JsonField(default=dict)
    error = TextField(default="")
    runner = TextField(default="")
    lease_ends = DoubleField(default=0)
    created_at = TextField(default=now)
    finished_at = TextField(null=True)
