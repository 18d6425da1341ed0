"""What a revision of a schema says."""

from dataclasses import dataclass, replace
from dataclasses import field as attribute
from enum import StrEnum
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any

from webapp.fields import Field


class Policy(StrEnum):
    VERSIONED = "versioned"
    STRICT = "strict"
    LIVE = "live"


class State(StrEnum):
    DRAFT = "draft"
    ACTIVE = "active"
    INACTIVE = "inactive"


@dataclass(frozen=True)
class Definition:
    name: str = ""
    fields: tuple[Field, ...] = ()
    description: str = ""
    enabled: bool = True
    deleted: bool = False
    extras: dict[str, Any] = attribute(default_factory=dict)

    @cached_property
    def by_id(self) -> dict[str, Field]:
        return {field.id: field for field in self.fields}

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {field.key: field for field in self.fields}

    @cached_property
    def open_keys(self) -> frozenset[str]:
        """Of the fields that every role sees."""
        return frozenset(field.key for field in self.fields if not field.visible_to)

    @cached_property
    def unique_fields(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.unique)

    @cached_property
    def linking_fields(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.type.links_to)

    @cached_property
    def unaudited(self) -> frozenset[str]:
        """The ids of the fields that the history leaves out."""
        return frozenset(field.id for field in self.fields if not field.audited)

    @cached_property
    def in_dependency_order(self) -> tuple[Field, ...]:
        """Each field after those that its conditions name. Raises `graphlib.CycleError`."""
        needs = {field.key: [condition.field for condition in field.when] for field in self.fields}
        return tuple(self.by_key[key] for key in TopologicalSorter(needs).static_order() if key in self.by_key)

    @cached_property
    def sections(self) -> dict[str, list[Field]]:
        """The fields by section title, in order of first appearance. The title may be empty."""
        sections: dict[str, list[Field]] = {}
        for field in self.fields:
            sections.setdefault(field.section, []).append(field)
        return sections

    def seen_by(self, role: str) -> "Definition":
        """Without the fields that the role may not see, or any condition that would name one."""
        hidden = {field.key for field in self.fields if not field.is_visible_to(role)}
        if not hidden:
            return self
        fields = tuple(
            replace(field, when=tuple(condition for condition in field.when if condition.field not in hidden))
            for field in self.fields
            if field.key not in hidden
        )
        # Vendors' extras can repeat the definitions of fields.
        return replace(self, fields=fields, extras={})
