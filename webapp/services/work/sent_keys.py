"""Putting the keys that an item's version has in the place of the aliases that a write was sent with."""

from dataclasses import replace
from typing import Any

from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import Field, Reader
from webapp.phrases import quoted
from webapp.schema.definition import Definition
from webapp.schema.paths import Path
from webapp.schema.typed import read_sent
from webapp.services.work.item_input import ItemInput


def with_own_keys(sent: ItemInput, seen: Definition, reader: Reader) -> ItemInput:
    """`seen` is what the writer's role sees, so the alias of a hidden field stays as unknown as its key.

    Raises `Invalid` where two keys of one field were sent with different values.
    """
    if not seen.by_alias or seen.by_alias.keys().isdisjoint(sent.values):
        return sent
    values = {key: value for key, value in sent.values.items() if key not in seen.by_alias}
    sent_as, problems = {key: key for key in values}, []
    for alias, value in sent.values.items():
        if (field := seen.by_alias.get(alias)) is None:
            continue
        if field.key in values and not _agree(field, values[field.key], value, reader):
            names = f"{quoted(alias)} and {quoted(sent_as[field.key])}"
            message = f"{names} are the same field, and were sent with different values. Send only one."
            problems.append(Problem(field.key, "alias_conflict", message, Path.custom(field.key)))
        values.setdefault(field.key, value)
        sent_as.setdefault(field.key, alias)
    Invalid.raise_if(problems)
    return replace(sent, values=values)


def _agree(field: Field, one: Any, other: Any, reader: Reader) -> bool:
    if field.columns:
        return bool(one == other)
    try:
        return field.same(read_sent(field, one, reader), read_sent(field, other, reader))
    except Unfit:
        return repr(one) == repr(other)
