"""Carrying a value from one field to another whose type may differ. It arrives whole, or not at all."""

import re
from collections.abc import Mapping
from datetime import datetime, time
from operator import attrgetter
from typing import Any

from webapp import exactjson
from webapp.errors import Unfit
from webapp.fields import PLAIN, Field, Reader, Shape, is_empty
from webapp.fields.table import ROW_ID, CellFault, UnfitCells
from webapp.phrases import plural, quoted

_LEADING_ZERO = re.compile(r"\s*[+−-]?0[0-9]")


def convert(
    value: Any, source: Field, target: Field, reader: Reader = PLAIN, swaps: Mapping[str, str | None] | None = None
) -> Any:
    """The stored form, in `target`, of a value stored in `source`. Raises `Unfit` where something would be lost.

    `swaps` gives an option of the target, or None for nothing, in place of an entry named by its `label`. Whether the
    result keeps the target's rules is a separate question.
    """
    if value is not None and (source.columns or target.columns):
        return _with_table(value, source, target, reader)
    if value is None or (source.type is target.type and source.is_list == target.is_list and not swaps):
        return value
    if _holds_anything(target):
        return _as_data(value, source, target)
    entries = source.entries(value)
    if source.is_list and target.type.shape is Shape.TEXT and not target.is_list:
        joined = source.text(value, reader) if len(entries) > 1 else _text(entries[0], source, reader)
        return _parse(joined, target, reader)
    converted: list[Any] = []
    for entry in entries:
        if swaps and (name := label(entry, source, reader)) in swaps:
            arrived = [swaps[name]] if swaps[name] else []
        else:
            arrived = _convert_entry(entry, source, target, reader)
        converted += [each for each in arrived if each not in converted]
    if target.is_list:
        return converted or None
    if len(converted) > 1:
        raise Unfit(
            "convert", plural(len(converted), "It has {n} entry.", "It has {n} entries, and there is now room for one.")
        )
    return converted[0] if converted else None


def label(entry: Any, source: Field, reader: Reader = PLAIN) -> str:
    """How a mapping names an entry: an option by its key, anything else by its text."""
    return entry if source.options else _text(entry, source, reader)


def can_convert(source: Field, target: Field) -> bool:
    """Whether any value of the one could become a value of the other."""
    shapes = {source.type.shape, target.type.shape}
    if source.type is not target.type and any(column.visible_to for column in source.columns):
        return False  # The other field would show every column to all who see it.
    if source.type is target.type or _holds_anything(target) or target.type.shape is Shape.TEXT:
        return True
    if source.type.shape is Shape.TEXT or _holds_anything(source):
        return target.type.links_to != "file"
    if names_items(source, target):
        return True
    if shapes & {Shape.LINK, Shape.OTHER}:
        return False
    related = ({Shape.DATE, Shape.DATETIME}, {Shape.NUMBER, Shape.BOOLEAN})
    return len(shapes) == 1 or Shape.CHOICE in shapes or shapes in related


def names_items(source: Field, target: Field) -> bool:
    """Whether the source's texts, or the titles of its options, would be read as the names of related items."""
    return target.type.links_to == "item" and not target.columns and source.type.shape in (Shape.TEXT, Shape.CHOICE)


def _with_table(value: Any, source: Field, target: Field, reader: Reader) -> Any:
    """Between two tables a cell follows its column's id, or in another table its key."""
    if not can_convert(source, target):
        raise Unfit("convert", f"A value of the type {source.type.label} cannot become one of {target.type.label}.")
    if not source.columns:
        return target.parse(value, reader) if isinstance(value, str) else target.read(value, reader)
    if not target.columns:
        return target.read(source.to_json(value) if _holds_anything(target) else source.text(value, reader), reader)
    pairs = [(old, new) for new in target.columns if (old := same_column(new, source, target))]
    rows = []
    for at, row in enumerate(value):
        rows.append(cells := {ROW_ID: row[ROW_ID]})
        for old, new in pairs:
            try:
                if (cell := convert(row.get(old.id), old, new, reader)) is not None:
                    cells[new.id] = cell
            except Unfit as unfit:
                raise UnfitCells([CellFault(at, row[ROW_ID], new.key, new.title, unfit)]) from None
    return rows


def same_column(column: Field, source: Field, target: Field) -> Field | None:
    """The column of `source` from which one of `target` takes its cells."""
    name = attrgetter("id" if source.id == target.id else "key")
    return next((each for each in source.columns if name(each) == name(column)), None)


def _holds_anything(field: Field) -> bool:
    """Only a type that takes any JSON can be held to a JSON Schema."""
    return "schema" in field.type.rules


def _as_data(value: Any, source: Field, target: Field) -> Any:
    if source.type.shape is Shape.TEXT and not source.is_list and value.lstrip().startswith(("{", "[")):
        try:
            return target.parse(value) or value
        except Unfit:
            return value
    return target.read(value)


def _convert_entry(entry: Any, source: Field, target: Field, reader: Reader) -> list[Any]:
    shapes = (source.type.shape, target.type.shape)
    if source.type is target.type or shapes == (Shape.CHOICE, Shape.CHOICE):
        return [entry]
    if not can_convert(source, target):
        raise Unfit("convert", f"A value of the type {source.type.label} cannot become one of {target.type.label}.")
    if shapes == (Shape.DATETIME, Shape.DATE):
        moment = datetime.fromisoformat(entry).astimezone(reader.zone)
        if moment.time() != time.min:
            raise Unfit("convert", f"{quoted(source.show(entry, reader))} would lose its time of day.")
        return [moment.date().isoformat()]
    if shapes == (Shape.BOOLEAN, Shape.NUMBER):
        return [target.read(int(entry))]
    text = _text(entry, source, reader)
    if target.type.shape is Shape.NUMBER and _LEADING_ZERO.match(text):
        raise Unfit("convert", f"{quoted(text)} would lose its leading zero.")
    return _options_named(text, target) if target.options else [_parse(text, target, reader)]


def _options_named(text: str, target: Field) -> list[str]:
    keys = [target.type.parse(target, text, PLAIN)]
    if target.is_list and keys[0] not in target.options_by_key:
        keys = target.parse(text) or keys
    if not all(key in target.options_by_key and not target.options_by_key[key].disabled for key in keys):
        raise Unfit("convert", f"{quoted(text)} is not one of the options.")
    return keys


def _text(entry: Any, source: Field, reader: Reader) -> str:
    match entry:
        case str() if source.type.shape in (Shape.DATETIME, Shape.OTHER):
            return entry  # as stored, a moment names its zone
        case {"start": str(start), "end": str(end)} if not _holds_anything(source):
            return f"{start}/{end}"
        case _ if source.type.shape is Shape.OTHER:
            return exactjson.dumps(entry)
        case _ if source.options:
            return source.type.show(source, entry, reader)
        case _:
            return source.type.text(source, entry, reader)


def _parse(text: str, target: Field, reader: Reader) -> Any:
    try:
        if is_empty(parsed := target.type.parse(target, text, reader)):
            raise Unfit("convert", "It is only spaces.")
        return target.type.read(target, parsed, reader)
    except Unfit as unfit:
        named = quoted(text) in unfit.message
        raise Unfit(
            "convert", unfit.message if named else f"{quoted(text)} will not convert. {unfit.message}"
        ) from None
