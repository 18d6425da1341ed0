"""Common changes, each of which gives the new fields and the mapping that carries values into them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any
from uuid import uuid4

from webapp.errors import Invalid, Unfit
from webapp.fields import TYPES, Field, FieldType, Option, Shape
from webapp.fields.text import FormattedText
from webapp.formulas.syntax import braced, text_literal
from webapp.phrases import quoted
from webapp.schema.definition import Definition
from webapp.schema.documents import key_from
from webapp.schema.editing import option_key, with_field, without_field
from webapp.schema.mapping import NAMES_ARE_PUBLIC, Document, takes_written
from webapp.schema.registry import calculation_of, rules
from webapp.schema.units import chosen_scale


@dataclass(frozen=True)
class Reshaped:
    definition: Definition
    mapping: Document


@dataclass(frozen=True)
class Spellings:
    """Texts that differ only in case or spacing."""

    title: str
    """The commonest that is not all in one case, if there is one, with its spacing tidied."""
    counts: dict[str, int]

    @property
    def count(self) -> int:
        return sum(self.counts.values())


def offered_for(field: Field) -> list[str]:
    """Returns the names of the changes that suit a field."""
    if calculation_of(field) or field.disabled:
        return []
    if field.options:
        return ["merge", "relate"] if len(field.options) > 1 and not field.option_list else ["relate"]
    if field.type.shape is Shape.NUMBER:
        return ["unit"] if field.unit else []
    return (
        ["choice", "relate", "convert", "split", "join"] if field.type.shape is Shape.TEXT and not field.is_list else []
    )


def merge_options(definition: Definition, field: Field, keys: Collection[str], title: str) -> Reshaped:
    """The option with this title stays, or else the first, which takes the title if one is given."""
    merged = [each for each in field.options if each.key in keys]
    if len(merged) < 2:
        raise Invalid.about("options", "min_items", "Choose at least two options.")
    named = next((each for each in field.options if each.title.casefold() == title.casefold()), None)
    kept = replace(named or merged[0], title=title or merged[0].title, disabled=False)
    swaps = {each.key: kept.key for each in merged if each.key != kept.key}
    options = tuple(kept if each.key == kept.key else each for each in field.options if each.key not in swaps)
    default = list(dict.fromkeys(swaps.get(each, each) for each in field.entries(field.default)))
    when = tuple(
        replace(each, options=each.options and tuple(dict.fromkeys(swaps.get(key, key) for key in each.options)))
        for each in field.when
    )
    changed = replace(
        field, options=options, when=when, default=(default if field.is_list else default[0]) if default else None
    )
    return Reshaped(with_field(definition, changed), {field.key: {"options": swaps}})


def group_spellings(counts: Counter[str]) -> list[Spellings]:
    """The commonest first."""
    groups: dict[str, dict[str, int]] = defaultdict(dict)
    for text, items in counts.most_common():
        groups["".join(text.casefold().split())][text] = items
    tidiest = (min(each, key=lambda text: text.islower() or text.isupper()) for each in groups.values())
    found = (Spellings(" ".join(text.split()), each) for text, each in zip(tidiest, groups.values(), strict=True))
    return sorted(found, key=lambda each: (-each.count, each.title))


def into_choice(definition: Definition, field: Field, titles: Mapping[str, str]) -> Reshaped:
    """`titles` gives the option's title for each text. Texts that are given one title share an option."""
    options: dict[str, Option] = {}
    for title in titles.values():
        if title.casefold() not in options:
            options[title.casefold()] = Option(option_key(title, [each.key for each in options.values()]), title)
    if not options:
        raise Invalid.about("options", "min_items", "Choose at least one value to become an option.")
    swaps = {text: options[title.casefold()].key for text, title in titles.items()}
    changed = replace(_retyped(field, TYPES["enum"]), options=tuple(options.values()), default=swaps.get(field.default))
    return Reshaped(with_field(definition, changed), {field.key: {"options": swaps}})


def into_related(definition: Definition, field: Field, worktype_id: str, *, create: bool) -> Reshaped:
    """Each text, or each option's title, is taken for the name of an item of this worktype."""
    if create and field.visible_to:
        raise Invalid.about("into", "forbidden", NAMES_ARE_PUBLIC)
    changed = replace(_retyped(field, TYPES["reference"]), worktypes=(worktype_id,), multiple=field.is_list)
    changed = replace(changed, when=tuple(replace(each, options=None) for each in field.when))
    return Reshaped(with_field(definition, changed), {field.key: {"create_related": True} if create else {}})


