"""Turns a JSON value into the text of a cell."""

from decimal import Decimal
from typing import Any

from webapp import exactjson
from webapp.tables.text import Exact, tidy

_EXPORTED_KEYS = {"id", "number", "worktype", "revision", "values"}
_MOST_DIGITS = 400


class Structured(str):
    """The text of a list or an object, with the value itself for the fields that take it as it is."""

    value: Any


def is_exported_item(record: dict[str, Any]) -> bool:
    return record.keys() >= _EXPORTED_KEYS and isinstance(record["values"], dict)


def json_cell(value: Any) -> str:
    match value:
        case str():
            return tidy(value)
        case None | []:
            return ""
        case bool():
            return "TRUE" if value else "FALSE"
        case Decimal() if abs(value.adjusted()) < _MOST_DIGITS:
            return Exact(f"{value:f}")
        case int() | Decimal():
            return Exact(value)
        case _:
            is_flat = isinstance(value, list) and not any(isinstance(entry, list | dict) for entry in value)
            cell = Structured(_listed(value) if is_flat else exactjson.dumps(value))
            cell.value = value
            return cell


def _listed(entries: list[Any]) -> str:
    """Join the entries with commas, and quote those that hold a comma or a quotation mark."""
    texts = filter(None, map(json_cell, entries))
    return ", ".join('"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text for text in texts)
