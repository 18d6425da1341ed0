import pytest

from webapp.services.background import jobs
from webapp.services.lists import bulk
from webapp.services.lists.search import Search

KIND = {"key": "kind", "type": "enum", "options": ["old", "new"]}
RETIRED = {"options": [{"key": "old", "disabled": True}, "new"]}


@pytest.mark.parametrize(
    ("before", "since", "after"),
    [
        ({}, RETIRED, "new"),
        ({}, {"disabled": True}, "new"),
        ({}, {"readonly": True}, "new"),
        (RETIRED, {}, "old"),
    ],
)
def test_an_undo_gives_no_value_to_a_field_or_option_that_has_been_closed_since(desk, admin, before, since, after):
    orders = desk(KIND, policy="live")
    items = orders.add({"kind": "old"})
    change = bulk.FieldChange(orders.publish(kind=before)["fields"][0]["id"], "new")
    job = bulk.start_editing(admin, Search([orders.worktype["id"]]), [change])
    jobs.run_pending()
    orders.publish(kind=since)
    assert orders.undo({"id": job.id})["result"]["left"] == (after == "new")
    assert orders.read(items) == [(1, {"kind": after})]
