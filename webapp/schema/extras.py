"""What only one vendor's API cares about, kept under that vendor's name in a thing's `extras`."""

from collections.abc import Mapping
from typing import Any


def extras_for(vendor: str, extras: Mapping[str, Any]) -> dict[str, Any]:
    """The native API and schema files can put anything there, so what is not an object counts as nothing."""
    own = extras.get(vendor)
    return own if isinstance(own, dict) else {}


def with_extras(vendor: str, extras: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """With the vendor's part replaced. An empty part is left out, so that it does not show as a change."""
    others = {name: value for name, value in extras.items() if name != vendor}
    return others | {vendor: dict(own)} if own else others
