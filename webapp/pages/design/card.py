"""The open card: one field's rules as a form, which keeps what was typed until it makes a sound field."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from functools import cached_property
from itertools import chain
from typing import Any, Self
from uuid import NAMESPACE_OID, uuid5

from werkzeug.datastructures import MultiDict

from webapp import exactjson
from webapp.errors import Invalid, Malformed, Problem, Unfit
from webapp.fields import TYPES, Condition, Field, FieldType, Option, Reader
from webapp.fields.field import LIST_RULES
from webapp.fields.patterns import READY_MADE, ReadyPattern
from webapp.pages.design.card_formulas import VALUE, Benches, CardFormulas
from webapp.pages.design.card_related import CardRelated
from webapp.pages.design.condition_rows import ConditionRow
from webapp.pages.work.item_form import lone_control
from webapp.pages.work.item_form.control import Control
from webapp.phrases import quoted
from webapp.schema import editing, fieldaware
from webapp.schema.definition import Definition, Policy
from webapp.schema.diff import Kind
from webapp.schema.documents import MAX_CONDITIONS, UNSET, field_document, read_definition
from webapp.schema.option_lists import with_pasted
from webapp.schema.rules.columns import NOT_FOR_COLUMNS, TOTALLED
from webapp.schema.rules.layout import DISPLAY, HALF_WIDTH, PRINTED
from webapp.schema.shared_list import SharedList
from webapp.schema.soundness import can_control, settle_field
from webapp.schema.strict import capped
from webapp.schema.type_changes import VALUE_RULES, caps_of, retyped, with_lost_rules
from webapp.services.design import shared_lists
from webapp.services.design.column_copies import ColumnsCopy
from webapp.services.design.working_copies import WorkingCopy
from webapp.services.structure.schemas import governing_spaces

OWN_PATTERN = "own"
_MOST_UNFOLDED = 12
_OF_SOME_TYPES = frozenset().union(*(each.rules for each in TYPES.values()))
_TEXTS = ("title", "section", "help", "unit")
_FLAGS = ("required", "unique", "final", "readonly", "disabled", "deprecated", "audited")
_WHOLE_NUMBERS = ("min_length", "max_length", "min_items", "max_items", "places")
_NAMES = ("visible_to", "editable_by", "worktypes")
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

    @classmethod
    def posted(cls, copy: WorkingCopy, reader: Reader, form: MultiDict[str, str]) -> Self:
        drawn_as = _type_named(form.get("drawn_as", ""))
        known = copy.definition.by_id.get(form["field"]) or Field(form["field"], "", "", drawn_as)
        field = retyped(known, drawn_as, "drawn_as_multiple" in form, copy.schema.policy)
        count = min(form.get("conditions", 0, type=int), MAX_CONDITIONS + 1)
        benches = Benches(copy, field)
        rows = [ConditionRow.posted(form, at, benches, reader) for at in range(count)]
        card = cls(copy, reader, field, rows, form, unfolded=form.get("unfolded", type=int))
        card.set_aside = _set_aside(form["set_aside"], copy.definition) if "set_aside" in form else None
        card._read(form)
        return card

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
        return stored is None or (stored.id not in self.copy.base.by_id and stored.key == self._key_for(stored))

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

    def act(self, verb: str, subject: str) -> None:
        """Carry out one of the buttons inside the card."""
        at = int(subject) if subject in map(str, range(len(self.rows))) else None
        if verb in ("option-up", "option-down"):
            self._move_option(subject, -1 if verb == "option-up" else 1)
        elif verb == "option-remove":
            self._remove_option(subject)
        elif verb == "alias-remove":
            self._set(aliases=tuple(each for each in self.field.aliases if each != subject))
        elif verb == "option-alias-remove":
            kept = (
                replace(o, aliases=tuple(each for each in o.aliases if each != subject)) for o in self.field.options
            )
            self._set(options=tuple(kept))
        elif verb == "when-add":
            self.unfolded = len(self.rows)
            self.rows.append(ConditionRow(Condition("", (), visible=not self.rows or bool(self.rows[-1].effects))))
        elif verb == "when-unfold":
            self.unfolded = at
        elif verb in ("when-remove", "when-split") and at is not None:
            self.rows[at : at + 1] = self.rows[at].split() if verb == "when-split" else []
            self.rows, self.unfolded = [row.renamed(at) for at, row in enumerate(self.rows)], None
        elif verb.startswith("check-"):
            self.formulas.act(verb, subject)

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

    def _key_for(self, field: Field) -> str:
        taken = {each.key for each in self.others} | {key for own, key in self.copy.used_keys if own != field.id}
        return editing.field_key(field.title, field.type.name, self.copy.schema.policy, taken)

    def _set(self, **rules: Any) -> None:
        self.field = replace(self.field, **rules)

    def _refuse(self, name: str, text: str, message: str) -> None:
        self.typed[name] = text
        self.errors[name] = [message]

    def _read(self, form: MultiDict[str, str]) -> None:
        self._set(**{rule: self._read_text(rule, form.get(rule, "")) for rule in filter(self.takes, _TEXTS)})
        self._set(**{rule: rule in form for rule in filter(self.takes, _FLAGS)})
        for rule in filter(self.takes, _NAMES):
            if set(form.getlist(rule)) != set(getattr(self.field, rule)):
                self._set(**{rule: tuple(form.getlist(rule))})
        for rule in filter(self.takes, _WHOLE_NUMBERS):
            self._read_whole_number(rule, form.get(rule, ""))
        if self.takes("pattern") and "pattern" not in self.caps:
            self._read_pattern(form)
        if self.takes("schema"):
            self._read_schema(form.get("schema", ""))
        if self.takes("options"):
            if "option_list_drawn" not in form:
                self._read_options(form)
            self._read_option_list(form.get("option_list", self.field.option_list))
        for rule in filter(self.takes, VALUE_RULES):
            self._read_value(rule)
        if flags := fieldaware.flags_offered(self.copy.definition.extras):
            ticked = {flag.name: flag.name in form.getlist("fieldaware") for flag in flags}
            self._set(extras=fieldaware.with_flags(self.field.extras, ticked))
        self._read_layout(form)
        self._read_identity(form)

    def _read_layout(self, form: MultiDict[str, str]) -> None:
        display = form.get("display", "")
        self.field = DISPLAY.put(self.field, display if display in self.displays else "")
        self.field = HALF_WIDTH.put(self.field, self.can_be_half and "half_width" in form)
        self.field = PRINTED.put(self.field, "unprinted" not in form)
        if self.can_be_totalled:
            self.field = TOTALLED.put(self.field, "totalled" in form)

    def _read_text(self, rule: str, text: str) -> str:
        """A browser rewrites line ends, which is no edit."""
        held = getattr(self.field, rule)
        return held if text.splitlines() == held.splitlines() else "\n".join(text.strip().splitlines())

    def _read_whole_number(self, rule: str, text: str) -> None:
        try:
            self._set(**{rule: Field(rule, rule, rule, TYPES["integer"]).parse(text)})
        except Unfit:
            self._refuse(rule, text, "Enter a whole number in digits, like 10.")

    def _read_pattern(self, form: MultiDict[str, str]) -> None:
        chosen, message = form.get("format", ""), form.get("pattern_message", "").strip()
        ready = next((each for each in READY_MADE if each.label == chosen), None)
        if chosen == OWN_PATTERN:
            self.typed["format"] = chosen
            self._set(pattern=form.get("pattern", ""), pattern_message=message)
        elif ready is None:
            self._set(pattern="", pattern_message=self.field.pattern_message if not self.field.pattern else "")
        elif ready is self.ready_pattern and message == self.field.pattern_message:
            return
        else:
            # A message that came with another ready-made format goes with it.
            own = message and message not in (each.message for each in READY_MADE)
            self._set(pattern=ready.pattern, pattern_message=message if own else ready.message)

    def _read_schema(self, text: str) -> None:
        try:
            schema = exactjson.parse(text) if text.strip() else None
            if not isinstance(schema, dict | None):
                raise Malformed("A JSON Schema is an object, in curly brackets.")
            self._set(schema=schema)
        except Malformed as error:
            self._refuse("schema", text, error.message)

    def _read_options(self, form: MultiDict[str, str]) -> None:
        posted = zip(*(form.getlist(f"option-{name}") for name in ("key", "title", "colour")), strict=False)
        disabled = set(form.getlist("option-disabled"))
        aliases = {option.key: option.aliases for option in self.field.options}
        options = (Option(key, title, colour, key in disabled, aliases.get(key, ())) for key, title, colour in posted)
        self._set(options=tuple(options))
        if not all(option.title.strip() for option in self.field.options):
            self.errors["options"] = ["Give each option a title, or remove it."]
        try:
            when = tuple(row.condition for row in self.rows)
            text = form.get("paste", "")
            used = [use.option for use in self.copy.used_options if use.field == self.field.id] if text else []
            self.field = with_pasted(replace(self.field, when=when), text, self.others, used)
        except Unfit as unfit:
            self._refuse("paste", form["paste"], unfit.message)
            return
        rows = [replace(row, condition=each) for row, each in zip(self.rows, self.field.when, strict=False)]
        added = self.field.when[len(rows) :]
        benches = Benches(self.copy, self.field)
        self.rows = rows + [ConditionRow.of(each, at, benches, self.reader) for at, each in enumerate(added, len(rows))]

    def _read_option_list(self, list_id: str) -> None:
        """A field that leaves its list keeps the options as its own."""
        if list_id and (shared := self.shared_lists.get(list_id)):
            self._set(option_list=shared.id, options=shared.options)
        else:
            self._set(option_list="")

    def _read_value(self, rule: str) -> None:
        self.typed[rule] = ""
        try:
            value = self.control(rule).read()
        except Unfit as unfit:
            self.errors[rule] = [unfit.message]
            return
        del self.typed[rule]
        held = getattr(self.field, rule)
        # Checkboxes come back in the order of the options, which is no edit.
        if not self.field.options or self.field.keys(value) != self.field.keys(held):
            self._set(**{rule: value})

    def _read_identity(self, form: MultiDict[str, str]) -> None:
        """Locked controls are not posted, and stay as they are."""
        key, drawn = form.get("key", "").strip(), self.field
        if key:
            self._set(key=key)
        if not self.lock(Kind.TYPE_CHANGED):
            new_type = _type_named(form.get("type", drawn.type.name))
            self.field = retyped(self.field, new_type, "multiple" in form, self.copy.schema.policy)
        if (self.field.type, self.field.multiple) != (drawn.type, drawn.multiple):
            self._take_back_rules(drawn)
            gone = [rule for rule in UNSET if rule in VALUE_RULES or not self.takes(rule)]
            self.typed = {name: text for name, text in self.typed.items() if name not in gone}
            self.errors = {name: messages for name, messages in self.errors.items() if name not in gone}
        if not key and (self.key_follows_title or ("key" in form and self.field.id not in self.copy.base.by_id)):
            self._set(key=self._key_for(self.field))
        self.typed["key"] = self.field.key if key else ""

    def _take_back_rules(self, drawn: Field) -> None:
        """Going to another type and back, as the arrow keys do in a menu, loses nothing."""
        forms = chain(filter(None, [self.set_aside]), self.copy.earlier_forms(self.field.id))
        alike = (each for each in forms if each.type is self.field.type or (each.options and self.takes("options")))
        if earlier := next(alike, None):
            self.field = with_lost_rules(self.field, drawn, earlier)
            if self.field.options and not drawn.options:
                offers = {(each.field, each.values, each.formula): each.options for each in earlier.when}
                for at, row in enumerate(self.rows):
                    offered = offers.get((row.condition.field, row.condition.values, row.condition.formula))
                    self.rows[at] = replace(row, condition=replace(row.condition, options=offered))
        if drawn.options or not self.set_aside:
            self.set_aside = replace(drawn, when=tuple(row.condition for row in self.rows if not row.lacks))

    def _move_option(self, key: str, step: int) -> None:
        options = list(self.field.options)
        if key in self.field.options_by_key:
            at = options.index(self.field.options_by_key[key])
            options.insert(max(at + step, 0), options.pop(at))
            self._set(options=tuple(options))

    def _remove_option(self, key: str) -> None:
        field = self.field
        kept = [entry for entry in field.entries(field.default) if entry != key]
        default = (kept if field.is_list else kept[0]) if kept else None
        self._set(options=tuple(each for each in field.options if each.key != key), default=default)
        if all(option.title.strip() for option in self.field.options):
            self.errors.pop("options", None)


def _set_aside(text: str, definition: Definition) -> Field | None:
    """One that cannot be read has a rule that was not valid yet, and is given up."""
    try:
        [field] = read_definition({"name": "unsaved", "fields": [exactjson.parse(text)]}).fields
    except (Malformed, Invalid):
        return None
    settled, faults = settle_field(field, definition)
    return replace(settled, default=None, min=None, max=None) if faults else settled


def _type_named(name: str) -> FieldType:
    if name not in TYPES:
        raise Malformed(f"There is no type of field {quoted(name)}.")
    return TYPES[name]
