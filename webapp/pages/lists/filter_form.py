"""The form that adds or changes one filter, with the conditions and the control that fit the field's type."""

from collections.abc import Mapping

from werkzeug.datastructures import MultiDict

from webapp.errors import Unfit
from webapp.fields import Reader
from webapp.pages.lists.chips import Chip, ChipGroup
from webapp.pages.lists.filter_conditions import FilterCondition, conditions_for, entry_field, options_of, read_back
from webapp.pages.lists.filter_groups import ROOT, Branch, Term, replaced, walk
from webapp.pages.lists.subjects import Subject
from webapp.pages.work.item_form import Control, lone_control
from webapp.phrases import quoted
from webapp.services.lists.filters import Filter
from webapp.store.entities import Worktype

_AS_IT_IS = "keep"
_BESIDE_ALL = f"all:{ROOT}"


class FilterForm:
    def __init__(
        self,
        subject: Subject,
        worktype: Worktype,
        reader: Reader,
        sent: MultiDict[str, str] | None,
        *,
        changing: tuple[Chip, Term] | None = None,
        joins: Mapping[str, str] | None = None,
    ) -> None:
        """It changes the filter of one chip, or else adds one in any of the ways that `joins` offers."""
        field = subject.field
        self.subject, self.joins = subject, joins or {}
        self.chip = changing[0] if changing else None
        self._term = changing[1] if changing else None
        self.conditions, self.options = conditions_for(field), options_of(field)
        self.error = ""
        found = read_back(field, self._term.filters, reader) if self._term else (self.conditions[0], [])
        if found is None:
            # An address can hold a filter that the form cannot make. It stays unless another condition is chosen.
            found = FilterCondition(_AS_IT_IS, self.chip.wording if self.chip else "", ()), []
            self.conditions = (found[0], *self.conditions)
        self.condition, texts = found
        self.ticked = texts if sent is None else sent.getlist("option")
        self.join = sent["join"] if sent and sent.get("join") in self.joins else _BESIDE_ALL
        if sent is not None:
            self.condition = next((each for each in self.conditions if each.key == sent["is"]), self.condition)
        bare = entry_field(field)
        most = 0 if self.options else max(each.takes for each in self.conditions)
        self.controls: list[Control] = []
        for (name, label), text in zip([("first", "Value"), ("last", "Up to")][:most], [*texts, "", ""], strict=False):
            control = lone_control(bare, name, bare.parse(text, reader), sent, worktype=worktype, label=label)
            control.hide_label = True
            self.controls.append(control)

    def applied_to(self, root: Branch) -> Branch | None:
        """Returns the filters with this one among them, or None if the form has an error to show."""
        if (filters := self._filters()) is None:
            return None
        if self.chip:
            return replaced(root, self.chip.place, Term(tuple(filters)))
        word, _, place = self.join.partition(":")
        return replaced(root, place, Branch(word, (dict(walk(root))[place], Term(tuple(filters)))))

    def _filters(self) -> list[str] | None:
        path, condition = self.subject.path, self.condition
        if self._term and condition.key == _AS_IT_IS:
            return list(self._term.filters)
        if self.options and condition.takes:
            return self._of_options(path, condition.key)
        controls = self.controls[: condition.takes]
        values = list(map(_value, controls))
        if any(control.errors for control in controls):
            return None
        given = [value for value in values if value is not None]
        if controls and not given:
            controls[0].errors = ["Enter a value to filter by."]
        elif len(given) == 2 and controls[0].spec.type.key(given[0]) > controls[0].spec.type.key(given[1]):
            controls[1].errors = ["This comes before the first value, so nothing could match. Swap the two."]
        else:
            texts = [
                value if isinstance(value, str) else control.spec.text(value, control.reader)
                for control, value in zip(controls, values, strict=True)
            ]
            return condition.filters(path, texts)
        return None

    def _of_options(self, path: str, operator: str) -> list[str] | None:
        if not self.ticked:
            self.error = "Tick at least one."
            return None
        if operator == "eq" and len(self.ticked) > 1:
            return [Filter.written(path, "in", *self.ticked)]
        return [Filter.written(path, operator, key) for key in self.ticked]


def joins_for(chips: ChipGroup) -> dict[str, str]:
    """Describes each way of adding a filter to those that there are. A key is a word and a place: `any:0.2`."""
    found = list(chips.chips())
    if not found:
        return {}
    joins = {_BESIDE_ALL: "and"}
    if len(chips.parts) > 1:
        joins[f"any:{ROOT}"] = "or, instead of all the others"
    joins |= {f"any:{chip.place}": f"or, instead of {quoted(chip.text, 40)}" for chip, _ in found}
    alternatives = (chip for chip, group in found if group.word == "any")
    return joins | {f"all:{chip.place}": f"and, only together with {quoted(chip.text, 40)}" for chip in alternatives}


def _value(control: Control) -> object:
    try:
        return control.parsed()
    except Unfit as unfit:
        control.errors = [unfit.message]
        return None
