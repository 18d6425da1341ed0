"""Types whose values have an order, and so take a minimum and a maximum."""

from typing import Any, ClassVar

from webapp.errors import Unfit
from webapp.fields.contract import FieldType
from webapp.fields.field import Field
from webapp.fields.reader import Reader


class Ordered(FieldType):
    rules = frozenset({"default", "unique", "min", "max"})
    at_least: ClassVar[str] = "Enter {} or more."
    at_most: ClassVar[str] = "Enter {} or less."

    def check(self, field: Field, value: Any, reader: Reader) -> None:
        if field.min is not None and self.key(value) < self.key(field.min):
            raise Unfit("min", self.at_least.format(self.show(field, field.min, reader)))
        if field.max is not None and self.key(value) > self.key(field.max):
            raise Unfit("max", self.at_most.format(self.show(field, field.max, reader)))
