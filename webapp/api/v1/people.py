"""Spaces and users, whose ids other operations take."""

from typing import Any

from webapp.api.http import actor
from webapp.api.v1.routing import ID, TEXT, WHOLE, list_of, listed, operation, record
from webapp.services.lookup import spaces_of

USER = record("User", id=ID, number=WHOLE, name=TEXT, email=TEXT)
SPACE = record("Space", id=ID, number=WHOLE, name=TEXT, role=TEXT)


@operation("GET", "/me", returns=USER)
def get_me() -> Any:
    """Read the user whose token this is."""
    return {name: getattr(actor(), name) for name in USER["properties"]}


@operation("GET", "/spaces", returns=list_of(SPACE))
def list_spaces() -> Any:
    """List your spaces, with your role in each."""
    return listed(vars(space) | {"role": actor().role_in(space)} for space in spaces_of(actor()))
