"""One side of a merge: what its edits rest on, and how it gives way to the other."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from webapp.fields import Condition, Field
from webapp.schema.definition import Definition
from webapp.schema.dependencies import Use
from webapp.schema.editing import option_key, pruned, with_field
from webapp.schema.putting_back import with_conditions_on
from webapp.schema.registry import renamed, rules, rules_of


def premise_of(condition: Condition) -> Condition:
    return replace(condition, visible=False, required=False, readonly=False, options=None)


def needs_of(base: Definition, side: Definition) -> dict[Use, set[str]]:
    """The fields and options on which one side's edits rest, each with the ids of the fields that were edited."""
    was, now, needs = linked_by_id(base), linked_by_id(side), dict[Use, set[str]]()
    # What conditions merely lost when this side removed something is no edit of theirs.
    remains = linked_by_id(pruned(replace(base, fields=tuple(_as_left_by(side, base)))))
    for field in side.fields:
        old, new = remains.get(field.id), now[field.id]
        if new in (old, was.get(field.id)):
            continue
        uses = [Use(field.id)]
        for rule in rules_of(field):
            if rule.name != "when" and not (old and rule.of(old) == rule.of(new)):
                uses += rule.uses(field, side)
        uses += [Use(field.id, each.key) for each in field.options if old and each not in old.options]
        if old is None or old.default != new.default:
            uses += [Use(field.id, key) for key in field.entries(field.default) if field.options]
        edited = tuple(
            each for each, by_id in zip(field.when, new.when, strict=True) if not old or by_id not in old.when
        )
        uses += rules()["when"].uses(replace(field, when=edited), side)
        offered = {(premise_of(each), key) for each in old.when for key in each.options or ()} if old else set()
        uses += [
            Use(field.id, key)
            for each in new.when
            for key in each.options or ()
            if (premise_of(each), key) not in offered
        ]
        for use in uses:
            needs.setdefault(use, set()).add(field.id)
    return needs


def _as_left_by(side: Definition, base: Definition) -> Iterator[Field]:
    """The base's fields, without those fields and options that the side has removed."""
    for field in base.fields:
        if (own := side.by_id.get(field.id)) is not None:
            kept = tuple(each for each in field.options if each.key in own.options_by_key)
            yield field if kept == field.options or not kept else replace(field, options=kept)


def with_option_back(base: Definition, side: Definition, use: Use) -> Definition:
    was, field = base.by_id[use.field], side.by_id[use.field]
    options = list(field.options)
    options.insert(list(was.options_by_key).index(use.option), was.options_by_key[use.option])
    offering = {premise_of(each) for each in linked_by_id(base)[use.field].when if use.option in (each.options or ())}
    when = tuple(
        replace(each, options=(*each.options, use.option))
        if each.options is not None and premise_of(by_id) in offering
        else each
        for each, by_id in zip(field.when, linked_by_id(side)[use.field].when, strict=True)
    )
    restored = with_field(side, replace(field, options=tuple(options), when=when))
    return pruned(with_conditions_on(restored, side, use.field, [base]))


def without_option(side: Definition, use: Use) -> Definition:
    field = side.by_id[use.field]
    kept = [entry for entry in field.entries(field.default) if entry != use.option]
    default = (kept if field.is_list else kept[0]) if kept else None
    options = tuple(each for each in field.options if each.key != use.option)
    return pruned(with_field(side, replace(field, options=options, default=default)))


def without_new_conditions(base: Definition, side: Definition, controller: str) -> Definition:
    """Without the conditions on this field that the side has added or changed."""
    was, now = linked_by_id(base), linked_by_id(side)

    def stays(field: Field, by_id: Condition) -> bool:
        return by_id.field != controller or (field.id in was and by_id in was[field.id].when)

    pairs = ((field, zip(field.when, now[field.id].when, strict=True)) for field in side.fields)
    fields = (replace(field, when=tuple(each for each, by_id in both if stays(field, by_id))) for field, both in pairs)
    return replace(side, fields=tuple(fields))


def with_own_option_keys(base: Definition, mine: Definition, theirs: Definition, used: Collection[Use]) -> Definition:
    """“A+” of mine and “A-” of theirs can have been given one key. Mine is in no item yet, so it takes another."""
    for field in mine.fields:
        was, other = base.by_id.get(field.id), theirs.by_id.get(field.id)
        if was is None or other is None:
            continue
        published = {use.option for use in used if use.field == field.id} | other.options_by_key.keys()
        taken, keys = published | field.options_by_key.keys(), {}
        for option in field.options:
            namesake = other.options_by_key.get(option.key)
            is_same = namesake is not None and namesake.title.casefold() == option.title.casefold()
            if option.key not in was.options_by_key and option.key in published and not is_same:
                keys[option.key] = option_key(option.title, taken)
                taken.add(keys[option.key])
        if keys:
            mine = _with_options_rekeyed(mine, field.id, keys)
    return mine


def _with_options_rekeyed(definition: Definition, field_id: str, keys: Mapping[str, str]) -> Definition:
    def swapped(values: Any) -> tuple[Any, ...]:
        return tuple(keys.get(each, each) for each in values)

    def following(field: Field) -> Field:
        on_it = definition.by_id[field_id].key
        when = tuple(replace(each, values=swapped(each.values)) if each.field == on_it else each for each in field.when)
        if field.id != field_id:
            return replace(field, when=when)
        default = list(swapped(field.entries(field.default)))
        return replace(
            field,
            options=tuple(replace(each, key=keys.get(each.key, each.key)) for each in field.options),
            default=(default if field.is_list else default[0]) if default else None,
            when=tuple(replace(each, options=each.options and swapped(each.options)) for each in when),
        )

    return replace(definition, fields=tuple(map(following, definition.fields)))


def linked_by_id(definition: Definition) -> dict[str, Field]:
    """Rules name other fields by key, which either side may have changed."""
    ids = {field.key: field.id for field in definition.fields}
    return {field.id: renamed(field, ids) for field in definition.fields}
