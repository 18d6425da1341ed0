"""Immutable dataclasses for the objects of which a request makes thousands."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

_T = TypeVar("_T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def immutable(kind: type[_T]) -> type[_T]:
    """Makes a dataclass that mypy holds frozen. Holding it so at run time makes one five times as slow to create."""
    return dataclass(kind)
