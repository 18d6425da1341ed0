"""What the tables have in common."""

import re
from typing import Any, Self
from uuid import uuid4

from peewee import BigIntegerField, Field, ForeignKeyField, Model, TextField

from webapp import clock, exactjson
from webapp.store.database import db, sql


def now() -> str:
    return clock.stored(clock.now())


def new_id() -> str:
    return str(uuid4())


class JsonField(Field):
    field_type = "TEXT"

    def db_value(self, value: Any) -> str | None:
        return None if value is None else exactjson.dumps(value)

    def python_value(self, value: str | None) -> Any:
        return None if value is None else exactjson.loads(value)


def refers(model: Any, *, null: bool = False, cascade: bool = False, index: bool = False) -> Any:
    """A foreign key that reads as the other row's number, and never runs a query by itself."""
    on_delete = "CASCADE" if cascade else None
    return ForeignKeyField(model, null=null, on_delete=on_delete, index=index, lazy_load=False, backref="+")


def _table_name(model: type[Model]) -> str:
    return "fk_" + re.sub("(?<!^)(?=[A-Z])", "_", model.__name__.removesuffix("Row")).lower()


class Row(Model):
    class Meta:
        database = db
        table_function = _table_name
        legacy_table_names = False
        only_save_dirty = True


def column_list(model: type[Row]) -> str:
    """Every column, quoted for SQL, in the order of `sorted_fields`."""
    return ", ".join(f'"{field.column_name}"' for field in model._meta.sorted_fields)


class CounterRow(Row):
    name = TextField(primary_key=True)
    last = BigIntegerField()


class InstallRow(Row):
    """Facts about the install as a whole."""

    name = TextField(primary_key=True)
    value = TextField()


class NumberedRow(Row):
    """A row with a UUID and a number. Numbers come from a counter, so none is reused and a backup carries them all."""

    number = BigIntegerField(primary_key=True)
    id = TextField(unique=True, default=new_id)

    @classmethod
    def take_numbers(cls, how_many: int = 1) -> range:
        last = sql(
            "INSERT INTO fk_counter (name, last) VALUES (?, ?) "
            "ON CONFLICT (name) DO UPDATE SET last = fk_counter.last + excluded.last RETURNING last",
            [cls._meta.table_name, how_many],
        ).fetchall()[0][0]
        return range(last - how_many + 1, last + 1)

    @classmethod
    def create(cls, **columns: Any) -> Self:
        return super().create(number=cls.take_numbers()[0], **columns)
