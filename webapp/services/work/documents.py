"""An item as JSON, in the form that the API, exports and webhooks share."""

from typing import Any

from webapp.services.work.item_view import Item


def item_document(item: Item) -> dict[str, Any]:
    return _document(item, item.failures)


def listed_document(item: Item) -> dict[str, Any]:
    return _document(item, item.listed_failures)


def _document(item: Item, failures: dict[str, str]) -> dict[str, Any]:
    schema = item.worktype.schema
    return {
        "id": item.id,
        "number": item.number,
        "worktype": item.worktype.id,
        "schema": schema.id if schema and item.version else None,
        "version": item.version,
        "revision": item.revision,
        **item.builtins,
        "values": item.json_values,
        **({"calculation_errors": failures} if failures else {}),
        "extras": item.extras,
        "created_at": item.created_at,
        "created_by": item.created_by,
        "updated_at": item.updated_at,
        "status_since": item.status_since,
        "closed_at": item.closed_at,
    }
