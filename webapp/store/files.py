"""Where the bytes of files are kept, and which items hold them.

The bytes are in the database, so that every app server and every backup has them. Only `write` and `read` know that.
"""

from collections.abc import Iterable, Iterator
from typing import IO

from webapp.store.database import sql, sql_many
from webapp.store.entities import Worktype
from webapp.store.records import Record

CHUNK_BYTES = 256 * 1024


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    return iter(lambda: stream.read(CHUNK_BYTES), b"")


def write(file: int, stream: IO[bytes]) -> None:
    """Inside the caller's transaction. The bytes go when the file's row does."""
    for position, chunk in enumerate(chunks_of(stream)):
        sql("INSERT INTO fk_file_chunk (file_id, position, data) VALUES (?, ?, ?)", [file, position, chunk])


def read(file: int) -> Iterator[bytes]:
    """A query for each chunk, so that a slow download holds neither memory nor a transaction."""
    position = 0
    while rows := sql("SELECT data FROM fk_file_chunk WHERE file_id = ? AND position = ?", [file, position]).fetchall():
        yield bytes(rows[0][0])
        position += 1


def note_uses(worktype: Worktype, saved: Iterable[Record]) -> None:
    uses = [
        (record.number, field.id, key.decode())
        for record in saved
        for definition in [worktype.definition(record.version)]
        for field in definition.linking_fields
        if field.type.links_to == "file"
        for key in field.keys(definition.with_flat_values(record.values).get(field.id))
    ]
    if uses:
        sql_many(
            "INSERT INTO fk_file_use (file_id, item_id, field) SELECT number, ?, ? FROM fk_file WHERE id = ? "
            "ON CONFLICT DO NOTHING",
            uses,
        )
