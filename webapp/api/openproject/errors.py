"""OpenProject's Error object."""

from collections.abc import Sequence

from flask import Response

from webapp.api.openproject import hal
from webapp.errors import FieldkeepError, Problem
from webapp.phrases import plural

_BY_STATUS = {
    401: "Unauthenticated",
    403: "MissingPermission",
    404: "NotFound",
    405: "NotFound",
    409: "UpdateConflict",
    415: "TypeNotSupported",
    429: "TooManyRequests",
}
_BY_CODE = {
    **dict.fromkeys(("readonly", "final", "forbidden", "disabled"), "PropertyIsReadOnly"),
    **dict.fromkeys(("type", "format"), "PropertyFormatError"),
    "option_disabled": "PropertyValueNotAvailableAnymore",
    "resource": "ResourceTypeMismatch",
}


def render_error(error: FieldkeepError) -> Response:
    if error.status == 422 and error.problems:
        return hal.answer(faults_json(error.problems), 422)
    # A 400 that names no argument is about the body.
    of_request = "InvalidQuery" if any(each.field for each in error.problems) else "InvalidRequestBody"
    name = _BY_STATUS.get(error.status, of_request if error.status < 500 else "InternalServerError")
    response = hal.answer(_error(name, error.message), error.status)
    if error.status == 401:
        response.headers["WWW-Authenticate"] = 'Basic realm="Fieldkeep"'
    return response


def faults_json(problems: Sequence[Problem]) -> hal.Json:
    """Each problem's `field` is the name of a property."""
    errors = [
        _error(_BY_CODE.get(each.code, "PropertyConstraintViolation"), each.message)
        | {"_embedded": {"details": {"attribute": each.field}}}
        for each in problems
    ]
    if len(errors) == 1:
        return errors[0]
    summary = plural(len(errors), "{n} thing needs correcting.", "{n} things need correcting.")
    return _error("MultipleErrors", summary) | {"_embedded": {"errors": errors}}


def _error(name: str, message: str) -> hal.Json:
    return {"_type": "Error", "errorIdentifier": f"urn:openproject-org:api:v3:errors:{name}", "message": message}
