"""Putting a field back as it was, together with the conditions that went when it or its options were removed."""

from collections.abc import Sequence
from dataclasses import replace

from webapp.fields import Condition, Field
from webapp.schema.definition import Definition
from webapp.schema.editing import pruned, with_field
from webapp.schema.registry import renamed


def put_back(definition: Definition, field_id: str, source: Definition, past: Sequence[Definition] = ()) -> Definition:
    """With one field as `source` has it. One that was removed goes back after the field that it followed.

    `past` is what the definition has been since, newest first. It holds conditions that `source` never had.
    """
    field = _as_keyed_in(definition, source, source.by_id[field_id])
    if field_id in definition.by_id:
        restored = with_field(definition, field)
    else:
        earlier = {each.id for each in source.fields[: source.fields.index(source.by_id[field_id])]}
        at = max((at + 1 for at, each in enumerate(definition.fields) if each.id in earlier), default=0)
        restored = replace(definition, fields=(*definition.fields[:at], field, *definition.fields[at:]))
    whole = [each for each in (*past, source) if _has_all_of(each, field)]
    return pruned(with_conditions_on(restored, definition, field_id, whole))


def with_conditions_on(
    restored: Definition, lacking: Definition, field_id: str, sources: Sequence[Definition]
) -> Definition:
    """Give other fields back what they lost when this field, or some of its options, went from `lacking`."""

    def mended(field: Field) -> Field:
        source = next((each for each in sources if field.id in each.by_id), None)
        if source is None or field.id == field_id:
            return field
        when = list(field.when)
        for at, condition in enumerate(_as_keyed_in(restored, source, source.by_id[field.id]).when):
            if condition.field != restored.by_id[field_id].key or condition in when:
                continue
            left = _left_of(condition, lacking.by_id.get(field_id))
            if left is None:
                when.insert(at, condition)
            elif left in when:
                when[when.index(left)] = condition
        return replace(field, when=tuple(when))

    return replace(restored, fields=tuple(map(mended, restored.fields)))


def _has_all_of(definition: Definition, field: Field) -> bool:
    own = definition.by_id.get(field.id)
    return own is not None and own.options_by_key.keys() >= field.options_by_key.keys()


def _left_of(condition: Condition, controller: Field | None) -> Condition | None:
    """What remains of a condition while the field that it depends on is like this, or is gone."""
    if controller is None:
        return None
    known = controller.options_by_key
    values = tuple(each for each in condition.values if not known or not isinstance(each, str) or each in known)
    return replace(condition, values=values) if values else None


def _as_keyed_in(definition: Definition, source: Definition, field: Field) -> Field:
    """A field of `source`, naming others by their present keys, and without conditions on those that are gone."""
    gone = {each.key for each in source.fields if each.id not in definition.by_id}
    field = replace(field, when=tuple(each for each in field.when if each.field not in gone))
    return renamed(field, {each.key: definition.by_id[each.id].key for each in source.fields if each.key not in gone})
