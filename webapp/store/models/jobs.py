"""Background jobs, and the items that they left alone."""

from peewee import BigIntegerField, CompositeKey, DoubleField, IntegerField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, Row, now, refers
from webapp.store.models.items import ItemRow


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
    undoes = BigIntegerField(null=True, index=True)
    """The number of the job that this one reverses."""
    runner = TextField(default="")
    lease_ends = DoubleField(default=0)
    tries = IntegerField(default=0)
    """How often it has been taken up since its last step."""
    created_at = TextField(default=now)
    finished_at = TextField(null=True)


class LeftItemRow(Row):
    """One reason why a job left an item as it was."""

    job = refers(JobRow, cascade=True)
    item = refers(ItemRow, cascade=True, index=True)
    position = IntegerField()
    field = TextField()
    """The field's id; empty, like its key and title, where the reason concerns the whole item."""
    key = TextField()
    title = TextField()
    code = TextField()
    message = TextField()

    class Meta:
        primary_key = CompositeKey("job", "item", "position")
