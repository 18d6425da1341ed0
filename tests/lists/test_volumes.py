"""Items on both sides of the real boundary between two volumes of the index."""

import pytest

from tests.servers import ROOT
from webapp.services.lists.referrers import referrers_of
from webapp.services.lists.suggestions import suggest_tags
from webapp.services.work import items
from webapp.services.work.writer import ItemInput
from webapp.store import index, item_numbers
from webapp.store.database import sql, writing
from webapp.store.index import volumes


@pytest.fixture
def spanning(admin, make_worktype):
    """Two items in each volume, oldest first. The later three point to the first."""
    worktype = make_worktype(
        {"key": "serial", "type": "integer", "unique": True},
        {"key": "labels", "type": "tag"},
        {"key": "parent", "type": "reference"},
    )
    with writing():
        item_numbers.take(volumes.ITEMS - 3)
    made = []
    for serial, label in ((3, "pump"), (1, "pipe"), (4, "Pump"), (2, "panel")):
        values = {"serial": serial, "labels": [label], "parent": made[0].id if made else None}
        made.append(items.create_item(admin, worktype.number, ItemInput({"name": label}, values)))
    assert [volumes.offset(each.number) > 0 for each in made] == [False, False, True, True]
    return made


def serials(api, **arguments):
    return [item["values"]["serial"] for item in api.get("items", sort="values.serial", **arguments)["data"]]


def test_every_question_is_asked_of_both(api, admin, spanning):
    first = spanning[0]
    assert serials(api) == [1, 2, 3, 4]
    assert serials(api, filter="values.labels:contains:pump") == [3, 4]
    assert [each.value.lower() for each in suggest_tags(admin, first.worktype, "labels", "p")] == [
        "panel",
        "pipe",
        "pump",
    ]
    [pointing] = referrers_of(admin, first)
    assert (pointing.total, [each.id for each in pointing.newest]) == (3, [each.id for each in spanning[:0:-1]])
    for item, taken in ((first, 2), (spanning[3], 1)):
        refusal = api.patch(f"items/{item.id}", {"values": {"serial": taken}}, expect=422)
        assert [each["code"] for each in refusal["errors"]] == ["unique"]


def test_a_change_stays_in_its_items_volume(api, cli, spanning):
    api.patch(f"items/{spanning[0].id}", {"values": {"serial": 9}})
    api.patch(f"items/{spanning[2].id}", {"values": {"serial": 0}})
    api.delete(f"items/{spanning[3].id}")
    assert serials(api) == [0, 1, 9]
    assert cli("check").output == "No damage found.\n"


def test_entries_in_the_wrong_volume_are_found_and_moved(api, cli, spanning):
    with writing():
        sql(f"UPDATE fk_entry SET slot = {volumes.SLOT}")
    assert "The value index is wrong for 2 items" in cli("check").output
    assert cli("check", "--rebuild").output.endswith("No damage found.\n")
    assert serials(api) == [1, 2, 3, 4]


def test_only_the_index_package_and_the_migrations_name_the_index_tables():
    sources = (ROOT / "webapp").rglob("*.py")
    naming = {each.parent.name for each in sources if any(table in each.read_text() for table in index.TABLES)}
    assert naming == {"index", "migrations"}
