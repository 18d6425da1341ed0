"""Errors as problem details (RFC 9457)."""

import re
from http import HTTPStatus

from flask import Response

from webapp.api.http import json_response
from webapp.errors import FieldkeepError

_NAMES = {
    "spaces": "spaceIds",
    "state": "status",
    "title": "name",
    "key": "name",
    "help": "description",
    "default": "defaultValue",
    "options": "ext.possibleValues",
    **{end + what: f"ext.{end}" for end in ("min", "max") for what in ("", "_length", "_items")},
}
_PATH = re.compile(r"(fields\.[0-9]+\.)?([^.]*)(.*)", re.DOTALL)


def render_error(error: FieldkeepError) -> Response:
    # Seismic answers 400 to conflicts and invalid input alike.
    status = 400 if error.status in (409, 422) else error.status
    errors: dict[str, list[str]] = {}
    for problem in error.problems:
        if problem.path:
            errors.setdefault(_path(problem.path), []).append(problem.message)
    problem_details = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    return json_response(
        problem_details | {"detail": error.message, "errors": errors}, status, "application/problem+json"
    )


def _path(ours: str) -> str:
    """Rewrite a path such as `fields.2.max_length` as `fields[2].ext.max`."""
    theirs = _PATH.sub(lambda step: (step[1] or "") + _NAMES.get(step[2], step[2]) + step[3], ours, count=1)
    return re.sub(r"\.([0-9]+)", r"[\1]", theirs)
