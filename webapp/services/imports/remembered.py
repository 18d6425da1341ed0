"""Remembers, for each worktype, what earlier imports into it decided, so that the next file is treated alike."""

from dataclasses import dataclass

from webapp.services.imports.people import plain_name
from webapp.store.entities import Worktype
from webapp.store.models.imports import ImportMappingRow
from webapp.tables.text import folded

# All three kinds share one table. A folded header holds no space, so it never starts with one of these.
_PERSON, _OVERFLOW = "person ", "overflow "
_LONGEST = 300


@dataclass(frozen=True)
class Remembered:
    targets: dict[str, str]
    """Where each column went, by its folded header."""
    people: dict[str, str]
    """The account that each name was matched to."""
    overflows: dict[str, str]
    """The id of the field that keeps what a built-in cannot hold, by the built-in."""


def recall(worktype: Worktype) -> Remembered:
    rows = {row.header: row.target for row in ImportMappingRow.filter(worktype=worktype.number)}

    def under(prefix: str) -> dict[str, str]:
        return {name.removeprefix(prefix): target for name, target in rows.items() if name.startswith(prefix)}

    return Remembered({name: rows[name] for name in rows if " " not in name}, under(_PERSON), under(_OVERFLOW))


def remember(worktype: Worktype, decided: Remembered) -> None:
    rows = {folded(header): target for header, target in decided.targets.items()}
    rows |= {_PERSON + plain_name(name): account for name, account in decided.people.items()}
    rows |= {_OVERFLOW + builtin: field_id for builtin, field_id in decided.overflows.items()}
    for name, target in rows.items():
        row = {"worktype": worktype.number, "header": name.replace("\0", "")[:_LONGEST], "target": target}
        ImportMappingRow.insert(**row).on_conflict(
            conflict_target=[ImportMappingRow.worktype, ImportMappingRow.header], preserve=[ImportMappingRow.target]
        ).execute()
