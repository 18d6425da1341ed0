"""ALM Octane's field metadata, and the entities that it describes."""

from flask import Blueprint

from webapp.api.octane import authentication, entities, lookups, metadata
from webapp.api.octane.errors import render_error

__all__ = ["PREFIXES", "blueprint", "render_error"]

PREFIXES = ("/api/shared_spaces", "/authentication/")

_shared_space = Blueprint("shared_space", __name__, url_prefix="/api/shared_spaces/1001")
_shared_space.before_request(authentication.admit)
for _part in (metadata, lookups, entities):
    _shared_space.register_blueprint(_part.blueprint)

blueprint = Blueprint("octane", __name__)
blueprint.register_blueprint(authentication.blueprint)
blueprint.register_blueprint(_shared_space)
