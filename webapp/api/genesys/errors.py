"""Genesys' error envelope, and its codes for the engine's problems."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from uuid import uuid4

from flask import Response

from webapp.api.http import json_response
from webapp.errors import FieldkeepError, Problem

Codes = Mapping[tuple[str, str], tuple[int, str]]
"""Maps the first step of a problem's path and its code to a status and Genesys' code. `ANY` is a wildcard."""

ANY = "*"
MAX_MESSAGES = 5

_BY_STATUS = {
    401: "bad.credentials",
    403: "missing.any.permissions",
    404: "not.found",
    409: "general.conflict",
    413: "request.entity.too.large",
    415: "unsupported.media.type",
    429: "too.many.requests",
    500: "internal.server.error",
    503: "service.unavailable",
}
_BY_KEYWORD = {
    "minLength": "invalid.input.string.value.too.short",
    "maxLength": "invalid.input.string.value.too.long",
    "minimum": "invalid.input.int.value.too.low",
    "maximum": "invalid.input.int.value.too.high",
    "pattern": "invalid.input.invalid.uuid",
}
_COMMON: Codes = {
    (ANY, "type"): (400, "invalid.input.wrong.attribute.type"),
    (ANY, "required"): (400, "invalid.input.empty.value"),
    (ANY, "max_length"): (400, "invalid.input.string.value.too.long"),
    ("name", "duplicate"): (409, "pre.check.name.in.use"),
    ("version", "version"): (404, "version.not.found"),
    **{("", noun): (404, "not.found.error") for noun in ("workbin", "worktype", "status", "item", "trashed")},
}


class Refusal(FieldkeepError):
    """An error in Genesys' own terms. Its problems are the envelope's `details`."""

    def __init__(self, status: int, code: str, message: str, problems: Iterable[Problem] = ()) -> None:
        super().__init__(message, problems)
        self.status = status
        self._code = code

    @property
    def code(self) -> str:
        return self._code


def refusal(error: FieldkeepError, codes: Codes | None = None, names: Mapping[str, str] | None = None) -> Refusal:
    """Translate an error. `names` maps the first step of a problem's path to Genesys' name for it."""
    if isinstance(error, Refusal):
        return error
    problems = [_renamed(problem, names or {}) for problem in error.problems if problem.path]
    status, code = _status_and_code(error, codes or {})
    return Refusal(status, code, message_of(problems) or error.message, problems)


@contextmanager
def translating(codes: Codes, names: Mapping[str, str] | None = None) -> Iterator[None]:
    """Re-raise the engine's errors with Genesys' codes. This works as a decorator too."""
    try:
        yield
    except FieldkeepError as error:
        raise refusal(error, codes, names) from error


def message_of(problems: list[Problem]) -> str:
    """Join the problems into the envelope's message, because Genesys' details have no message of their own."""
    return " ".join(f"{problem.path}: {problem.message}" for problem in problems[:MAX_MESSAGES])


def envelope(error: FieldkeepError) -> dict:
    refused = refusal(error)
    return {
        "message": refused.message,
        "code": refused.code,
        "status": refused.status,
        "contextId": str(uuid4()),
        "details": [{"errorCode": each.code.replace("_", "."), "fieldName": each.path} for each in refused.problems],
        "errors": [],
    }


def render_error(error: FieldkeepError) -> Response:
    body = envelope(error)
    return json_response(body, body["status"])


def _renamed(problem: Problem, names: Mapping[str, str]) -> Problem:
    head, dot, rest = problem.path.partition(".")
    return replace(problem, path=names.get(head, head) + dot + rest)


def _status_and_code(error: FieldkeepError, codes: Codes) -> tuple[int, str]:
    for problem in error.problems[:1]:
        head = problem.path.partition(".")[0]
        for table in (codes, _COMMON):
            for key in ((head, problem.code), (head, ANY), (ANY, problem.code)):
                if key in table:
                    return table[key]
        if code := _BY_KEYWORD.get(problem.details.get("keyword", "")):
            return 400, code
    status = 400 if error.status == 422 else error.status
    return status, _BY_STATUS.get(status, "bad.request")
