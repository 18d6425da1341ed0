"""Small edits to a definition, each of which leaves its conditions pointing at what they meant."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from webapp.fields import Condition, Field
from webapp.schema import calculation
from webapp.schema.definition import Definition, Policy
from webapp.schema.documents import column_keys, key_from
from webapp.schema.registry import renamed
from webapp.schema.rules.related_columns import RELATED_COLUMNS
from webapp.schema.strict import strict_key


def field_key(title: str, type_name: str, policy: Policy, taken: Collection[str]) -> str:
    """A key that reads like the title, suits the policy and is not taken."""
    if policy is not Policy.STRICT:
        return key_from(title, taken)
    suffix = f"_{type_name}"
    stems = {key.removesuffix(suffix) for key in taken if key.endswith(suffix)}
    return key_from(key_from(title).removesuffix(suffix), stems) + suffix


def option_key(title: str, taken: Collection[str]) -> str:
    """A title in another script would be left with no letters, so it is its own key."""
    if not re.search("[A-Za-z0-9]", title) and title[:100] not in taken:
        return title[:100]
    return key_from(title, taken)


def sections_of(definition: Definition) -> dict[str, list[Field]]:
    """Returns the sections as a form shows them, starting with the fields that are in none."""
    return dict(sorted(definition.sections.items(), key=lambda section: section[0] != ""))


def with_field(definition: Definition, field: Field) -> Definition:
    """With this field in place of the one with its id. A new field, or one that changes section, goes last there."""
    old = definition.by_id.get(field.id)
    if old is None:
        return _inserted(definition, field)
    if old.section == field.section:
        edited = replace(definition, fields=tuple(field if each is old else each for each in definition.fields))
    else:
        edited = _inserted(replace(definition, fields=tuple(_others(definition, field.id))), field)
    keys = {column.id: column.key for column in field.columns}
    if moved := {each.key: keys[each.id] for each in old.columns if keys.get(each.id, each.key) != each.key}:
        edited = _repointed(edited, column_keys(old, old, moved))
    # A key that another field has is refused later; following it would tangle that field's conditions.
    return edited if field.key in definition.by_key else _repointed(edited, {old.key: field.key})


def without_field(definition: Definition, field_id: str) -> Definition:
    gone = [each.key for each in definition.fields if each.id == field_id]
    others = (RELATED_COLUMNS.put(each, RELATED_COLUMNS.without(each, gone)) for each in _others(definition, field_id))
    return pruned(replace(definition, fields=tuple(others)))


def placed(definition: Definition, field_id: str, section: str, before: str = "") -> Definition:
    """With the field in this section, ahead of the field `before` or else last."""
    sections = {
        title: [each for each in fields if each.id != field_id] for title, fields in sections_of(definition).items()
    }
    neighbours = sections.setdefault(section, [])
    at = next((at for at, each in enumerate(neighbours) if each.id == before), len(neighbours))
    neighbours.insert(at, replace(definition.by_id[field_id], section=section))
    return _joined(definition, sections.values())


def nudged(definition: Definition, field_id: str, step: int) -> Definition:
    """One place up (-1) or down (1). From the edge of its section a field steps into the next."""
    section = definition.by_id[field_id].section
    ids = [each.id for each in sections_of(definition)[section]]
    at = ids.index(field_id) + step
    if 0 <= at < len(ids):
        ids.remove(field_id)
        return placed(definition, field_id, section, ids[at] if at < len(ids) else "")
    titles = list(sections_of(definition))
    at = titles.index(section) + step
    if not 0 <= at < len(titles):
        return definition
    return placed(definition, field_id, titles[at], sections_of(definition)[titles[at]][0].id if step > 0 else "")


def section_nudged(definition: Definition, section: str, step: int) -> Definition:
    titles = list(sections_of(definition))
    at = titles.index(section)
    titles.insert(max(at + step, 0), titles.pop(at))
    return _joined(definition, (sections_of(definition)[title] for title in titles))


def with_sections_renamed(definition: Definition, titles: dict[str, str]) -> Definition:
    fields = (replace(each, section=titles.get(each.section, each.section)) for each in definition.fields)
    return replace(definition, fields=tuple(fields))


def with_strict_keys(definition: Definition) -> Definition:
    keys = {field.key: strict_key(field.key, field.type.name) for field in definition.fields}
    fields = tuple(replace(field, key=keys[field.key]) for field in definition.fields)
    return _repointed(replace(definition, fields=fields), keys)


def dependants(definition: Definition, field: Field) -> list[Field]:
    using = {each.id for each in definition.graph.using(field.id)}
    return [each for each in definition.fields if each.id in using]


def formula_readers(definition: Definition, field: Field) -> list[str]:
    """The titles of the other fields and columns that have a formula which names this field or column."""
    scopes = [(each, definition) for each in definition.fields]
    scopes += [
        (c, definition.row_of(table)) for table in definition.tables if table.id != field.id for c in table.columns
    ]

    def reads(reader: Field, scope: Definition) -> bool:
        uses = (
            use for _, text, target in calculation.formulas_of(reader) for use in calculation.uses(scope, text, target)
        )
        return reader.id != field.id and any(use.field == field.id for use in uses)

    return [reader.title for reader, scope in scopes if reads(reader, scope)]


def pruned(definition: Definition) -> Definition:
    """Without what conditions say of fields and options that are gone."""
    fields = (replace(field, when=tuple(_still_meant(field, definition))) for field in definition.fields)
    return replace(definition, fields=tuple(fields))


def _still_meant(field: Field, definition: Definition) -> Iterator[Condition]:
    for condition in field.when:
        controller = definition.by_key.get(condition.field)
        offered = condition.options and tuple(key for key in condition.options if key in field.options_by_key)
        if condition.formula:
            # A formula that names what is gone stays, and is reported, because only the designer can mend it.
            yield replace(condition, options=offered)
        if controller is None:
            continue
        known = controller.options_by_key
        values = tuple(each for each in condition.values if not known or not isinstance(each, str) or each in known)
        if values:
            yield replace(condition, values=values, options=offered)


def _others(definition: Definition, field_id: str) -> list[Field]:
    return [each for each in definition.fields if each.id != field_id]


def _inserted(definition: Definition, field: Field) -> Definition:
    fields = definition.fields
    at = max((at + 1 for at, each in enumerate(fields) if each.section == field.section), default=len(fields))
    return replace(definition, fields=(*fields[:at], field, *fields[at:]))


def _joined(definition: Definition, sections: Iterable[list[Field]]) -> Definition:
    return replace(definition, fields=tuple(field for fields in sections for field in fields))


def _repointed(definition: Definition, keys: dict[str, str]) -> Definition:
    return replace(definition, fields=tuple(renamed(field, keys) for field in definition.fields))
