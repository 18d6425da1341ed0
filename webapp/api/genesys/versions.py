"""The versions and the history of a workbin, a worktype or a workitem."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

from flask import Blueprint, Response

from webapp.api.genesys.addresses import USERS, reference, set_only
from webapp.api.genesys.attributes import Attributes
from webapp.api.genesys.errors import Refusal
from webapp.api.genesys.paging import requested_page
from webapp.api.http import json_response, list_argument
from webapp.phrases import quoted

_T = TypeVar("_T")
_NEVER_CHANGES = ("id", "dateCreated")


def add_version_routes(
    blueprint: Blueprint,
    collection: str,
    states_of: Callable[[str], Sequence[_T]],
    attributes_of: Callable[[_T], Attributes],
    json_of: Callable[[_T], dict[str, Any]],
) -> None:
    """`states_of` gives an entity as it stood after each change, oldest first."""

    @blueprint.get(f"{collection}/<entity_id>/versions")
    def versions(entity_id: str) -> Response:
        states = states_of(entity_id)
        numbers, links = requested_page((number, number) for number in range(1, len(states) + 1))
        return json_response({"entities": [json_of(states[n - 1]) | {"version": n} for n in numbers], **links})

    @blueprint.get(f"{collection}/<entity_id>/versions/<name>")
    def version(entity_id: str, name: str) -> Response:
        states = states_of(entity_id)
        number = version_named(name, len(states))
        return json_response(json_of(states[number - 1]) | {"version": number})

    @blueprint.get(f"{collection}/<entity_id>/history")
    def history(entity_id: str) -> Response:
        states, wanted = states_of(entity_id), set(list_argument("fields"))
        attributes_at = cache(lambda number: attributes_of(states[number - 1]) if number else {})

        def change(number: int) -> dict[str, Any]:
            return _change(number, attributes_at(number - 1), attributes_at(number))

        every = range(1, len(states) + 1)
        numbers, links = requested_page((n, n) for n in every if not wanted or wanted & set(change(n)["delta"]))
        return json_response({"entities": list(map(change, numbers)), **links})


def version_named(name: str, latest: int) -> int:
    if name not in map(str, range(1, latest + 1)):
        raise Refusal(404, "version.not.found", f"There is no version {quoted(name)}. The latest is {latest}.")
    return int(name)


def _change(version: int, before: Attributes, after: Attributes) -> dict[str, Any]:
    delta = {
        name: set_only({"oldValue": before.get(name), "newValue": after.get(name)})
        for name in after | before
        if before.get(name) != after.get(name) and name not in _NEVER_CHANGES
    }
    return set_only({"version": version, "modifiedBy": reference(USERS, after.get("modifiedBy")), "delta": delta})
