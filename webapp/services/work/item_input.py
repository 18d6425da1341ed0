"""What a page, an API or an import asks to have written to an item."""

from collections.abc import Mapping
from dataclasses import field as attribute
from typing import Any

from webapp.immutable import immutable


@immutable
class ItemInput:
    """A value is JSON, or `Typed` text. What is not sent is left alone."""

    builtins: Mapping[str, Any] = attribute(default_factory=dict)
    """`name`, `description`, `status`, `assignee`, `priority`, `due`, `workbin`."""
    values: Mapping[str, Any] = attribute(default_factory=dict)
    """By field key."""
    extras: Mapping[str, Any] = attribute(default_factory=dict)
    """Merged by vendor."""
    revision: int | None = None
    """The revision that the writer started from."""
    drop_hidden: bool = False
    repeatable: bool = True
    """Whether a field that was changed since `revision` to the very value sent is no conflict, as in a double click."""
    built_on: Mapping[str, Any] = attribute(default_factory=dict)
    """Values that the writer has seen since `revision` and worked into their own, by field id. They do not clash."""
    override: str = ""
    """An administrator's reason for setting the status rules aside. History keeps it."""
    dates: Mapping[str, str] = attribute(default_factory=dict)
    """For an import: the `created_at` and `closed_at` that the item had in the system that it comes from."""
