"""Comments."""

from typing import Any

from flask import request

from webapp.api.http import actor, whole_argument
from webapp.api.v1.routing import ID, MOMENT, TEXT, WHOLE, list_of, listed, nullable, operation, record
from webapp.schema.shapes import closed
from webapp.services.work import comments

COMMENT = record("Comment", id=ID, user=nullable(ID), who=TEXT, text=TEXT, at=MOMENT, edited_at=nullable(MOMENT))
_SAID = closed({"text": TEXT | {"description": f"Markdown, up to {comments.MAX_LENGTH:,} characters."}}, ("text",))
_PAGE = {
    "last": WHOLE | {"minimum": 1, "description": "Only so many of the latest. By default, all of them."},
    "before": ID | {"description": "Only those before this comment."},
}


@operation("GET", "/items/<id>/comments", returns=list_of(COMMENT), query=_PAGE)
def list_comments(id: str) -> Any:
    """List an item's comments, oldest first."""
    last, later = whole_argument("last", 2**31, least=1), request.args.get("before")
    before = comments.number_of(actor(), id, later) if later else None
    return listed(map(_document, comments.list_comments(actor(), id, before=before, last=last)))


@operation("POST", "/items/<id>/comments", body=_SAID, returns=COMMENT, status=201)
def add_comment(id: str, body: Any) -> Any:
    """Comment on an item."""
    return _document(comments.add_comment(actor(), id, body["text"]))


@operation("PATCH", "/items/<id>/comments/<comment>", body=_SAID, returns=COMMENT)
def edit_comment(id: str, comment: str, body: Any) -> Any:
    """Change a comment of your own."""
    return _document(comments.edit_comment(actor(), id, comment, body["text"]))


@operation("DELETE", "/items/<id>/comments/<comment>", status=204)
def delete_comment(id: str, comment: str) -> None:
    """Delete a comment of your own, or as an administrator anyone's."""
    comments.delete_comment(actor(), id, comment)


def _document(comment: comments.Comment) -> dict[str, Any]:
    return {name: getattr(comment, name) for name in COMMENT["properties"]}
