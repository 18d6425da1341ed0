"""The users and divisions that responses point to. A division is a space."""

from typing import Any

from flask import Blueprint, Response

from webapp.api.genesys.addresses import DIVISIONS, USERS
from webapp.api.http import actor, json_response
from webapp.services.access.colleagues import get_colleague
from webapp.services.lookup import pick, space_or_first, spaces_of
from webapp.store.entities import Space

blueprint = Blueprint("organization", __name__)


@blueprint.get("/users/me")
def me() -> Response:
    return user(actor().id or "")


@blueprint.get("/users/<user_id>")
def user(user_id: str) -> Response:
    found = get_colleague(actor(), user_id)
    names = {"id": found.id, "name": found.name, "email": found.email, "username": found.email}
    return json_response(names | {"state": "deleted" if found.removed else "active", "selfUri": f"{USERS}/{found.id}"})


@blueprint.get("/authorization/divisions")
def divisions() -> Response:
    found = list(map(_division, spaces_of(actor())))
    paging = {"pageSize": len(found), "pageNumber": 1, "pageCount": 1, "total": len(found)}
    return json_response({"entities": found, **paging, "selfUri": DIVISIONS})


@blueprint.get("/authorization/divisions/home")
def home_division() -> Response:
    return division(space_or_first(actor(), None).id)


@blueprint.get("/authorization/divisions/<division_id>")
def division(division_id: str) -> Response:
    return json_response(_division(pick(spaces_of(actor()), division_id, "division")))


def _division(space: Space) -> dict[str, Any]:
    is_home = space == space_or_first(actor(), None)
    return {"id": space.id, "name": space.name, "homeDivision": is_home, "selfUri": f"{DIVISIONS}/{space.id}"}
