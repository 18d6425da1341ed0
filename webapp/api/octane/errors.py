"""Errors in Octane's envelope."""

from typing import Any
from uuid import uuid4

from flask import Response

from webapp.api import http
from webapp.api.octane.names import field_name
from webapp.errors import FieldkeepError, Invalid, Problem

_CODES = {
    "unique": "platform.duplicate_entity_error",
    **dict.fromkeys(("readonly", "final", "disabled", "forbidden"), "platform.modify_non_editable_field"),
}


def render_error(error: FieldkeepError) -> Response:
    return http.json_response(envelope(error), status_of(error))


def status_of(error: FieldkeepError) -> int:
    return 400 if isinstance(error, Invalid) else error.status


def envelope(error: FieldkeepError) -> dict[str, Any]:
    """Octane has a single description, so it joins all problems. `properties` lists them one by one."""
    problems = [{"field_name": _name(each), "code": each.code, "message": each.message} for each in error.problems]
    named = [each for each in problems if each["field_name"]]
    description = " ".join(f"{each['field_name']}: {each['message']}" for each in named) or error.message
    return {
        "error_code": _CODES.get(error.code, "platform.general_error"),
        "correlation_id": uuid4().hex,
        "description": description,
        "description_translated": description,
        "properties": {"field_name": named[0]["field_name"], "problems": named} if named else None,
        "business_error": isinstance(error, Invalid),
    }


def _name(problem: Problem) -> str:
    """Return Octane's name for a problem's field. A problem raised by this API is marked as already having it."""
    return problem.field if problem.path.startswith("octane.") else field_name(problem.path)
