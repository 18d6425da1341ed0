"""Taking the values of purged fields out of deliveries, sent or not.

With many deliveries a job does it in steps. Until it ends, `body_of` leaves the values out of what is sent and shown.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from typing import Any

from peewee import fn

from webapp import exactjson
from webapp.phrases import quoted
from webapp.schema.naming import NAME, UNTITLED
from webapp.services.actor import Actor
from webapp.services.background import jobs
from webapp.services.outgoing import queueing
from webapp.store.database import sql, sql_many
from webapp.store.entities import Schema, Worktype
from webapp.store.locks import Lock
from webapp.store.models.jobs import JobRow
from webapp.store.models.webhooks import DeliveryRow

KIND = "purge_deliveries"
AT_ONCE = 200
"""The most deliveries that are rewritten inside the publish itself."""


def fields_purged(actor: Actor, schema: Schema, field_ids: Collection[str], unnamed: Sequence[str] = ()) -> None:
    """Inside the transaction that publishes. `unnamed` has the ids of the worktypes whose items' names go too."""
    queueing.catch_up()
    # A later field may take one of the keys, so later deliveries are left alone.
    last = DeliveryRow.select(fn.MAX(DeliveryRow.number)).scalar() or 0
    purge = {"schema": schema.number, "keys": _keys(schema, field_ids), "last": last, "unnamed": list(unnamed)}
    if len(rows := _next_rows(purge, 0, AT_ONCE + 1)) <= AT_ONCE:
        _rewrite(purge, rows)
    else:
        jobs.enqueue(actor, KIND, f"Delete the removed values of {quoted(schema.name)} from webhook deliveries", purge)


def item_erased(item_id: str) -> None:
    """Deletes an item's deliveries."""
    queueing.catch_up()  # which also empties the events that still hold values
    for number, body in _naming(item_id):
        if exactjson.loads(body).get("data", {}).get("id") == item_id:
            DeliveryRow.delete_by_id(number)


def copies_erased(item_id: str, worktype: Worktype, field_ids: Collection[str]) -> None:
    """Takes these fields, which can include the name, out of the worktype's deliveries in which the id occurs."""
    assert worktype.schema is not None
    purge = {"keys": _keys(worktype.schema, field_ids), "unnamed": [worktype.id] if NAME.id in field_ids else []}
    found = ((number, body, exactjson.loads(body).get("data", {})) for number, body in _naming(item_id))
    _rewrite(purge, [(number, body) for number, body, data in found if data.get("worktype") == worktype.id])


def _naming(item_id: str) -> list[tuple[int, str]]:
    return sql("SELECT number, body FROM fk_delivery WHERE body LIKE ?", [f"%{item_id}%"]).fetchall()


def _keys(schema: Schema, field_ids: Collection[str]) -> list[str]:
    definitions = (revision.definition for revision in schema.revisions.values())
    return sorted({field.key for each in definitions for field in each.listed.values() if field.id in field_ids})


def run_purge(run: jobs.Run) -> None:
    job, more = run.job, True
    while more:
        with run.step(Lock.WEBHOOKS):
            rows = _next_rows(job.parameters, job.cursor or 0, run.batch_size)
            _rewrite(job.parameters, rows)
            if more := bool(rows):
                job.cursor = rows[-1][0]
                job.done = job.total = job.done + len(rows)
            else:
                job.result = {"summary": "The values have been deleted from every delivery."}


def body_of(number: int) -> str | None:
    """A delivery's body, or None if it is gone."""
    # The jobs are read first: one that ends in between has then already rewritten the body.
    purges = [job.parameters for job in JobRow.select().where(JobRow.kind == KIND, JobRow.state.in_(jobs.UNFINISHED))]
    for schema, body in sql("SELECT schema, body FROM fk_delivery WHERE number = ?", [number]).fetchall():
        return reduce(_without, (each for each in purges if each["schema"] == schema and number <= each["last"]), body)
    return None


def _next_rows(purge: Mapping[str, Any], after: int, most: int) -> list[tuple[int, str]]:
    return sql(
        "SELECT number, body FROM fk_delivery WHERE schema = ? AND number > ? AND number <= ? ORDER BY 1 LIMIT ?",
        [purge["schema"], after, purge["last"], most],
    ).fetchall()


def _rewrite(purge: Mapping[str, Any], rows: list[tuple[int, str]]) -> None:
    if bodies := [(_without(body, purge), number) for number, body in rows]:
        sql_many("UPDATE fk_delivery SET body = ? WHERE number = ?", bodies)


def _without(body: str, purge: Mapping[str, Any]) -> str:
    content, keys = exactjson.loads(body), purge["keys"]
    if content["data"].get("worktype") in purge.get("unnamed", ()):
        content["data"]["name"] = UNTITLED
    content["data"]["values"] = {key: value for key, value in content["data"]["values"].items() if key not in keys}
    for table, _, column in (key.partition(".") for key in keys):
        rows = content["data"]["values"].get(table)
        for row in rows if column and isinstance(rows, list) else ():
            if isinstance(row, dict):
                row.pop(column, None)
    return exactjson.dumps(content)
