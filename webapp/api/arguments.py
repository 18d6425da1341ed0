"""Lists in an address."""

from flask import request


def list_argument(name: str) -> list[str]:
    """Some clients join a list with commas, and others repeat the name."""
    return [word for given in request.args.getlist(name) for word in map(str.strip, given.split(",")) if word]
