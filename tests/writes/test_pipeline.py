"""A step that is added to the pipeline is in force wherever a write comes from."""

import pytest

from webapp.errors import Problem
from webapp.services.work import pipeline

REFUSAL = "The cost may not be the priority."


@pytest.fixture
def add_step(monkeypatch):
    def refuse_equals(batch, write):
        if write.values.get(write.definition.by_key["cost"].id) == write.values.get("priority"):
            write.refuse([Problem("cost", "equal", REFUSAL, "values.cost")])

    return lambda: monkeypatch.setattr(pipeline, "STEPS", (*pipeline.STEPS, pipeline.Step(refuse_equals)))


@pytest.fixture
def orders(desk):
    return desk({"key": "cost", "type": "integer"})


def test_an_import_gives_up_its_short_cut(orders, load, add_step):
    add_step()
    result = load("Name,Priority,cost\nA,1,2\nB,1,3\nC,4,4\nD,1,2\n", "--skip-invalid")
    assert (result["counts"], REFUSAL in result["said"]) == ((3, 0, 0, 1), True)


def test_a_bulk_edit_an_upgrade_and_a_restore_are_held_to_it(api, visitor, orders, add_step, bulk_form):
    fits, breaks, trashed = orders.add({"cost": 1}, {}, {})
    api.delete(f"items/{trashed['id']}")
    orders.publish(cost={"max": 9})
    add_step()
    assert REFUSAL in visitor.submit(bulk_form(1), "Change 1 item", {"change": "priority", "priority": "1"}).text
    orders.upgrade()
    assert [version for version, _ in orders.read([fits, breaks])] == [2, 1]
    assert REFUSAL in str(api.post(f"items/{trashed['id']}/restore", expect=422))


def test_an_undo_is_held_to_it(api, visitor, orders, add_step, bulk_form):
    orders.add({}, {"cost": 1})
    job = visitor.submit(bulk_form(1, 2), "Change 2 items", {"change": "priority", "priority": "5"})
    add_step()
    assert REFUSAL in visitor.submit(job, "Undo it").text
    assert [each["priority"] for each in api.get("items", sort="number")["data"]] == [5, None]
