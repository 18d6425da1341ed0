"""Workbins."""

from typing import Any

from webapp.api.http import actor
from webapp.api.v1.routing import ID, MOMENT, TEXT, WHOLE, changes_in, list_of, listed, operation, record
from webapp.schema.shapes import closed
from webapp.services.structure import workbins
from webapp.services.structure.documents import workbin_document

WORKBIN = record(
    "Workbin", id=ID, number=WHOLE, name=TEXT, description=TEXT, space=ID, created_at=MOMENT, updated_at=MOMENT
)
_CHANGES = {"name": TEXT, "description": TEXT}


@operation("GET", "/workbins", returns=list_of(WORKBIN))
def list_workbins() -> Any:
    """List workbins."""
    return listed(map(workbin_document, workbins.list_workbins(actor())))


@operation("POST", "/workbins", body=closed(_CHANGES | {"space": ID}, ("name",)), returns=WORKBIN, status=201)
def create_workbin(body: Any) -> Any:
    """Create a workbin."""
    return workbin_document(workbins.create_workbin(actor(), **body))


@operation("GET", "/workbins/<id>", returns=WORKBIN)
def get_workbin(id: str) -> Any:
    """Read a workbin."""
    return workbin_document(workbins.get_workbin(actor(), id))


@operation("PATCH", "/workbins/<id>", body=closed(_CHANGES), check_body=False, returns=WORKBIN)
def update_workbin(id: str, body: Any) -> Any:
    """Change a workbin."""
    held = workbin_document(workbins.get_workbin(actor(), id))
    return workbin_document(workbins.update_workbin(actor(), id, **changes_in(body, held, closed(_CHANGES))))


@operation("DELETE", "/workbins/<id>", status=204)
def delete_workbin(id: str) -> None:
    """Delete an empty workbin that is no worktype's default."""
    workbins.delete_workbin(actor(), id)
