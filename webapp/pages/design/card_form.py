"""Reads a posted card into a field. What cannot be read stays in the card as it was typed, with its error."""

from dataclasses import replace
from itertools import chain

from werkzeug.datastructures import MultiDict

from webapp import exactjson
from webapp.errors import Invalid, Malformed, Unfit
from webapp.fields import TYPES, Field, FieldType, Option, Reader
from webapp.fields.patterns import READY_MADE
from webapp.pages.design.card import OWN_PATTERN, Card
from webapp.pages.design.card_formulas import Benches
from webapp.pages.design.condition_rows import ConditionRow
from webapp.phrases import quoted
from webapp.schema import fieldaware
from webapp.schema.definition import Definition
from webapp.schema.diff import Kind
from webapp.schema.documents import MAX_CONDITIONS, UNSET, read_definition
from webapp.schema.option_lists import with_pasted
from webapp.schema.rules.columns import TOTALLED
from webapp.schema.rules.layout import DISPLAY, HALF_WIDTH, PRINTED
from webapp.schema.soundness import settle_field
from webapp.schema.type_changes import VALUE_RULES, retyped, with_lost_rules
from webapp.services.design.working_copies import WorkingCopy

_TEXTS = ("title", "section", "help", "unit")
_FLAGS = ("required", "unique", "final", "readonly", "disabled", "deprecated", "audited")
_WHOLE_NUMBERS = ("min_length", "max_length", "min_items", "max_items", "places")
_NAMES = ("visible_to", "editable_by", "worktypes")


def read_card(copy: WorkingCopy, reader: Reader, form: MultiDict[str, str]) -> Card:
    drawn_as = _type_named(form.get("drawn_as", ""))
    known = copy.definition.by_id.get(form["field"]) or Field(form["field"], "", "", drawn_as)
    field = retyped(known, drawn_as, "drawn_as_multiple" in form, copy.schema.policy)
    count = min(form.get("conditions", 0, type=int), MAX_CONDITIONS + 1)
    benches = Benches(copy, field)
    rows = [ConditionRow.posted(form, at, benches, reader) for at in range(count)]
    card = Card(copy, reader, field, rows, form, unfolded=form.get("unfolded", type=int))
    card.set_aside = _set_aside(form["set_aside"], copy.definition) if "set_aside" in form else None
    _read_rules(card, form)
    return card


def _read_rules(card: Card, form: MultiDict[str, str]) -> None:
    card.set_rules(**{rule: _read_text(card, rule, form.get(rule, "")) for rule in filter(card.takes, _TEXTS)})
    card.set_rules(**{rule: rule in form for rule in filter(card.takes, _FLAGS)})
    for rule in filter(card.takes, _NAMES):
        if set(form.getlist(rule)) != set(getattr(card.field, rule)):
            card.set_rules(**{rule: tuple(form.getlist(rule))})
    for rule in filter(card.takes, _WHOLE_NUMBERS):
        _read_whole_number(card, rule, form.get(rule, ""))
    if card.takes("pattern") and "pattern" not in card.caps:
        _read_pattern(card, form)
    if card.takes("schema"):
        _read_schema(card, form.get("schema", ""))
    if card.takes("options"):
        if "option_list_drawn" not in form:
            _read_options(card, form)
        _read_option_list(card, form.get("option_list", card.field.option_list))
    for rule in filter(card.takes, VALUE_RULES):
        _read_value(card, rule)
    if flags := fieldaware.flags_offered(card.copy.definition.extras):
        ticked = {flag.name: flag.name in form.getlist("fieldaware") for flag in flags}
        card.set_rules(extras=fieldaware.with_flags(card.field.extras, ticked))
    _read_layout(card, form)
    _read_identity(card, form)


def _read_layout(card: Card, form: MultiDict[str, str]) -> None:
    display = form.get("display", "")
    card.field = DISPLAY.put(card.field, display if display in card.displays else "")
    card.field = HALF_WIDTH.put(card.field, card.can_be_half and "half_width" in form)
    card.field = PRINTED.put(card.field, "unprinted" not in form)
    if card.can_be_totalled:
        card.field = TOTALLED.put(card.field, "totalled" in form)


def _read_text(card: Card, rule: str, text: str) -> str:
    """A browser rewrites line ends, which is no edit."""
    held = getattr(card.field, rule)
    return held if text.splitlines() == held.splitlines() else "\n".join(text.strip().splitlines())


def _read_whole_number(card: Card, rule: str, text: str) -> None:
    try:
        card.set_rules(**{rule: Field(rule, rule, rule, TYPES["integer"]).parse(text)})
    except Unfit:
        _refuse(card, rule, text, "Enter a whole number in digits, like 10.")


