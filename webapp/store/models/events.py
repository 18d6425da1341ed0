"""What has happened lately, for webhooks and other readers. `services/events.py` says what the columns mean."""

from peewee import BigIntegerField, TextField

from webapp.store.models.base import JsonField, Row


class EventRow(Row):
    """It has no foreign keys and no second index: every save writes one, and it may outlast what it tells of."""

    number = BigIntegerField(primary_key=True)
    at = TextField()
    user_id = TextField(null=True)
    who = TextField()
    source = TextField()
    chain = JsonField(null=True)
    job = BigIntegerField(null=True)
    kind = TextField()
    worktype = BigIntegerField(null=True)
    items = JsonField(null=True)
    changed = JsonField(null=True)
    subject = TextField(null=True)
    snapshots = JsonField(null=True)
