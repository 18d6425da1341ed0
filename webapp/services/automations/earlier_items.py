"""An automation follows the fields to each new version, and still has to read the items that stay behind."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from webapp.errors import Invalid
from webapp.fields import Reader
from webapp.phrases import quoted
from webapp.schema.dependencies import Use
from webapp.services.structure.lineages import LOST, has_earlier_unit, in_present_unit, lineages
from webapp.store.entities import Worktype


def for_formula(
    worktype: Worktype, held: Mapping[str, Any], field_ids: Collection[str], named: Collection[Use], reader: Reader
) -> Mapping[str, Any]:
    """Returns an item's values with those of these fields as an upgrade would make them. Raises `Invalid`.

    An option that has been merged stays as it is if the formula has it among the options that it has `named`.
    """
    version, values = held.get("version"), with_later_fields(worktype, held, field_ids, reader)
    own = worktype.definition(version).by_id
    for field in filter(None, map(own.get, field_ids)):
        if has_earlier_unit(worktype, version, field.id):
            values[field.id] = in_present_unit(worktype, version, field.id, held, reader)
            if values[field.id] is LOST:
                raise earlier_unit_refusal(worktype, version, field.id)
        elif (
            field.options
            and field.id in held
            and worktype.schema
            and (heirs := worktype.schema.merged_options.get(field.id))
        ):
            keys = [
                key if Use(field.id, key) in named else heirs.get(key, key) for key in field.entries(held[field.id])
            ]
            values[field.id] = list(dict.fromkeys(keys)) if field.is_list else next(iter(keys), None)
    return {field_id: value for field_id, value in values.items() if value is not None}


def with_later_fields(
    worktype: Worktype, held: Mapping[str, Any], field_ids: Iterable[str], reader: Reader
) -> dict[str, Any]:
    """Adds the values that an upgrade would give those of these fields which the item lacks. Raises `Invalid`."""
    version, values = held.get("version"), dict(held)
    for field_id in (each for each in field_ids if each not in worktype.definition(version).by_id):
        if lineage := lineages(worktype.schema, field_id).get(version or 0):
            if (carried := lineage.value(held, reader)) is LOST:
                title = quoted(lineage.target.title)
                raise Invalid(f"The item is on version {version}, and its value does not convert to {title}.")
            if carried is not None:
                values[field_id] = carried
    return values


def earlier_unit_refusal(worktype: Worktype, version: int | None, field_id: str) -> Invalid:
    field = worktype.definition(version).by_id[field_id]
    return Invalid(
        f"The item is on version {version}, where {quoted(field.title)} is in {field.unit}. Upgrade it first."
    )
