"""What every page and API refuses: a body that is too large or ends early, a NUL character, or bytes that are not text.

Werkzeug would replace what it cannot decode, and cut a body of unstated length at the limit. Here both are refused.
"""

from collections.abc import Callable
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Literal, TypeVar
from urllib.parse import parse_qsl, unquote_to_bytes

from flask import Flask, current_app, request
from htmx_flask import Htmx
from htmx_flask.requests import HtmxAwareRequest
from werkzeug.datastructures import Authorization, Headers
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.formparser import FormDataParser, MultiPartParser
from werkzeug.routing import IntegerConverter
from werkzeug.utils import cached_property
from werkzeug.wsgi import LimitedStream

from webapp import settings
from webapp.errors import FieldkeepError, Malformed, TooLarge
from webapp.oversize_forms import Trimmer
from webapp.settings import MEGABYTE

MAX_FORM_FIELDS = 20_000
BODY_FAULT = "fieldkeep.body_fault"
"""The key in the WSGI environment for the error that kept the server from receiving the whole body."""
BODY_UNREAD = "fieldkeep.body_unread"
"""The key in the WSGI environment that says that the server refused to receive the body."""
ENDED_EARLY = "Only part of this request arrived, so nothing was saved. Send it again."
STOPPED_ARRIVING = "The rest of this request took too long to arrive, so nothing was saved. Send it again."

_View = TypeVar("_View", bound=Callable)


def set_up(app: Flask) -> None:
    """Before anything else that looks at a request."""
    Htmx(app)
    app.request_class = _StrictRequest
    app.url_map.converters["int"] = _StorableInteger
    app.before_request(_admit)


def takes_upload(setting: str, files: int = 1) -> Callable[[_View], _View]:
    """Let a view take files of as many megabytes as this setting says, on top of the usual limit."""

    def mark(view: _View) -> _View:
        view.upload_limit = (setting, files)  # type: ignore[attr-defined]
        return view

    return mark


def runs_on(threads: Literal["reading", "exporting", "calling"]) -> Callable[[_View], _View]:
    """Mark a POST that only reads, or a view that takes long or calls another server. See `gateway.THREADS`."""

    def mark(view: _View) -> _View:
        view.threads = threads  # type: ignore[attr-defined]
        return view

    return mark


def body_limit(view: Callable | None) -> int:
    """The most bytes that a request to this view may carry."""
    return (settings.current().max_body_mb + _upload_mb(view)) * MEGABYTE


def over_https() -> bool:
    """Whether the client reaches us over HTTPS, directly or through a proxy."""
    return request.is_secure or settings.current().public_url.startswith("https:")


def too_large() -> FieldkeepError:
    if upload := _upload_mb(_view()):
        return TooLarge.about("", "too_large", f"This upload is too large. The limit is {upload:,} MB.")
    limit = (request.max_content_length or 0) // MEGABYTE
    return TooLarge.about("", "too_large", f"This request is too large. The limit is {limit:,} MB.")


def _view() -> Callable | None:
    return current_app.view_functions.get(request.endpoint or "")


def _upload_mb(view: Callable | None) -> int:
    setting, files = getattr(view, "upload_limit", ("", 0))
    return files and files * getattr(settings.current(), setting)


def _admit() -> None:
    asked = request._get_current_object()  # type: ignore[attr-defined]
    asked.max_form_memory_size = settings.current().max_body_mb * MEGABYTE
    asked.max_content_length = body_limit(_view())
    environ = asked.environ
    if fault := environ.get(BODY_FAULT):
        raise fault
    if (asked.content_length or 0) > asked.max_content_length:
        _trim_form(asked)
    _text(environ.get("PATH_INFO", "").encode("latin-1"), "address")
    _text(unquote_to_bytes(asked.query_string), "address")
    headers = [value for name, value in environ.items() if type(value) is str and "\0" in value and "HTTP_" in name]
    # These two are decoded before use, and so can hide one.
    if "HTTP_COOKIE" in environ:
        headers += asked.cookies.values()
    if not environ.get("HTTP_AUTHORIZATION", "").startswith("Bearer ") and (credentials := asked.authorization):
        headers += filter(None, credentials.parameters.values())
    _refuse_nul("".join(headers), "request’s headers")


