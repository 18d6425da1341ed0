"""Users, who are the only principals here."""

from flask import Blueprint, Response

from webapp.api.http import actor
from webapp.api.openproject import hal, queries
from webapp.services.access.colleagues import Colleague, get_colleague, list_colleagues
from webapp.services.lookup import spaces_of

blueprint = Blueprint("people", __name__)


@blueprint.get("/users", strict_slashes=False)
@blueprint.get("/principals", strict_slashes=False)
def list_users() -> Response:
    projects = queries.wanted_values("member", beside=queries.OF_ANY_LIST)
    spaces = None if projects is None else [each for each in spaces_of(actor()) if str(each.number) in projects]
    return hal.listed(queries.narrowed(list_colleagues(actor(), spaces), beside=("member",)), _user_json)


@blueprint.get("/users/me")
@blueprint.get("/users/<int:number>")
def get_user(number: int | None = None) -> Response:
    return hal.answer(_user_json(get_colleague(actor(), actor().number or 0 if number is None else number)))


def _user_json(user: Colleague) -> hal.Json:
    facts = {"name": user.name, "login": user.email, "email": user.email}
    status = "locked" if user.removed else "active"
    return hal.resource("User", "users", user.number, user.name, status=status) | facts
