import errno

import pytest

from webapp.schema.values import Typed
from webapp.services.background import jobs
from webapp.services.work.items import find_record
from webapp.services.work.writer import ItemInput, Writer
from webapp.store import records
from webapp.store.catalog import catalog
from webapp.store.database import writing
from webapp.store.models.jobs import JobRow


class Killed(BaseException):
    pass


@pytest.fixture
def waiting(desk, two_at_a_time):
    """An upgrade of five items, which takes three steps."""
    orders = desk({"key": "cost", "type": "text"})
    items = orders.add(*({"cost": str(n)} for n in range(5)))
    orders.publish(cost={"type": "integer"})
    return orders, items, orders.start_upgrade()


def fail_second_save(monkeypatch, error):
    save, calls = records.save, []

    def failing(*arguments):
        calls.append(save(*arguments))
        if len(calls) == 2:
            raise error
        return calls[-1]

    monkeypatch.setattr(records, "save", failing)


@pytest.mark.parametrize("error", [Killed(), OSError(errno.ENOSPC, "No space left on device")])
def test_after_a_kill_or_an_outage_a_job_goes_on_and_does_nothing_twice(waiting, api, monkeypatch, error):
    orders, items, job = waiting
    fail_second_save(monkeypatch, error)
    with pytest.raises(type(error)):
        jobs.run_pending()
    assert [api.get(f"jobs/{job['id']}")[name] for name in ("state", "done")] == ["running", 2]
    JobRow.update(lease_ends=0).execute()
    assert orders.finish(job)["result"]["moved"] == 5
    assert [api.get(f"items/{item['id']}")["revision"] for item in items] == [2] * 5


def test_a_fault_fails_the_job_and_what_it_did_can_be_undone(waiting, api, monkeypatch):
    orders, _, job = waiting
    fail_second_save(monkeypatch, KeyError("a bug"))
    jobs.run_pending()
    assert api.get(f"jobs/{job['id']}")["state"] == "failed"
    assert orders.undo(job)["result"]["undone"] == 2


def test_a_job_that_keeps_killing_its_process_is_given_up(waiting, api):
    JobRow.update(tries=jobs.MOST_TRIES).execute()
    jobs.run_pending()
    assert "interrupted" in api.get(f"jobs/{waiting[2]['id']}")["error"]


def test_cancel_stops_it_after_the_step_in_hand(waiting, api):
    orders, items, job = waiting
    api.post(f"jobs/{job['id']}/undo", expect=409)
    jobs.run_pending(on_step=lambda row: row.done and api.post(f"jobs/{job['id']}/cancel"))
    assert api.get(f"jobs/{job['id']}")["state"] == "cancelled"
    assert [version for version, _ in orders.read(items)] == [2, 2, 1, 1, 1]


def test_jobs_and_the_items_that_they_left_come_in_pages(waiting, api):
    orders, items, job = waiting
    orders.finish(job)
    orders.publish(cost={"min": 3})
    later = orders.upgrade(2, 3)
    first = api.get("jobs", limit=1)
    assert [first["data"][0]["id"], api.get("jobs", after=first["next"])["data"][0]["id"]] == [later["id"], job["id"]]
    page = api.get(f"jobs/{later['id']}/items", limit=2)
    rest = api.get(f"jobs/{later['id']}/items", after=page["next"])
    assert [each["id"] for each in page["data"] + rest["data"]] == [item["id"] for item in items[:3]]
    assert api.get("items", filter=f"left:eq:{later['id']}.min.cost")["total"] == 3


def finished_job(admin, worktype, *writes):
    """Each write takes a `Writer` and gives an edit."""
    job = jobs.enqueue(admin, "made_up", "Some writes", {})
    JobRow.set_by_id(job.number, {"state": "succeeded"})
    with writing():
        writer = Writer(admin, catalog().worktypes[worktype["number"]])
        saved = [writer.save([write(writer)], job=job.number)[0] for write in writes]
    return {"id": job.id}, saved


def test_any_jobs_creations_edits_and_trashings_are_undone(desk, api, admin):
    orders = desk({"key": "code", "type": "text", "unique": True})
    items = orders.add({"code": "a"}, {"code": "b"}, {"code": "c"}, {"code": "d"})
    before = orders.read(items)

    def setting(at, code):
        sent = ItemInput({"status": Typed("Closed")}, {"code": code})
        return lambda writer: writer.update(find_record(admin, items[at]["id"])[1], sent)

    job, saved = finished_job(
        admin,
        orders.worktype,
        setting(2, "y"),
        setting(2, "z"),
        setting(1, "c"),
        setting(0, "b"),
        lambda writer: writer.trash(find_record(admin, items[3]["id"])[1]),
        lambda writer: writer.create(ItemInput({"name": "New"}, {"code": "a"})),
    )
    assert orders.undo(job)["result"] == {"undone": 5, "left": 0}
    assert orders.read(items) == before
    assert api.get(f"items/{items[0]['id']}")["status"] == items[0]["status"]
    api.get(f"items/{saved[-1].id}", expect=404)
