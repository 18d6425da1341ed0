"""No write of many items checks a value against an object's schema while it holds the write lock."""

import io

import pytest

from webapp.fields import guarded_schema, verdicts
from webapp.services.background import jobs
from webapp.services.imports import drafts, running
from webapp.services.lists import bulk, quick_edits
from webapp.services.lists.search import Search
from webapp.services.work.writer import Writer
from webapp.store.database import db


@pytest.fixture
def log(make_worktype):
    return make_worktype({"key": "size", "title": "Size", "type": "object", "schema": {"maximum": 100}})


@pytest.fixture
def checks_in_lock(monkeypatch):
    """For each check, whether it ran in a write. The cache holds one verdict, as if the job were very large."""
    in_lock, check = [], guarded_schema._value_fault
    monkeypatch.setattr(verdicts, "REMEMBERED", 1)
    monkeypatch.setattr(verdicts, "_verdicts", type(verdicts._verdicts)())
    monkeypatch.setattr(guarded_schema, "_value_fault", lambda *a: in_lock.append(db.in_transaction()) or check(*a))
    return in_lock


def create(api, log, sizes, **options):
    items = [{"worktype": log.id, "name": "Entry", "values": {"size": size}} for size in sizes]
    return api.post("items/batch", {"items": items}, **options)


def result_of(api, job_id):
    jobs.run_pending()
    job = api.get(f"jobs/{job_id}")
    assert job["state"] == "succeeded", job
    return job["result"]


def test_a_batch_starts_again_once_and_not_for_each_item(api, log, checks_in_lock, monkeypatch):
    prepared, prepare = [], Writer.create
    monkeypatch.setattr(Writer, "create", lambda *given: prepared.append(1) or prepare(*given))
    assert [item["number"] for item in create(api, log, range(20))["data"]] == list(range(1, 21))
    assert (len(prepared), checks_in_lock) == (40, [False] * 20)
    assert [each["path"] for each in create(api, log, [30, 101], expect=422)["errors"]] == ["items.1.values.size"]


def test_an_import_numbers_its_items_without_gaps(api, admin, log, checks_in_lock):
    rows = io.BytesIO(b"Name,Size\nA,1\nB,2\nC,101\nD,4\n")
    draft = drafts.upload(admin, "sizes.csv", rows, drafts.Options(log.number))
    running.begin_reading(admin, draft.id)
    result = result_of(api, running.start(admin, draft.id, skip_invalid=True, just_checked=True).id)
    assert (result["created"], result["rejected"]) == (3, 1)
    saved = api.get("items", sort="number")["data"]
    assert [(item["number"], item["values"]["size"]) for item in saved] == [(1, 1), (2, 2), (3, 4)]
    assert set(checks_in_lock) == {False}


def test_a_bulk_edit_and_its_undo_count_each_item_once(api, admin, log, checks_in_lock):
    create(api, log, range(3))
    [size] = log.definition(log.version).fields
    for value, counts in [(101, (0, 3)), (50, (3, 0))]:
        job = bulk.start_editing(admin, Search([log.number]), [bulk.FieldChange(size.id, value)])
        result = result_of(api, job.id)
        assert (result["changed"], result["left"]) == counts
    assert result_of(api, api.post(f"jobs/{job.id}/undo", {})["id"])["undone"] == 3
    assert not any(checks_in_lock)


def test_an_upgrade_leaves_the_items_that_turn_out_not_to_fit(api, log, checks_in_lock):
    create(api, log, range(5))
    schema = api.get(path := f"schemas/{log.schema.id}")
    api.put(path, schema | {"fields": [schema["fields"][0] | {"schema": {"maximum": 2}}]})
    checks_in_lock.clear()
    result = result_of(api, api.post(f"{path}/upgrades", {"from": 1, "to": 2})["id"])
    assert (result["moved"], result["left"], checks_in_lock) == (3, 2, [False] * 5)


def test_taking_back_one_edit(api, admin, log, checks_in_lock):
    [item] = create(api, log, [1])["data"]
    api.patch(f"items/{item['id']}", {"values": {"size": 2}})
    assert quick_edits.undo_edit(admin, item["number"], 2).values == {"size": 1}
    assert not any(checks_in_lock)
