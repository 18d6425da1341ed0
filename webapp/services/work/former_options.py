"""The names of options, statuses and workbins that are gone, for the history and the trash, which still hold them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from webapp.fields import Field, Option
from webapp.store.entities import Worktype
from webapp.store.models.accounts import LogRow


def with_former_options(worktype: Worktype, field: Field, *values: Any) -> Field:
    """The field, with a disabled option for each entry of these values that is no longer one of its own."""
    if field.columns:
        cells = ((column, [row.get(column.id) for rows in values for row in rows or ()]) for column in field.columns)
        return field.with_columns(with_former_options(worktype, column, *held) for column, held in cells)
    if not field.options:
        return field
    keys = dict.fromkeys(entry for value in values for entry in field.entries(value))
    found = filter(None, (former_option(worktype, field, key) for key in keys if key not in field.options_by_key))
    former = tuple(replace(option, disabled=True) for option in found)
    return replace(field, options=field.options + former) if former else field


def former_option(worktype: Worktype, field: Field, key: str) -> Option | None:
    """As it last stood. Revisions keep a field's options, and the log of the set-up keeps statuses and workbins."""
    if field.id == "status":
        statuses = _last_snapshot(worktype.id, key).get("statuses", ())
        return next((Option(key, each["name"], each["colour"]) for each in statuses if each["id"] == key), None)
    if field.id == "workbin":
        workbin = _last_snapshot(key, key)
        return Option(key, workbin["name"]) if workbin else None
    return next((each.options_by_key[key] for each in _past(worktype, field) if key in each.options_by_key), None)


def _last_snapshot(subject: str, mentioning: str) -> dict[str, Any]:
    logged = LogRow.select(LogRow.snapshot).where(
        LogRow.subject == subject, LogRow.snapshot.cast("TEXT").contains(mentioning)
    )
    row = logged.order_by(LogRow.number.desc()).first()
    return row.snapshot if row else {}


def _past(worktype: Worktype, field: Field) -> Iterable[Field]:
    """The field in each revision that has it, the latest first."""
    revisions = reversed(worktype.schema.revisions.values()) if worktype.schema else ()
    return filter(None, (revision.definition.listed.get(field.id) for revision in revisions))
