"""Comments on an item. Whoever may edit the item may comment, and may change what they said."""

from dataclasses import dataclass
from typing import Any

from peewee import JOIN, fn

from webapp.errors import Forbidden, Invalid, NotFound, Unfit
from webapp.fields import TYPES, Field
from webapp.fields.links import is_uuid
from webapp.services import events
from webapp.services.actor import Actor, Permission
from webapp.services.events import BY_HAND, Cause, Change, Kind, Source
from webapp.services.work.items import find_record, saves_item
from webapp.store.index import texts
from webapp.store.models.accounts import UserRow
from webapp.store.models.base import now
from webapp.store.models.comments import CommentRow
from webapp.store.records import Record

MAX_LENGTH = 10_000
TEXT_FIELD = Field("text", "text", "Comment", TYPES["richtext"], max_length=MAX_LENGTH)


@dataclass(frozen=True)
class Comment:
    number: int
    id: str
    user: str | None
    who: str
    text: str
    at: str
    edited_at: str | None


def list_comments(
    actor: Actor, item: str | int, *, before: int | None = None, last: int | None = None
) -> list[Comment]:
    """Oldest first: all of them, or the `last` so many `before` a comment's number."""
    _, record = find_record(actor, item, trashed_too=True)
    earlier = [CommentRow.number < before] if before else []
    return _select(CommentRow.item == record.number, *earlier, last=last)


def number_of(actor: Actor, item: str | int, comment_id: str) -> int:
    _, record = find_record(actor, item, trashed_too=True)
    return _comment_on(record, comment_id).number


@saves_item
def add_comment(actor: Actor, item: str | int, text: str, once: str = "", cause: Cause = BY_HAND) -> Comment:
    _, record = find_record(actor, item, Permission.ITEM_EDIT)
    columns = {"item": record.number, "user": actor.number, "text": _checked(text), "once": once[:100] or None}
    if (row := CommentRow.get_or_none(**columns) if once else None) is None:
        row = CommentRow.create(**columns, via=actor.via if cause.source is Source.AUTOMATION else None)
        texts.add_comments([(row.number, row.text)])
        _record_event(actor, Kind.COMMENT_ADDED, record, row.id, cause)
    return _select(CommentRow.number == row.number)[0]


@saves_item
def edit_comment(actor: Actor, item: str | int, comment_id: str, text: str) -> Comment:
    record, comment = _find(actor, item, comment_id)
    if comment.user != actor.id:
        raise Forbidden("Only its author may change a comment.")
    if text != comment.text:
        CommentRow.update(text=_checked(text), edited_at=now()).where(CommentRow.id == comment.id).execute()
        texts.delete_comments([comment.number])
        texts.add_comments([(comment.number, text)])
        _record_event(actor, Kind.COMMENT_EDITED, record, comment.id)
    return _select(CommentRow.id == comment.id)[0]


@saves_item
def delete_comment(actor: Actor, item: str | int, comment_id: str) -> None:
    record, comment = _find(actor, item, comment_id)
    if comment.user != actor.id and not actor.is_admin:
        raise Forbidden("Only its author or an administrator may delete a comment.")
    CommentRow.delete().where(CommentRow.id == comment.id).execute()
    texts.delete_comments([comment.number])
    _record_event(actor, Kind.COMMENT_DELETED, record, comment.id)


def _record_event(actor: Actor, kind: Kind, record: Record, comment_id: str, cause: Cause = BY_HAND) -> None:
    change = Change(kind, record.worktype, [(record.number, record.revision)], subject=comment_id)
    events.record(actor, [change], cause)


def _find(actor: Actor, item: str | int, comment_id: str) -> tuple[Record, Comment]:
    _, record = find_record(actor, item, Permission.ITEM_EDIT)
    return record, _comment_on(record, comment_id)


def _comment_on(record: Record, comment_id: str) -> Comment:
    if is_uuid(comment_id) and (
        found := _select(CommentRow.item == record.number, CommentRow.id == comment_id.lower())
    ):
        return found[0]
    raise NotFound.about("", "comment", "There is no such comment.")


def _checked(text: str) -> str:
    try:
        if TEXT_FIELD.parse(text) is None:
            raise Unfit("required", "Write something first.")
        TEXT_FIELD.check(text)
    except Unfit as unfit:
        raise Invalid(unfit.message, [unfit.at("text")]) from None
    return text


def _select(*conditions: Any, last: int | None = None) -> list[Comment]:
    row = CommentRow
    who = fn.COALESCE(row.via, UserRow.name)
    rows: Any = row.select(row.number, row.id, UserRow.id, who, row.text, row.created_at, row.edited_at)
    found = rows.join(UserRow, JOIN.LEFT_OUTER).where(*conditions).order_by(row.number.desc()).limit(last).tuples()
    return [Comment(number, id, user, name or "Someone", *rest) for number, id, user, name, *rest in found][::-1]
