"""What keeps lookups and roll-ups true. `services/work/propagation.py` writes both tables."""

from peewee import BigIntegerField, CompositeKey, ForeignKeyField, IntegerField, TextField

from webapp.store.models.base import Row
from webapp.store.models.work import WorktypeRow


class RunningTotalRow(Row):
    """One item's roll-up before rounding, so that a change to one of many items need not read the others."""

    item = TextField()
    """The id of the item that the others point to."""
    field = TextField()
    worktype = ForeignKeyField(WorktypeRow, on_delete="CASCADE", lazy_load=False, backref="+")
    signature = TextField()
    """Of the roll-up and the set-up under which it was added up. Under any other, the row is ignored."""
    total = TextField()

    class Meta:
        primary_key = CompositeKey("item", "field")


class StaleItemRow(Row):
    """An item that waits for a job to recalculate it."""

    item = BigIntegerField(primary_key=True)
    depth = IntegerField()
    """How many recalculations lie between it and somebody's edit."""
