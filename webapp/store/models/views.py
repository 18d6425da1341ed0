"""Saved views."""

from peewee import BooleanField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import JsonField, NumberedRow, refers
from webapp.store.models.work import WorkbinRow, WorktypeRow


class ViewRow(NumberedRow):
    worktype = refers(WorktypeRow, null=True, cascade=True)
    workbin = refers(WorkbinRow, null=True, cascade=True)
    """A view has either a worktype or a workbin."""
    owner = refers(UserRow, cascade=True)
    name = TextField()
    shared = BooleanField()
    layout = TextField()
    arguments = JsonField()
    """The address's arguments: a list of values for each name."""
    fields = JsonField()
    """The id of the field behind each path in `arguments`, so that the view outlives a change of key."""
