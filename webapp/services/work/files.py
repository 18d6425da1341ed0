"""Uploading files, reading them, and clearing away those that nothing holds."""

import hashlib
import mimetypes
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import IO, Any

from webapp import settings
from webapp.errors import Forbidden, NotFound, TooLarge
from webapp.fields.dates import stamp
from webapp.fields.links import is_uuid
from webapp.phrases import quoted
from webapp.services.actor import Actor, Permission
from webapp.services.work.item_access import visible_numbers
from webapp.store import files, item_spaces
from webapp.store.catalog import catalog
from webapp.store.database import marks, sql, writing
from webapp.store.entities import Worktype
from webapp.store.locks import Lock
from webapp.store.models.files import FileRow

UNATTACHED_LIFE = timedelta(days=1)
MAX_NAME_LENGTH = 200
PURGED_AT_ONCE = 20
_UNUSED = "NOT EXISTS (SELECT 1 FROM fk_file_use WHERE file_id = fk_file.number)"

# SVG is left out: it can hold scripts.
IMAGE_SIGNATURES = {
    "image/png": re.compile(rb"\x89PNG\r\n\x1a\n"),
    "image/jpeg": re.compile(rb"\xff\xd8\xff"),
    "image/gif": re.compile(rb"GIF8[79]a"),
    "image/webp": re.compile(rb"RIFF....WEBP", re.DOTALL),
}
UNKNOWN_TYPE = "application/octet-stream"


@dataclass(frozen=True)
class File:
    number: int
    id: str
    name: str
    size: int
    type: str

    @property
    def value(self) -> dict[str, Any]:
        """Returns the file in the form in which an item stores it."""
        return {"id": self.id, "name": self.name, "size": self.size, "type": self.type}

    @property
    def is_image(self) -> bool:
        return self.type in IMAGE_SIGNATURES

    def content(self) -> Iterator[bytes]:
        return files.read(self.number)


def upload(actor: Actor, name: str, stream: IO[bytes], once: str = "") -> File:
    """`once` names the form that carried it: the same file from the same form is stored one time."""
    actor.require_writing()
    if not (actor.can_anywhere(Permission.ITEM_ADD) or actor.can_anywhere(Permission.ITEM_EDIT)):
        raise Forbidden("Your role may not add or edit items, so it may not upload files.")
    name, size, most = _plain_name(name), stream.seek(0, os.SEEK_END), settings.current().max_attachment_mb
    if size > most * settings.MEGABYTE:
        raise TooLarge.about("file", "too_large", f"{quoted(name)} is larger than {most} MB. Choose a smaller file.")
    digest = _digest((once, actor.id, name), stream) if once else None
    with writing(Lock.FILES):
        row = FileRow.get_or_none(FileRow.once == digest) if digest else None
        if row is None:
            row = FileRow.create(name=name, size=size, type=_type(name, stream), uploaded_by=actor.number, once=digest)
            files.write(row.number, stream)
    return File(row.number, row.id, row.name, row.size, row.type)


def get_file(actor: Actor, file_id: str) -> File:
    for file, allowed in look_up(actor, [file_id.lower()] if is_uuid(file_id) else []).items():
        if allowed:
            return file
    raise NotFound.about("", "file", "There is no such file.")


def origin_of(file: File) -> tuple[str, int | None]:
    """Return when a file was uploaded, and the number of the user who uploaded it."""
    return tuple(sql("SELECT created_at, uploaded_by_id FROM fk_file WHERE number = ?", [file.number]).fetchone())


def look_up(actor: Actor, ids: Sequence[str]) -> dict[File, bool]:
    """Each file, and whether the actor may have it: they see a field that holds it, or it is their unused upload."""
    rows = sql(
        "SELECT f.number, f.id, f.name, f.size, f.type, f.uploaded_by_id, u.item_id, u.field "
        f"FROM fk_file f LEFT JOIN fk_file_use u ON u.file_id = f.number WHERE f.id IN {marks(ids)}",
        ids,
    ).fetchall()
    holders = visible_numbers(actor, {item for *_, item, _ in rows if item})
    found: dict[File, bool] = {}
    for *columns, uploader, item, field_id in rows:
        file = File(*columns)
        allowed = (
            uploader == actor.number if item is None else item in holders and _sees(actor, holders[item], field_id)
        )
        found[file] = allowed or found.get(file, False)
    return found


