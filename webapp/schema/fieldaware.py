"""FieldAware's entity classes, and the flags that a field of each carries in its extras."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from webapp.schema.extras import extras_for, with_extras

VENDOR = "fieldaware"


@dataclass(frozen=True)
class Flag:
    name: str
    label: str


_SYNCABLE = Flag("syncable", "Sync to mobile devices")
_ON_INVOICE = Flag("displayOnInvoice", "Show on invoices")
_READ_ONLY = Flag("readonlyOnDevice", "Read-only on mobile devices")
_ON_PDF = Flag("displayOnPdf", "Show in PDFs")
_ON_JOB = Flag("availableOnJob", "Can be set on a job")

FLAGS = (_SYNCABLE, _ON_INVOICE, _READ_ONLY, _ON_PDF, _ON_JOB)
ENTITY_CLASSES: dict[str, tuple[Flag, ...]] = {
    "Job": (_SYNCABLE, _ON_INVOICE, _READ_ONLY, _ON_PDF),
    "Asset": (_SYNCABLE, _READ_ONLY, _ON_PDF),
    "Invoice": (),
    "Supplier": (),
    "Customer": (),
    "Task": (_ON_JOB,),
    "Item": (_ON_JOB,),
    "Location": (),
    "Contact": (),
    "User": (),
}


def entity_class_of(extras: Mapping[str, Any]) -> str:
    """The class that a schema or a worktype with these extras stands for, or nothing."""
    name = extras_for(VENDOR, extras).get("entityClass")
    return name if isinstance(name, str) and name in ENTITY_CLASSES else ""


def flags_offered(schema_extras: Mapping[str, Any]) -> tuple[Flag, ...]:
    return ENTITY_CLASSES.get(entity_class_of(schema_extras), ())


def is_set(flag: Flag, field_extras: Mapping[str, Any]) -> bool:
    return extras_for(VENDOR, field_extras).get(flag.name) is True


def with_flags(field_extras: Mapping[str, Any], flags: Mapping[str, bool]) -> dict[str, Any]:
    """A field's extras with these flags, by name. One that is off is left out, so that there is one way to say so."""
    held = extras_for(VENDOR, field_extras) | dict(flags)
    return with_extras(VENDOR, field_extras, {name: value for name, value in held.items() if value is not False})
