"""The open card: one field's rules as a form, which keeps what was typed until it makes a sound field.

`card_form` reads a posted card, and `card_buttons` carries out its buttons.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from functools import cached_property
from typing import Any, Self
from uuid import NAMESPACE_OID, uuid5

from werkzeug.datastructures import MultiDict

from webapp import exactjson
from webapp.errors import Invalid, Problem
from webapp.fields import TYPES, Field, FieldType, Option, Reader
from webapp.fields.field import LIST_RULES
from webapp.fields.patterns import READY_MADE, ReadyPattern
from webapp.pages.design.card_formulas import VALUE, Benches, CardFormulas
from webapp.pages.design.card_related import CardRelated
from webapp.pages.design.condition_rows import ConditionRow
from webapp.pages.work.item_form import lone_control
from webapp.pages.work.item_form.control import Control
from webapp.phrases import quoted
from webapp.schema import editing
from webapp.schema.definition import Definition, Policy
from webapp.schema.diff import Kind
from webapp.schema.documents import field_document
from webapp.schema.rules.columns import NOT_FOR_COLUMNS, TOTALLED
from webapp.schema.rules.layout import DISPLAY, HALF_WIDTH
from webapp.schema.shared_list import SharedList
from webapp.schema.soundness import can_control
from webapp.schema.strict import capped
from webapp.schema.type_changes import VALUE_RULES, caps_of
from webapp.services.design import shared_lists
from webapp.services.design.column_copies import ColumnsCopy
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure.schemas import governing_spaces

OWN_PATTERN = "own"
_MOST_UNFOLDED = 12
_OF_SOME_TYPES = frozenset().union(*(each.rules for each in TYPES.values()))
_VALUE_LABELS = {"min": "Minimum", "max": "Maximum", "default": "Default"}


@dataclass
class Card:
    copy: WorkingCopy
    reader: Reader
    field: Field
    """As far as what was typed could be read. `rows` stand for its conditions."""
    rows: list[ConditionRow]
    form: MultiDict[str, str] = attribute(default_factory=MultiDict)
    typed: dict[str, str] = attribute(default_factory=dict)
    """Text that is not in `field`, by its control's name."""
    errors: dict[str, list[str]] = attribute(default_factory=dict)
    """By the control's name; under the empty name, those that have none."""
    unfolded: int | None = None
    """The condition that is shown as menus, where there are too many for all to be."""
    set_aside: Field | None = None
    """The field as it was before its type changed, while the working copy does not have it in that form."""

    @classmethod
    def of(cls, copy: WorkingCopy, reader: Reader, field: Field, as_text: Collection[str] = ()) -> Self:
        """The formula boxes named in `as_text` show their text, even where menus could say it."""
        benches = Benches(copy, field)
        rows = [ConditionRow.of(each, at, benches, reader, as_text) for at, each in enumerate(field.when)]
        card = cls(copy, reader, field, rows)
        card.formulas = CardFormulas.of(benches, as_text)
        return card

    @classmethod
    def blank(cls, copy: WorkingCopy, reader: Reader, field_id: str, field_type: FieldType) -> Self:
        section = "" if isinstance(copy, ColumnsCopy) else next(reversed(editing.sections_of(copy.definition)), "")
        return cls(copy, reader, Field(field_id, "", "", field_type, section=section), [])

    @cached_property
    def formulas(self) -> CardFormulas:
        return CardFormulas.posted(Benches(self.copy, self.field), self.form)

    @cached_property
    def related(self) -> CardRelated:
        return CardRelated(self.copy, self.field, self.form)

    @property
    def takes_formulas(self) -> bool:
        return self.copy.schema.policy is not Policy.STRICT

    @cached_property
    def shared_lists(self) -> dict[str, SharedList]:
        """Returns, by id, the lists from which the field could take its options."""
        is_offered = self.takes("options") and self.copy.schema.policy is not Policy.STRICT
        return {each.id: each for each in shared_lists.all_lists()} if is_offered else {}

    @property
    def shown_as_text(self) -> list[str]:
        boxes = (*self.formulas.boxes, *(row.box for row in self.rows if row.box))
        return [box.name for box in boxes if box.menus is None]

    @property
    def faults(self) -> dict[str, list[str]]:
        """The mistakes in its conditions and formulas."""
        of_rows = {f"when-{at}": [row.fault] for at, row in enumerate(self.rows) if row.fault}
        return of_rows | {box.name: [box.problem] for box in self.formulas.boxes if box.verdict.mistake}

    @property
    def stored(self) -> Field | None:
        return self.copy.definition.by_id.get(self.field.id)

    @property
    def set_aside_json(self) -> str:
        return exactjson.dumps(field_document(replace(self.set_aside, key="unsaved"))) if self.set_aside else ""

    @property
    def others(self) -> list[Field]:
        return [each for each in self.copy.definition.fields if each.id != self.field.id]

    @property
    def controllers(self) -> list[Field]:
        return list(filter(can_control, self.others))

    @property
    def caps(self) -> dict[str, Any]:
        return caps_of(self.field.type, self.copy.schema.policy)

    @property
    def key_follows_title(self) -> bool:
        """Until the field is published or given a key of its own. After that, programs may rely on the key."""
        stored = self.stored
        return stored is None or (stored.id not in self.copy.base.by_id and stored.key == self.key_for(stored))

    @property
    def ready_pattern(self) -> ReadyPattern | None:
        return next((each for each in READY_MADE if each.pattern == self.field.pattern), None)

    @property
    def is_long(self) -> bool:
        """Whether it has too many conditions for each to repeat every option in its menus."""
        return len(self.rows) > _MOST_UNFOLDED

    @property
    def is_untouched(self) -> bool:
        """A new card in which nothing was entered can be dropped without a word."""
        blank = Field(self.field.id, self.field.key, "", self.field.type, section=self.field.section)
        return self.stored is None and self.field == blank and not (self.rows or self.errors or self.formulas.boxes)

    @property
    def lacks(self) -> dict[str, str]:
        """What has yet to be filled in. It is no mistake while the card is still open."""
        lacks = {"title": "Give the field a title."} if not self.field.title.strip() else {}
        if self.takes("options") and not self.field.options and "paste" not in self.errors:
            lacks["paste"] = "Add at least one option."
        if self.typed.get("format") == OWN_PATTERN and not self.field.pattern:
            lacks["pattern"] = "Enter your pattern, or choose another format."
        lacks |= {box.name: box.verdict.lacks for box in self.formulas.boxes if box.verdict.lacks}
        lacks |= self.related.lacks
        return lacks | {f"when-{at}": row.lacks for at, row in enumerate(self.rows) if row.lacks and not row.fault}

    @property
    def displays(self) -> dict[str, str]:
        return DISPLAY.offered(self.field)

    @property
    def can_be_half(self) -> bool:
        return self.takes("half_width") and HALF_WIDTH.applies_to(self.field)

    @property
    def is_column(self) -> bool:
        return isinstance(self.copy, ColumnsCopy)

    @property
    def can_be_totalled(self) -> bool:
        return self.is_column and TOTALLED.applies_to(self.field)

    def takes(self, rule: str) -> bool:
        if self.is_column and rule in NOT_FOR_COLUMNS:
            return False
        if rule in LIST_RULES and not (self.field.is_list or "columns" in self.field.type.rules):
            return False
        return rule in self.field.type.rules or rule not in _OF_SOME_TYPES

    def lock(self, kind: Kind) -> str:
        return self.copy.lock(kind, self.field.id)

    def option_lock(self, option: Option) -> str:
        published = self.copy.base.by_id.get(self.field.id)
        return self.lock(Kind.OPTION_REMOVED) if published and option.key in published.options_by_key else ""

    def text(self, rule: str) -> str:
        value = getattr(self.field, rule, None)
        if rule in self.typed or value is None:
            return self.typed.get(rule, "")
        return exactjson.dumps(value, indent=2) if isinstance(value, dict) else str(value)

    def control(self, rule: str) -> Control:
        """The type's own control, for a rule that is one of its values."""
        field = self.field
        kept = {name: getattr(field, name) for name in ("multiple", "options", "worktypes", "unit")}
        bare = Field(field.id, rule, _VALUE_LABELS[rule], field.type, **kept)
        space = governing_spaces(self.copy.schema.spaces)[0]
        if rule in self.typed:
            # Without its fingerprint, a control reads what it shows. That may never have been saved.
            posted = MultiDict(each for each in self.form.items(multi=True) if each[0] != f"{rule}.was")
            control = lone_control(bare, rule, formdata=posted, space=space)
        else:
            control = lone_control(bare, rule, value=getattr(field, rule), space=space)
        control.errors = self.errors.get(rule, [])
        return control

    def id_of(self, name: str) -> str:
        return self.control(name).id if name in VALUE_RULES else name

    def set_rules(self, **rules: Any) -> None:
        self.field = replace(self.field, **rules)

    def saved_into(self, definition: Definition) -> Definition:
        stored = self.stored.when if self.stored else ()
        when = tuple(row.as_stored(stored) for row in self.rows)
        if not self.field.options:
            when = tuple(replace(each, options=None) for each in when)
        field = self.related.put_into(self.formulas.put_into(replace(self.field, when=when)))
        if self.takes("columns") and not field.columns:
            # A table needs a column to be saved. Its id follows from the table's, so a second click adds no other.
            first = Field(str(uuid5(NAMESPACE_OID, field.id)), "description", "Description", TYPES["text"])
            field = field.with_columns([first])
        return editing.pruned(editing.with_field(definition, field))

    def would_undo_other_edits(self) -> bool:
        """Whether the field was edited elsewhere since this card was drawn. A second click only repeats the first."""
        if self.form.get("drawn_from") == self.copy.digest_of(self.field.id):
            return False
        if not self.copy.changes and self.form.get("revision", type=int) != self.copy.revision:
            return False  # Somebody has published, and catching up will combine the two.
        saved = self.saved_into(self.copy.definition).by_id[self.field.id]
        return self.stored != (capped(saved) if self.caps else saved)

    def report(self, error: Invalid) -> None:
        for problem in error.problems:
            name, message = self._place(problem)
            self.errors.setdefault(name, []).append(message)

    def _place(self, problem: Problem) -> tuple[str, str]:
        steps = problem.path.split(".")[2:]
        if problem.field != self.field.key or not steps:
            other = self.copy.definition.by_key.get(problem.field)
            return "", f"This would upset {quoted(other.title)}. {problem.message}" if other else problem.message
        name = "-".join(steps[:2]) if steps[0] in ("when", "checks") else steps[0]
        if name in ("formula", "default_formula"):
            return VALUE, problem.message
        return name, problem.message.replace(f"{quoted(steps[-1])} ", "This ", 1)

    def key_for(self, field: Field) -> str:
        """Returns the key that the field's title gives, made distinct from every key that is or was in use."""
        taken = {each.key for each in self.others} | {key for own, key in self.copy.used_keys if own != field.id}
        return editing.field_key(field.title, field.type.name, self.copy.schema.policy, taken)
