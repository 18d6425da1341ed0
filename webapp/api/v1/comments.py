"""Comments."""

from typing import Any

from webapp.api.http import actor
from webapp.api.v1.routing import ID, MOMENT, TEXT, list_of, listed, nullable, operation, record
from webapp.schema.shapes import closed
from webapp.services.work import comments

COMMENT = record("Comment", id=ID, user=nullable(ID), who=TEXT, text=TEXT, at=MOMENT, edited_at=nullable(MOMENT))
_SAID = closed({"text": TEXT | {"description": f"Markdown, up to {comments.MAX_LENGTH:,} characters."}}, ("text",))


@operation("GET", "/items/<id>/comments", returns=list_of(COMMENT))
def list_comments(id: str) -> Any:
    """List an item's comments, oldest first."""
    return listed(map(_document, comments.list_comments(actor(), id)))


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
