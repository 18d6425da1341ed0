"""The users and divisions that responses point to. A division is a space."""

from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, Response, request

from webapp.api.genesys.addresses import DIVISIONS, USERS
from webapp.api.http import actor, json_response, list_argument, whole_argument
from webapp.errors import Malformed, NotFound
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
    if request.args.get("state") == ("active" if found.removed else "deleted"):
        raise NotFound("There is no such user in this state.")
    names = {"id": found.id, "name": found.name, "email": found.email, "username": found.email}
    return json_response(names | {"state": "deleted" if found.removed else "active", "selfUri": f"{USERS}/{found.id}"})


@blueprint.get("/authorization/divisions")
def divisions() -> Response:
    for token in ("nextPage", "previousPage"):
        if request.args.get(token):
            raise Malformed.about(token, "unsupported", f"Fieldkeep does not serve {token}. Use pageNumber.")
    ids, name = set(map(str.lower, list_argument("id"))), request.args.get("name", "").casefold()
    found = [_division(each) for each in spaces_of(actor()) if name in each.name.casefold()]
    found = [each for each in found if not ids or each["id"] in ids]
    if sort := request.args.get("sortBy"):
        if sort not in ("id", "name"):
            raise Malformed.about("sortBy", "invalid", "Sort divisions by id or name.")
        found.sort(key=lambda each: each[sort].casefold())
    size, number = whole_argument("pageSize", len(found) or 1, 1), whole_argument("pageNumber", 1, 1)
    pages = -(-len(found) // size)
    paging = {"pageSize": size, "pageNumber": number, "pageCount": pages, "total": len(found), "selfUri": DIVISIONS}
    if number < pages:
        paging["nextUri"] = f"{DIVISIONS}?{urlencode(request.args.to_dict(False) | {'pageNumber': [number + 1]}, True)}"
    return json_response({"entities": found[(number - 1) * size :][:size], **paging})


@blueprint.get("/authorization/divisions/home")
def home_division() -> Response:
    return division(space_or_first(actor(), None).id)


@blueprint.get("/authorization/divisions/<division_id>")
def division(division_id: str) -> Response:
    return json_response(_division(pick(spaces_of(actor()), division_id, "division")))


def _division(space: Space) -> dict[str, Any]:
    is_home = space == space_or_first(actor(), None)
    return {"id": space.id, "name": space.name, "homeDivision": is_home, "selfUri": f"{DIVISIONS}/{space.id}"}
