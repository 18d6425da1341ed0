"""Workbins, worktypes and statuses."""

from peewee import BooleanField, IntegerField, TextField

from webapp.store.models.accounts import SpaceRow, UserRow
from webapp.store.models.base import JsonField, NumberedRow, now, refers
from webapp.store.models.schemas import SchemaRow


class WorkbinRow(NumberedRow):
    space = refers(SpaceRow)
    name = TextField()
    description = TextField(default="")
    created_at = TextField(default=now)
    updated_at = TextField(default=now)
    updated_by = refers(UserRow, null=True)
    former_names = JsonField(null=True)


class WorktypeRow(NumberedRow):
    space = refers(SpaceRow)
    key = TextField()
    name = TextField()
    description = TextField(default="")
    schema = refers(SchemaRow, null=True)
    version = IntegerField(null=True)
    workbin = refers(WorkbinRow)
    extras = JsonField(default=dict)
    created_at = TextField(default=now)
    updated_at = TextField(default=now)
    updated_by = refers(UserRow, null=True)
    own_items = JsonField(null=True)
    hidden_builtins = JsonField(null=True)
    name_formula = TextField(null=True)


class StatusRow(NumberedRow):
    worktype = refers(WorktypeRow, cascade=True)
    name = TextField()
    category = TextField()
    description = TextField(default="")
    colour = TextField(default="")
    position = IntegerField()
    is_default = BooleanField(default=False)
    destinations = JsonField(default=list)
    extras = JsonField(default=dict)
    rules = JsonField(null=True)
    former_names = JsonField(null=True)
