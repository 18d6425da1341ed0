"""Handles the query arguments that every route takes: `eprops`, `timestamps` and `select`."""

import base64
import re
import zlib
from typing import Any

from flask import request
from werkzeug.datastructures import ImmutableMultiDict

from webapp import exactjson
from webapp.api import http
from webapp.errors import Malformed

MAX_UNPACKED_BYTES = 100_000

_NOW = "PT0S"
_WITH_BASELINES = re.compile(r"/work_packages(?P<id>/[0-9]+)?/?$")


def prepare() -> None:
    """Put the arguments that `eprops` packs in its place, and refuse a request for the past."""
    if packed := request.args.get("eprops"):
        others = {name: values for name, values in request.args.lists() if name != "eprops"}
        request.args = ImmutableMultiDict(others | {name: [text] for name, text in _unpacked(packed).items()})
    if _asks_for_the_past():
        raise Malformed.about("timestamps", "unsupported", f"Baselines are not served. Send {_NOW}, or no timestamps.")


def _asks_for_the_past() -> bool:
    """A list holds what matched at any of the timestamps, and a work package is as it was at the last of them."""
    is_past = [each not in (_NOW, "P0D") for each in http.list_argument("timestamps")]
    if request.method != "GET" or not (route := _WITH_BASELINES.search(request.path)):
        return False
    return any(is_past[-1:] if route["id"] else is_past)


def selected(collection: dict[str, Any]) -> dict[str, Any]:
    """Keep the properties and links that `select` names, such as `total,elements/subject,self`."""
    if not (paths := http.list_argument("select")):
        return collection
    of_elements = {path.removeprefix("elements/") for path in paths if path.startswith("elements/")}
    if any("/" in name for name in of_elements):
        raise Malformed.about("select", "unsupported", "Select an element's own properties, like elements/subject.")
    document = _only(collection, set(paths))
    if of_elements:
        document["_embedded"] = {"elements": [_only(each, of_elements) for each in collection["_embedded"]["elements"]]}
    elif "elements" in paths:
        document["_embedded"] = collection["_embedded"]
    return document


def _only(resource: dict[str, Any], names: set[str]) -> dict[str, Any]:
    if "*" in names:
        return dict(resource)
    links = {name: link for name, link in resource["_links"].items() if name in names}
    return {name: value for name, value in resource.items() if name in names} | ({"_links": links} if links else {})


def _unpacked(packed: str) -> dict[str, str]:
    inflater = zlib.decompressobj()
    try:
        # A plus that the client did not escape arrives as a space.
        content = inflater.decompress(base64.b64decode(packed.replace(" ", "+")), MAX_UNPACKED_BYTES)
        sent = exactjson.parse(content) if inflater.eof else None
    except (ValueError, zlib.error, Malformed):
        sent = None
    if not isinstance(sent, dict):
        message = f"eprops must be a JSON object of at most {MAX_UNPACKED_BYTES:,} bytes, in zlib and then Base64."
        raise Malformed.about("eprops", "invalid", message)
    given = {name: value for name, value in sent.items() if value is not None}
    return {name: value if isinstance(value, str) else exactjson.dumps(value) for name, value in given.items()}
