"""A mapping made ready to carry values."""

from webapp.schema.definition import Definition
from webapp.schema.mapping import Crossing, Document


def crossing_of(old: Definition, new: Definition, mapping: Document) -> Crossing:
    return Crossing.of(old, new, mapping)