def sweep() -> int:
    """Delete the files that no item holds, now or in its history, once they are a day old. Returns how many."""
    cutoff = stamp(datetime.now(UTC) - UNATTACHED_LIFE)
    unused = f"created_at < ? AND {_UNUSED}"
    deleted = 0
    for (number,) in sql(f"SELECT number FROM fk_file WHERE {unused}", [cutoff]).fetchall():
        # A save in any space could be attaching it.
        with writing(item_spaces.every_space):
            deleted += sql(f"DELETE FROM fk_file WHERE number = ? AND {unused}", [number, cutoff]).rowcount
    return deleted


def purge_some(worktypes: Sequence[Worktype], field_ids: Sequence[str]) -> bool:
    """Delete a few of the files that these fields have held, unless another holds them. False once none is left."""
    own = [each.number for each in worktypes]
    # An item that has moved away takes its uses along, to a worktype that does not know the field.
    own += [w.number for w in catalog().worktypes.values() if all(each not in field_ids for each in w.codes)]
    uses = sql(
        "SELECT u.file_id, u.item_id, u.field FROM fk_file_use u JOIN fk_item i ON i.number = u.item_id "
        f"WHERE u.field IN {marks(field_ids)} AND i.worktype_id + 0 IN {marks(own)} LIMIT ?",
        [*field_ids, *own, PURGED_AT_ONCE],
    ).fetchall()
    for use in uses:
        sql("DELETE FROM fk_file_use WHERE file_id = ? AND item_id = ? AND field = ?", use)
        sql(f"DELETE FROM fk_file WHERE number = ? AND {_UNUSED}", use[:1])
    return bool(uses)


def release_all(item: int) -> None:
    """Deletes every file that an item has held, unless another holds it too."""
    for (file,) in sql("DELETE FROM fk_file_use WHERE item_id = ? RETURNING file_id", [item]).fetchall():
        sql(f"DELETE FROM fk_file WHERE number = ? AND {_UNUSED}", [file])


def _sees(actor: Actor, worktype: Worktype, field_id: str) -> bool:
    field = worktype.schema.known_with_columns.get(field_id) if worktype.schema else None
    # An item that has moved still has, in its history, the files of another schema's fields.
    fields = (
        [field]
        if field
        else [own for each in catalog().schemas.values() if (own := each.known_with_columns.get(field_id))]
    )
    return bool(fields) and all(each.is_visible_to(actor.role_in(worktype.space)) for each in fields)


def _plain_name(name: str) -> str:
    """Without folders, or the unseen characters that could disguise its ending."""
    name = "".join(each if each.isprintable() else " " for each in re.split(r"[/\\]", name)[-1]).strip() or "file"
    half = MAX_NAME_LENGTH // 2
    return name if len(name) <= MAX_NAME_LENGTH else f"{name[: half - 1]}…{name[-half:]}"


def _type(name: str, stream: IO[bytes]) -> str:
    """Only its content can make a file an image, since images are shown in pages."""
    start = next(files.chunks_of(stream), b"")
    for image_type, signature in IMAGE_SIGNATURES.items():
        if signature.match(start):
            return image_type
    guessed = mimetypes.guess_type(f"/{name}")[0]
    return UNKNOWN_TYPE if guessed is None or guessed in IMAGE_SIGNATURES else guessed


def _digest(origin: object, stream: IO[bytes]) -> str:
    digest = hashlib.sha256(ascii(origin).encode())
    for chunk in files.chunks_of(stream):
        digest.update(chunk)
    return digest.hexdigest()[:32]