def _trim_form(asked: Any) -> None:
    """The gateway has done this already, as the body arrived. Another WSGI server leaves it to the application."""
    kept = SpooledTemporaryFile(MEGABYTE)  # noqa: SIM115 - it is read after this returns, and goes with the request
    environ = asked.environ
    trimmer = Trimmer.for_request(environ, _view(), kept, asked.max_content_length)
    if trimmer and not environ.get(BODY_UNREAD):
        stream = LimitedStream(environ["wsgi.input"], asked.content_length)
        while received := stream.read(MEGABYTE):
            trimmer.write(received)
        asked.content_length = trimmer.finish()
        environ.update({"wsgi.input": kept, "CONTENT_LENGTH": str(asked.content_length)})


def _text(raw: bytes, place: str) -> str:
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        raise Malformed.about("", "encoding", f"Part of the {place} is not valid UTF-8 text.") from None
    _refuse_nul(text, place)
    return text


def _refuse_nul(text: str, place: str) -> None:
    if "\0" in text:
        raise Malformed.about("", "nul", f"There is a NUL character in the {place}, which cannot be stored.")


class _StorableInteger(IntegerConverter):
    regex = "[0-9]{1,18}"


class _UndecodedParts(MultiPartParser):
    def get_part_charset(self, headers: Headers) -> str:
        return "latin-1"


class _StrictForms(FormDataParser):
    def parse(self, stream: IO[bytes], mimetype: str, content_length: int | None, options: Any = None) -> Any:
        if mimetype == "multipart/form-data":
            return stream, *self._multipart(stream, (options or {}).get("boundary", ""), content_length)
        fields = self._urlencoded(stream) if mimetype == "application/x-www-form-urlencoded" else ()
        return stream, self.cls(fields), self.cls()

    def _urlencoded(self, stream: IO[bytes]) -> list[tuple[str, str]]:
        raw = b""
        while more := stream.read(MEGABYTE):
            raw += more
            if self.max_form_memory_size and len(raw) > self.max_form_memory_size:
                raise RequestEntityTooLarge
        if raw.count(b"&") >= MAX_FORM_FIELDS:
            raise TooLarge.about("", "too_large", f"A form can have at most {MAX_FORM_FIELDS:,} fields.")
        _text(unquote_to_bytes(raw), "form")
        return parse_qsl(_text(raw, "form"), keep_blank_values=True)

    def _multipart(self, stream: IO[bytes], boundary: str, content_length: int | None) -> tuple[Any, Any]:
        parser = _UndecodedParts(
            self.stream_factory, self.max_form_memory_size, self.cls, max_form_parts=MAX_FORM_FIELDS
        )
        try:
            parts, files = parser.parse(stream, boundary.encode("ascii"), content_length)
        except ValueError:
            raise Malformed("The form arrived incomplete or garbled. Send it again.") from None
        fields = [(name, _text(value.encode("latin-1"), "form")) for name, value in parts.items(multi=True)]
        described = (f"{file.filename}{file.content_type}" for _, file in files.items(multi=True))
        _refuse_nul("".join(map(str, (*parts, *files, *described))), "form")
        return self.cls(fields), files


class _StrictRequest(HtmxAwareRequest):
    form_data_parser_class = _StrictForms

    @cached_property
    def authorization(self) -> Authorization | None:
        try:
            return Authorization.from_header(self.headers.get("Authorization"))
        except ValueError:  # Basic credentials that are not ASCII
            return None

    def get_data(self, cache: bool = True, as_text: bool = False, parse_form_data: bool = False) -> Any:
        data = super().get_data(cache, False, parse_form_data)
        if self.content_length is None and len(data) == self.max_content_length:
            raise RequestEntityTooLarge
        return _text(data, "body") if as_text else data
