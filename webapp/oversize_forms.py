"""Saving the answers of a form whose files make it too large to take.

Without JavaScript a browser sends every file with the answers, whatever its size. Such a body is read as it arrives,
and a file that does not fit is replaced by a field, `NAME.too_large`, that holds its name.
"""

from typing import IO, Any

from werkzeug.datastructures import Headers
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.http import parse_options_header
from werkzeug.sansio import multipart

from webapp import settings
from webapp.errors import Malformed
from webapp.settings import MEGABYTE

MAX_BYTES = 1024 * MEGABYTE
"""A larger body is refused unread."""
MAX_PARTS = 20_000


class Trimmer:
    """Copies a multipart body into `kept`, without the files that are too large by themselves or together."""

    def __init__(self, boundary: bytes, kept: IO[bytes], limit: int) -> None:
        limits = settings.current()
        self._text_limit, self._file_limit = limits.max_body_mb * MEGABYTE, limits.max_attachment_mb * MEGABYTE
        self._boundary, self._kept, self._limit = boundary, kept, limit
        self._decoder = multipart.MultipartDecoder(boundary, MEGABYTE + self._text_limit, max_parts=MAX_PARTS)
        self._file: multipart.File | None = None
        self._part_start = self._data_start = 0
        self._skipping = False

    @classmethod
    def for_request(cls, environ: dict[str, Any], view: object, kept: IO[bytes], limit: int) -> "Trimmer | None":
        """None unless this is a plain browser's post, past the limit, to a view that shows its form again."""
        kind, options = parse_options_header(environ.get("CONTENT_TYPE", ""))
        stated, boundary = environ.get("CONTENT_LENGTH", ""), options.get("boundary", "")
        is_form = kind == "multipart/form-data" and boundary and "HTTP_HX_REQUEST" not in environ
        if getattr(view, "keeps_form", False) and is_form and stated.isdecimal() and limit < int(stated) <= MAX_BYTES:
            return cls(boundary.encode("ascii", "replace"), kept, limit)
        return None

    def write(self, received: bytes) -> int:
        try:
            for start in range(0, len(received), MEGABYTE):
                self._decoder.receive_data(received[start : start + MEGABYTE])
                while not isinstance(event := self._decoder.next_event(), multipart.NeedData | multipart.Epilogue):
                    self._take(event)
        except ValueError:
            raise Malformed("The form arrived incomplete or garbled. Send it again.") from None
        return len(received)

    def finish(self) -> int:
        """Returns the length of what was kept, which is then ready to be read."""
        if self._decoder.state not in (multipart.State.EPILOGUE, multipart.State.COMPLETE):
            raise Malformed("The form arrived incomplete or garbled. Send it again.")
        self._kept.write(b"\r\n--" + self._boundary + b"--\r\n")
        length = self._kept.tell()
        self._kept.seek(0)
        return length

    def _take(self, event: multipart.Event) -> None:
        if isinstance(event, multipart.Field | multipart.File):
            self._file = event if isinstance(event, multipart.File) else None
            self._part_start, self._skipping = self._kept.tell(), False
            self._begin(event.headers)
            self._data_start = self._kept.tell()
        elif isinstance(event, multipart.Data) and not self._skipping:
            self._kept.write(event.data)
            end = self._kept.tell()
            if self._file and (end - self._data_start > self._file_limit or end > self._limit - self._text_limit):
                self._leave_out(self._file)
        if self._kept.tell() > self._limit:
            raise RequestEntityTooLarge

    def _leave_out(self, file: multipart.File) -> None:
        self._kept.seek(self._part_start)
        self._kept.truncate()
        headers = Headers()
        headers.set("Content-Disposition", "form-data", name=f"{file.name}.too_large")
        self._begin(headers)
        self._kept.write(file.filename.encode())
        self._skipping = True

    def _begin(self, headers: Headers) -> None:
        lines = "".join(f"{name}: {value}\r\n" for name, value in headers)
        self._kept.write(b"\r\n--" + self._boundary + f"\r\n{lines}\r\n".encode())
