"""Sending an uploaded file so that no browser runs it."""

from collections.abc import Iterator
from urllib.parse import quote

from flask import Response, request, stream_with_context


def file_response(content: Iterator[bytes], name: str, size: int, tag: str, image_type: str | None = None) -> Response:
    """Shown in place only as an `image_type`; anything else is saved, whatever it claims to be."""
    if request.if_none_match.contains(tag):
        response = Response(status=304)
    else:
        response = Response(stream_with_context(content), mimetype=image_type or "application/octet-stream")
        response.content_length = size
    names = {"filename": name.encode("ascii", "replace").decode(), "filename*": f"UTF-8''{quote(name, safe='')}"}
    response.headers.set("Content-Disposition", "inline" if image_type else "attachment", **names)
    response.headers["Content-Security-Policy"] = "default-src 'none'; sandbox"
    response.headers["X-Content-Type-Options"] = "nosniff"
    # The browser asks each time, so that losing access takes effect at once.
    response.headers["Cache-Control"] = "private, no-cache"
    response.set_etag(tag)
    return response
