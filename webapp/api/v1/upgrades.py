"""Upgrading items to a later version."""

from typing import Any

from webapp.api.http import actor
from webapp.api.v1.jobs import AUTOMATE, JOB, job_document
from webapp.api.v1.routing import FLAG, ID, TEXT, WHOLE, array, operation
from webapp.schema.mapping import MAPPING_SHAPE
from webapp.schema.shapes import closed
from webapp.services.changes import upgrades

UPGRADE = {"title": "Upgrade"} | closed(
    {
        "from": WHOLE,
        "to": WHOLE,
        "dry_run": FLAG,
        "automate": AUTOMATE,
        "mapping": MAPPING_SHAPE,
        "worktype": ID,
        "filter": array(TEXT) | {"maxItems": 19},
        "q": TEXT,
        "items": array(ID) | {"maxItems": 500},
    },
    required=("from", "to"),
)


@operation("POST", "/schemas/<id>/upgrades", body=UPGRADE, returns=JOB, status=201)
def upgrade_items(id: str, body: Any) -> Any:
    """Start a job that moves items to a later version.

    It takes every item on the version `from`, unless `worktype`, `filter`, `q` or `items` narrow them. `mapping` is by
    the new field's key: `from` copies another field, `options` replaces old options with new ones, `fill` is for items
    with no value, and `clear_hidden` drops a value that conditions now hide. Where a number's unit changes, `unit` is
    `convert`, `relabel` or a factor; without it, items that hold a value stay. Otherwise values follow their field and
    convert where that is exact. Items that do not fit stay where they are. A dry run only reports.
    """
    scope = upgrades.Scope(body.get("worktype"), body.get("filter", ()), body.get("q", ""), body.get("items"))
    upgrade = upgrades.plan_upgrade(actor(), id, int(body["from"]), int(body["to"]), scope)
    flags = {name: body.get(name, False) for name in ("dry_run", "automate")}
    return job_document(upgrades.start_upgrade(upgrade, body.get("mapping") or {}, **flags))
