"""FieldAware's custom field declarations, and the entities that hold their values."""

from flask import Blueprint, Response

from webapp.api import http
from webapp.api.fieldaware import declarations, entities
from webapp.errors import FieldkeepError
from webapp.schema.paths import Path

PREFIXES = (declarations.ROOT, *(f"/{word}/" for word in entities.CLASSES))

_ERROR_NAMES = {
    401: "AuthenticationError",
    403: "AuthorizationError",
    404: "NotFoundError",
    409: "ConflictError",
    422: "APIValidationError",
}
_MAX_MESSAGES = 5

blueprint = Blueprint("fieldaware", __name__)
blueprint.register_blueprint(declarations.blueprint)
blueprint.register_blueprint(entities.blueprint)


@blueprint.before_request
def _admit() -> None:
    http.sign_in(http.header_token("Token"))


def render_error(error: FieldkeepError) -> Response:
    """FieldAware's envelope has a single message, so the problems are joined, each with its custom field's key."""
    messages = [
        f"customFields.{each.field}: {each.message}" if Path(each.path).is_custom else each.message
        for each in error.problems[:_MAX_MESSAGES]
    ]
    name = _ERROR_NAMES.get(error.status, "BadRequest" if error.status < 500 else "ServerError")
    return http.json_response({"error": {"message": " ".join(messages) or error.message, "name": name}}, error.status)
