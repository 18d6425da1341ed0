"""Links on which anyone can submit an item."""

from peewee import BooleanField, TextField

from webapp.store.models.base import JsonField, NumberedRow, refers
from webapp.store.models.work import WorktypeRow


class PublicFormRow(NumberedRow):
    worktype = refers(WorktypeRow, cascade=True, index=True)
    secret = TextField(null=True, unique=True)
    """The end of its address; None while it is off. Not hashed, since its owners come back to copy it."""
    title = TextField()
    introduction = TextField()
    fields = JsonField()
    """The ids of those chosen, so that a field added later is never public unasked."""
    closing = TextField(null=True)
    in_steps = BooleanField(null=True)