def into_number_or_date(definition: Definition, field: Field, type_name: str, written: str) -> Reshaped:
    changed = _retyped(field, TYPES[type_name])
    if written not in takes_written(field, changed):
        raise Invalid.about("into", "required", "Choose what the text becomes.")
    return Reshaped(with_field(definition, changed), {field.key: {"written": written}})


def convert_unit(definition: Definition, field: Field, unit: str, choice: Any) -> Reshaped:
    """The limits and the default are converted too. A whole number becomes a number if it could get a fraction."""
    if not unit or unit == field.unit:
        raise Invalid.about("unit", "required", f"Enter a unit other than {field.unit}.")
    changed = replace(field, unit=unit)
    try:
        scale = chosen_scale(choice, field, changed)
        if scale.factor.denominator > 1 or scale.offset.denominator > 1:
            changed = replace(changed, type=TYPES["number"], places=None)
        limits = {name: getattr(field, name) for name in ("min", "max", "default")}
        scaled = {name: scale.applied(value, field, changed) for name, value in limits.items() if value is not None}
    except Unfit as unfit:
        raise Invalid.about("factor", unfit.code, unfit.message) from None
    return Reshaped(with_field(definition, replace(changed, **scaled)), {field.key: {"unit": choice}})


def split_field(definition: Definition, field: Field, earlier_key: str, at: str, titles: Sequence[str]) -> Reshaped:
    """Splits at the first `at`. Text without one goes whole into the first field."""
    source, mark = braced(earlier_key), text_literal(at)
    first = replace(_made_from(field, titles[0], definition.by_key), required=field.required)
    second = _made_from(field, titles[1], [*definition.by_key, first.key])
    mapping = {
        first.key: {"formula": f"TRIM(IFERROR(TEXTBEFORE({source}, {mark}), {source}))"},
        second.key: {"formula": f'TRIM(IFERROR(TEXTAFTER({source}, {mark}), ""))'},
    }
    return Reshaped(_in_place_of(definition, [field], [first, second]), mapping)


def join_fields(
    definition: Definition, fields: Sequence[Field], earlier: Definition, between: str, title: str
) -> Reshaped:
    if len(fields) < 2:
        raise Invalid.about("fields", "min_items", "Choose at least one more field.")
    if hidden := next((each for each in fields if set(each.visible_to) != set(fields[0].visible_to)), None):
        raise Invalid.about(
            "fields", "forbidden", f"{quoted(hidden.title)} is seen by other roles, so it cannot be joined."
        )
    joined = replace(_made_from(fields[0], title, definition.by_key), required=any(each.required for each in fields))
    sources = ", ".join(braced(earlier.by_id[each.id].key) for each in fields)
    mapping = {joined.key: {"formula": f"TEXTJOIN({text_literal(between)}, TRUE, {sources})"}}
    return Reshaped(_in_place_of(definition, fields, [joined]), mapping)


def _retyped(field: Field, new_type: FieldType) -> Field:
    """Keeps what does not depend on the type."""
    names = ("help", "section", "required", "final", "readonly", "deprecated", "audited", "visible_to", "editable_by")
    bare = Field(field.id, field.key, field.title, new_type, **{name: getattr(field, name) for name in names})
    settings = {name: each for name, each in field.settings.items() if rules()[name].applies_to(bare)}
    unique = field.unique and "unique" in new_type.rules
    return replace(bare, when=field.when, extras=field.extras, settings=settings, unique=unique)


def _made_from(field: Field, title: str, taken: Collection[str]) -> Field:
    kept = {name: getattr(field, name) for name in ("section", "visible_to", "editable_by", "when")}
    plain = TYPES["text"] if isinstance(field.type, FormattedText) else field.type
    return Field(str(uuid4()), key_from(title, taken), title, plain, **kept)


def _in_place_of(definition: Definition, gone: Sequence[Field], added: Sequence[Field]) -> Definition:
    at = definition.fields.index(gone[0])
    definition = replace(definition, fields=(*definition.fields[:at], *added, *definition.fields[at:]))
    for field in gone:
        definition = without_field(definition, field.id)
    return definition
