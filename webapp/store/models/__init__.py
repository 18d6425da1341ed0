"""The tables, a module for each area."""

from peewee import sort_models  # type: ignore[attr-defined]

from webapp.discovery import modules_of
from webapp.store.models.base import NumberedRow, Row


def all_models() -> list[type[Row]]:
    """Every table, each after those that it refers to."""
    defined = (each for module in modules_of(__name__) for each in vars(module).values())
    return sort_models(
        {each for each in defined if isinstance(each, type) and issubclass(each, Row)} - {Row, NumberedRow}
    )