def _read_pattern(card: Card, form: MultiDict[str, str]) -> None:
    chosen, message = form.get("format", ""), form.get("pattern_message", "").strip()
    ready = next((each for each in READY_MADE if each.label == chosen), None)
    if chosen == OWN_PATTERN:
        card.typed["format"] = chosen
        card.set_rules(pattern=form.get("pattern", ""), pattern_message=message)
    elif ready is None:
        card.set_rules(pattern="", pattern_message=card.field.pattern_message if not card.field.pattern else "")
    elif ready is card.ready_pattern and message == card.field.pattern_message:
        return
    else:
        # A message that came with another ready-made format goes with it.
        own = message and message not in (each.message for each in READY_MADE)
        card.set_rules(pattern=ready.pattern, pattern_message=message if own else ready.message)


def _read_schema(card: Card, text: str) -> None:
    try:
        schema = exactjson.parse(text) if text.strip() else None
        if not isinstance(schema, dict | None):
            raise Malformed("A JSON Schema is an object, in curly brackets.")
        card.set_rules(schema=schema)
    except Malformed as error:
        _refuse(card, "schema", text, error.message)


def _read_options(card: Card, form: MultiDict[str, str]) -> None:
    posted = zip(*(form.getlist(f"option-{name}") for name in ("key", "title", "colour")), strict=False)
    disabled = set(form.getlist("option-disabled"))
    aliases = {option.key: option.aliases for option in card.field.options}
    options = (Option(key, title, colour, key in disabled, aliases.get(key, ())) for key, title, colour in posted)
    card.set_rules(options=tuple(options))
    if not all(option.title.strip() for option in card.field.options):
        card.errors["options"] = ["Give each option a title, or remove it."]
    try:
        when = tuple(row.condition for row in card.rows)
        text = form.get("paste", "")
        used = [use.option for use in card.copy.used_options if use.field == card.field.id] if text else []
        card.field = with_pasted(replace(card.field, when=when), text, card.others, used)
    except Unfit as unfit:
        _refuse(card, "paste", form["paste"], unfit.message)
        return
    rows = [replace(row, condition=each) for row, each in zip(card.rows, card.field.when, strict=False)]
    added = card.field.when[len(rows) :]
    benches = Benches(card.copy, card.field)
    card.rows = rows + [ConditionRow.of(each, at, benches, card.reader) for at, each in enumerate(added, len(rows))]


def _read_option_list(card: Card, list_id: str) -> None:
    """A field that leaves its list keeps the options as its own."""
    if list_id and (shared := card.shared_lists.get(list_id)):
        card.set_rules(option_list=shared.id, options=shared.options)
    else:
        card.set_rules(option_list="")


def _read_value(card: Card, rule: str) -> None:
    card.typed[rule] = ""
    try:
        value = card.control(rule).read()
    except Unfit as unfit:
        card.errors[rule] = [unfit.message]
        return
    del card.typed[rule]
    held = getattr(card.field, rule)
    # Checkboxes come back in the order of the options, which is no edit.
    if not card.field.options or card.field.keys(value) != card.field.keys(held):
        card.set_rules(**{rule: value})


def _read_identity(card: Card, form: MultiDict[str, str]) -> None:
    """Locked controls are not posted, and stay as they are."""
    key, drawn = form.get("key", "").strip(), card.field
    if key:
        card.set_rules(key=key)
    if not card.lock(Kind.TYPE_CHANGED):
        new_type = _type_named(form.get("type", drawn.type.name))
        card.field = retyped(card.field, new_type, "multiple" in form, card.copy.schema.policy)
    if (card.field.type, card.field.multiple) != (drawn.type, drawn.multiple):
        _take_back_rules(card, drawn)
        gone = [rule for rule in UNSET if rule in VALUE_RULES or not card.takes(rule)]
        card.typed = {name: text for name, text in card.typed.items() if name not in gone}
        card.errors = {name: messages for name, messages in card.errors.items() if name not in gone}
    if not key and (card.key_follows_title or ("key" in form and card.field.id not in card.copy.base.by_id)):
        card.set_rules(key=card.key_for(card.field))
    card.typed["key"] = card.field.key if key else ""


def _take_back_rules(card: Card, drawn: Field) -> None:
    """Going to another type and back, as the arrow keys do in a menu, loses nothing."""
    forms = chain(filter(None, [card.set_aside]), card.copy.earlier_forms(card.field.id))
    alike = (each for each in forms if each.type is card.field.type or (each.options and card.takes("options")))
    if earlier := next(alike, None):
        card.field = with_lost_rules(card.field, drawn, earlier)
        if card.field.options and not drawn.options:
            offers = {(each.field, each.values, each.formula): each.options for each in earlier.when}
            for at, row in enumerate(card.rows):
                offered = offers.get((row.condition.field, row.condition.values, row.condition.formula))
                card.rows[at] = replace(row, condition=replace(row.condition, options=offered))
    if drawn.options or not card.set_aside:
        card.set_aside = replace(drawn, when=tuple(row.condition for row in card.rows if not row.lacks))


def _refuse(card: Card, name: str, text: str, message: str) -> None:
    card.typed[name] = text
    card.errors[name] = [message]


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
