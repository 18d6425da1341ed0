"""An item as an Octane entity, and an entity as a write."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from webapp.api.octane.attributes import Attribute, aliases_of, attributes_of
from webapp.api.octane.matching import Record
from webapp.api.octane.memos import as_markdown, is_html
from webapp.api.octane.names import entity_name
from webapp.api.octane.references import References
from webapp.errors import Invalid, Problem, Unfit
from webapp.fields import Shape, is_empty
from webapp.fields.field import MAX_ENTRIES
from webapp.fields.text import read_text
from webapp.phrases import quoted, suggestion
from webapp.schema.field_writes import MAX_UNKNOWN_KEYS
from webapp.schema.paths import Path
from webapp.services.work.item_view import Item
from webapp.services.work.writer import ItemInput

_MIDNIGHTS = ("T00:00:00Z", "T00:00:00.000Z")


def write_entities(references: References, items: Sequence[Item], names: Sequence[str] = ()) -> list[Record]:
    """Render each item with the fields of its own version. A name that the version lacks gets null."""
    references.links.preload(
        (field, item.values.get(field.key))
        for item in items
        for field in item.definition.fields
        if field.type.links_to == "item"
    )
    versions = {each.version: each.worktype for each in items}
    attributes = {version: attributes_of(references.actor, each, version) for version, each in versions.items()}
    for version, worktype in versions.items() if names else ():
        attributes[version] |= aliases_of(references.actor, worktype, version)
    return [_entity(references, each, attributes[each.version], names) for each in items]


def read_entity(references: References, body: Record, item: Item | None = None) -> tuple[ItemInput, list[Problem]]:
    """Return the input and the problems in reading it. A value that is sent back unchanged is left out."""
    worktype = references.worktype
    version = item.version if item else worktype.version
    attributes = attributes_of(references.actor, worktype, version) | aliases_of(references.actor, worktype, version)
    if body.get("type", entity_name(worktype)) != entity_name(worktype):
        raise Invalid.about("type", "type", f"The type at this address is {quoted(entity_name(worktype))}.")
    body, revision = _without_stamp(body) if item else (body, None)
    builtins: Record = {}
    values: Record = {}
    problems = []
    for name, attribute in attributes.items():
        if name not in body or (item and _is_echo(references, attribute, item, body[name])):
            continue
        try:
            value = _read(references, attribute, body[name])
            if attribute.is_custom:
                values[Path(attribute.path).name] = value
            else:
                builtins[attribute.field.key] = value
        except Unfit as unfit:
            problems.append(unfit.at(attribute.field.key, attribute.path))
    for name in islice((name for name in body if name not in attributes and name != "type"), MAX_UNKNOWN_KEYS):
        message = f"There is no field {quoted(name)}.{suggestion(name, attributes)}"
        problems.append(Problem(name, "unknown", message, f"octane.{name}"))
    return ItemInput(builtins, values, revision=revision), problems


def plain_date(text: str) -> str:
    """Octane's clients send a date as a timestamp at midnight."""
    return text[:10] if text[10:] in _MIDNIGHTS else text


def _without_stamp(body: Record) -> tuple[Record, int | None]:
    """`version_stamp` names the revision that the client read, so its `last_modified` may be stale too."""
    if (stamp := body.get("version_stamp")) is None:
        return body, None
    if type(stamp) is not int:
        raise Invalid.about("revision", "type", "Give the whole number that the entity was read with.")
    return {name: sent for name, sent in body.items() if name not in ("version_stamp", "last_modified")}, stamp


def _is_echo(references: References, attribute: Attribute, item: Item, sent: Any) -> bool:
    """The engine detects unchanged values itself, except recorded ones and those that this API converts."""
    if attribute.is_id:
        return str(sent) == str(item.number)
    if attribute.is_recorded and attribute.target and isinstance(sent, dict):
        return references.find(attribute, str(sent.get("id"))) == _stored(item, attribute)
    return (attribute.is_recorded or is_html(attribute.field)) and sent == _write(references, attribute, item)


def _entity(references: References, item: Item, attributes: dict[str, Attribute], names: Sequence[str]) -> Record:
    wanted = names or [name for name, each in attributes.items() if each.by_default]
    fields = {name: _write(references, attributes[name], item) if name in attributes else None for name in wanted}
    return fields | {"type": entity_name(item.worktype), "id": str(item.number)}


def _stored(item: Item, attribute: Attribute) -> Any:
    if attribute.is_custom:
        return item.values.get(attribute.field.key)
    return getattr(item, attribute.path) if attribute.is_recorded else item.builtins[attribute.path]


def _write(references: References, attribute: Attribute, item: Item) -> Any:
    field, value = attribute.field, _stored(item, attribute)
    if attribute.target:
        data = [references.write(attribute, each) for each in field.entries(value)]
        return {"total_count": len(data), "data": data} if field.is_list else next(iter(data), None)
    return field.type.html(field, value) if value is not None and is_html(field) else field.to_json(value)


def _read(references: References, attribute: Attribute, sent: Any) -> Any:
    field = attribute.field
    if attribute.is_recorded:
        raise Unfit("readonly", "This field is read-only.")
    if is_empty(sent):
        return None
    if attribute.target and not field.is_list:
        return references.read(attribute, sent)
    if attribute.target:
        data = sent.get("data") if isinstance(sent, dict) else None
        if not isinstance(data, list) or len(data) > MAX_ENTRIES:
            raise Unfit("type", f'Give {{"data": [...]}} with at most {MAX_ENTRIES:,} references.')
        return [references.read(attribute, each) for each in data]
    if is_html(field):
        return as_markdown(read_text(sent))
    return plain_date(sent) if field.type.shape is Shape.DATE and isinstance(sent, str) else sent
