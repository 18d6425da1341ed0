"""Rules for how a field is laid out on the form and on the printed sheet. No stored value can break them."""

from webapp.fields import Field
from webapp.schema import shapes
from webapp.schema.definition import Definition
from webapp.schema.rules.details import Detail

DISPLAYS = {
    "": "A list, or a search box past 15",
    "menu": "A list",
    "search": "A search box",
    "checklist": "A checklist",
}
_WIDE_WIDGETS = ("textarea", "richtext", "json", "daterange", "choices", "attachment", "signature", "table")


class HalfWidth(Detail):
    name = "half_width"
    shape = shapes.FLAG
    unset = False
    changed = "For {title}, the width on the form changes."

    def applies_to(self, field: Field) -> bool:
        return field.type.widget not in _WIDE_WIDGETS

    def shown(self, field: Field, definition: Definition) -> str:
        return "Half" if self.of(field) else "Full"

    def summary(self, field: Field) -> str:
        return "half width"


class Display(Detail):
    name = "display"
    shape = {"enum": [*filter(None, DISPLAYS), None]}  # noqa: RUF012 - it is only read
    unset = ""
    changed = "For {title}, the way in which the options are shown changes."

    def offered(self, field: Field) -> dict[str, str]:
        """The settings that suit the field, with their words. Only a multiple choice can be a checklist."""
        if "options" not in field.type.rules:
            return {}
        return {setting: words for setting, words in DISPLAYS.items() if field.is_list or setting != "checklist"}

    def applies_to(self, field: Field) -> bool:
        return self.of(field) in self.offered(field)

    def not_applicable(self, field: Field) -> str:
        if self.offered(field):
            return "Only a multiple choice can be shown as a checklist."
        return super().not_applicable(field)

    def shown(self, field: Field, definition: Definition) -> str:
        return DISPLAYS[self.of(field)]

    def summary(self, field: Field) -> str:
        return "checklist" if self.of(field) == "checklist" else ""


class Printed(Detail):
    name = "printed"
    shape = shapes.FLAG
    unset = True
    changed = "For {title}, whether it is on the printed sheet changes."

    def summary(self, field: Field) -> str:
        return "not printed"


HALF_WIDTH, DISPLAY, PRINTED = HalfWidth(), Display(), Printed()
RULES = [HALF_WIDTH, DISPLAY, PRINTED]
