"""Dashboards, and the saved views on them."""

from peewee import BigIntegerField, BooleanField, IntegerField, TextField

from webapp.store.models.accounts import UserRow
from webapp.store.models.base import NumberedRow, refers


class DashboardRow(NumberedRow):
    owner = refers(UserRow, cascade=True)
    name = TextField()
    shared = BooleanField()


class DashboardPartRow(NumberedRow):
    """It outlasts its view, and so keeps what is needed to say which view is gone."""

    dashboard = refers(DashboardRow, cascade=True, index=True)
    position = IntegerField()
    display = TextField()
    view = BigIntegerField()
    space = BigIntegerField()
    name = TextField()
    is_for_all = BooleanField()
    """Whether everyone in the space could see the view, and so may be told its name."""
