"""Automations, what waits for them, and what they have done."""

from peewee import BigIntegerField, BooleanField, CompositeKey, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, Row, now, refers
from webapp.store.models.work import WorktypeRow


class AutomationRow(NumberedRow):
    worktype = refers(WorktypeRow, cascade=True)
    name = TextField()
    owner = refers(UserRow)
    enabled = BooleanField()
    rule = JsonField()
    revision = BigIntegerField(default=1)
    created_at = TextField(default=now)
    updated_at = TextField(default=now)
    checked_at = TextField(default=now)
    """Dates and scheduled times before this moment have been dealt with."""
    told_at = TextField(null=True)
    """When its owner was last told of a failure."""
    turns = JsonField(default=dict)
    """Who was last assigned by each action, by the action's position."""


class AutomationTaskRow(Row):
    """Something that has happened to some items, and that automations have yet to act on."""

    number = BigIntegerField(primary_key=True)
    in_bulk = BooleanField()
    """These wait behind the others, so that a large job does not delay what follows from one person's edit."""
    task = JsonField()

    class Meta:
        indexes = ((("in_bulk", "number"), False),)


class AutomationDateRow(Row):
    """The date for which an automation last came due on an item, so that it does not do so twice."""

    automation = refers(AutomationRow, cascade=True)
    item = BigIntegerField()
    date = TextField()

    class Meta:
        primary_key = CompositeKey("automation", "item")


class AutomationRunRow(Row):
    automation = refers(AutomationRow, cascade=True)
    number = BigIntegerField()
    """Each automation counts its own runs, from 1."""
    at = TextField()
    item = BigIntegerField(null=True)
    failure = TextField()
    """Empty for a run that succeeded."""

    class Meta:
        primary_key = CompositeKey("automation", "number")
