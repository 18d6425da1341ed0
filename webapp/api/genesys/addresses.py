"""Holds the API's paths, and builds the references by which one resource points to another."""

from typing import Any

ROOT = "/api/v2"
TASKS = f"{ROOT}/taskmanagement"

USERS = f"{ROOT}/users"
DIVISIONS = f"{ROOT}/authorization/divisions"
SCHEMAS = f"{TASKS}/workitems/schemas"
WORKBINS = f"{TASKS}/workbins"
WORKTYPES = f"{TASKS}/worktypes"
WORKITEMS = f"{TASKS}/workitems"


def statuses_of(worktype_id: str) -> str:
    return f"{WORKTYPES}/{worktype_id}/statuses"


def reference(collection: str, id: str | None, name: str | None = None) -> dict[str, Any] | None:
    return set_only({"id": id, "name": name, "selfUri": f"{collection}/{id}"}) if id else None


def set_only(document: dict[str, Any]) -> dict[str, Any]:
    """Drop the nulls. Genesys omits unset attributes, and its SDK fails on a null in an enumeration."""
    return {name: value for name, value in document.items() if value is not None}
