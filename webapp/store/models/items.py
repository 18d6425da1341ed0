"""Items, their history, and the index of their values."""

from peewee import BigIntegerField, BlobField, CompositeKey, ForeignKeyField, IntegerField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, Row, refers
from webapp.store.models.work import WorktypeRow


class ItemRow(NumberedRow):
    worktype = refers(WorktypeRow)
    version = IntegerField(null=True)
    revision = IntegerField()
    created_at = TextField()
    created_by = TextField(null=True)
    updated_at = TextField()
    updated_by = TextField(null=True)
    trashed_at = TextField(null=True)
    status_since = TextField(null=True)
    """Null only until the backfill has reached an older item."""
    closed_at = TextField(null=True)
    once = TextField(null=True)
    """A digest of the form that made it, by which a second click on Save is recognised."""
    stamps = JsonField()
    extras = JsonField()
    document = JsonField()

    class Meta:
        indexes = ((("worktype", "trashed_at", "number"), False),)


ItemRow.add_index(ItemRow.index(ItemRow.once, where=ItemRow.once.is_null(False)))


class TallyRow(Row):
    """How many items a worktype has outside the trash, kept by every save so that no list has to count them."""

    worktype = ForeignKeyField(WorktypeRow, primary_key=True, on_delete="CASCADE", lazy_load=False, backref="+")
    items = BigIntegerField()


class HistoryRow(Row):
    """One write. `old` and `new` hold the values that it changed, by field id.

    For a creation, `new` holds only what `records.created_with` cannot take from the item.
    """

    item = refers(ItemRow, cascade=True)
    revision = IntegerField()
    at = TextField()
    user = refers(UserRow, null=True)
    via = TextField()
    action = TextField()
    job = BigIntegerField(null=True)
    version = IntegerField(null=True)
    schema_revision = IntegerField(null=True)
    old = JsonField()
    new = JsonField()
    override = TextField(null=True)
    """The reason that an administrator gave for setting a status rule aside."""

    class Meta:
        primary_key = CompositeKey("item", "revision")


HistoryRow.add_index(HistoryRow.index(HistoryRow.job, HistoryRow.item, where=HistoryRow.job.is_null(False)))


class SlotRow(NumberedRow):
    """The part of the index that holds one field's values of one type, in one worktype."""

    worktype = refers(WorktypeRow, cascade=True)
    field = TextField()
    type = TextField()

    class Meta:
        indexes = ((("worktype", "field", "type"), True),)


class EntryRow(Row):
    """One value of one item. It has no foreign keys, which would cost two look-ups for every value saved."""

    slot = BigIntegerField()
    key = BlobField()
    item = BigIntegerField()

    class Meta:
        primary_key = CompositeKey("slot", "key", "item")
