"""What the calculated values of each worktype rest on. `services/work/recalculation.py` keeps it."""

from peewee import ForeignKeyField, TextField

from webapp.store.models.base import Row
from webapp.store.models.work import WorktypeRow


class CalculationBasisRow(Row):
    worktype = ForeignKeyField(WorktypeRow, primary_key=True, on_delete="CASCADE", lazy_load=False, backref="+")
    digest = TextField()
