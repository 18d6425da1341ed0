"""Exporting a list of items as CSV, XLSX or JSON Lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from zoneinfo import ZoneInfo

from webapp import exactjson
from webapp.errors import Malformed
from webapp.fields import Field
from webapp.phrases import listing, quoted
from webapp.schema.paths import Path
from webapp.services.actor import Actor
from webapp.services.lists.search import Search, each_item, left_out_of
from webapp.services.structure.worktypes import get_worktype
from webapp.services.work.directory import Links
from webapp.services.work.documents import listed_document
from webapp.services.work.item_view import Item
from webapp.store.entities import Worktype
from webapp.tables.match import Layout
from webapp.tables.units import MixedUnits
from webapp.tables.writers import Cell, csv_chunks, xlsx_chunks

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "jsonl": "application/jsonl",
}
_BATCH = 500


@dataclass(frozen=True)
class Export:
    file_name: str
    media_type: str
    chunks: Iterator[bytes]
    left_out: int = 0
    """How many items a filter could not judge, because their value is of an earlier type."""


def layout_of(actor: Actor, worktype: Worktype) -> Layout:
    """Lists the fields of every version, as far as the actor may see them."""
    role = actor.role_in(worktype.space)
    known = worktype.schema.known_fields.values() if worktype.schema else ()
    versions = map(worktype.definition, sorted(worktype.schema.versions) if worktype.schema else ())
    units = MixedUnits.of(versions, worktype.definition(worktype.version))
    columns = worktype.schema.known_columns if worktype.schema else {}
    visible = [
        field.with_columns(c for c in field.columns if columns[c.id].is_visible_to(role)) if field.columns else field
        for field in known
        if field.is_visible_to(role)
    ]
    return Layout(worktype.builtins.fields, visible, worktype.hides, units)


def export(actor: Actor, reference: str | int, search: Search, file_format: str, paths: Sequence[str] = ()) -> Export:
    """`paths` picks and orders a table's columns after the id and the name. By default it has them all."""
    if file_format not in MEDIA_TYPES:
        message = f"There is no format {quoted(file_format)}. Choose {listing(MEDIA_TYPES, 'or')}."
        raise Malformed.about("format", "unknown", message)
    worktype = get_worktype(actor, reference)
    search = replace(search, worktypes=[worktype.number])
    left_out, items = len(left_out_of(actor, search)), each_item(actor, search)
    batches = iter(lambda: list(islice(items, _BATCH)), [])
    if file_format == "jsonl":
        chunks: Iterator[bytes] = (_lines(batch) for batch in batches)
    else:
        layout = layout_of(actor, worktype)
        fields = _picked(layout, worktype, paths) if paths else list(layout.fields.values())
        rows = chain.from_iterable(_rows(actor, worktype, fields, layout.units, batch) for batch in batches)
        write = csv_chunks if file_format == "csv" else xlsx_chunks
        chunks = write([layout.headers[field.id] for field in fields], rows, ZoneInfo(str(actor.zone)))
    # Making the first piece now raises any refusal while the caller can still answer with it.
    first = next(chunks, b"")
    name = f"{worktype.key} ({left_out} left out)" if left_out else worktype.key
    return Export(f"{name}.{file_format}", MEDIA_TYPES[file_format], chain([first], chunks), left_out)


def _picked(layout: Layout, worktype: Worktype, paths: Sequence[str]) -> list[Field]:
    """A table's column brings the whole table, which is the only form in which rows can come back."""
    paths = [worktype.aliased_paths.get(path, path) for path in paths]
    paths = [Path(path).field if path in worktype.columns else path for path in paths]
    ids = [worktype.columns[path].field.id if path in worktype.columns else path for path in paths]
    for path, field_id in zip(paths, ids, strict=True):
        if field_id not in layout.fields:
            raise Malformed.about("column", "unknown", f"There is no column {quoted(path)}.")
    return [layout.fields[field_id] for field_id in dict.fromkeys(["id", "name", *ids])]


def _lines(items: list[Item]) -> bytes:
    return "".join(exactjson.dumps(listed_document(item)) + "\n" for item in items).encode()


def _rows(
    actor: Actor, worktype: Worktype, fields: list[Field], units: MixedUnits, items: list[Item]
) -> Iterator[list[Cell]]:
    links = Links(actor, worktype.space)
    pointers = [field for field in fields if field.type.links_to or field.columns]
    links.preload(_held(item, field) for item in items for field in pointers)
    reader = replace(links.reader, states_zone=True)
    for item in items:
        yield [units.cell(*_held(item, field), reader) for field in fields]


def _held(item: Item, field: Field) -> tuple[Field, object]:
    """Returns the field as the item's version has it, and its value."""
    if own := item.definition.by_id.get(field.id):
        return own, item.values.get(own.key)
    return field, item.builtins[field.id] if field.id in item.builtins else getattr(item, field.id, None)
