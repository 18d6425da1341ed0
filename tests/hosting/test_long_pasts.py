"""An item with many comments or edits can be read a page at a time."""

from webapp.services.work import snapshots


def test_comments_are_read_in_pages_from_the_latest(api, make_worktype):
    item = api.post("items", {"worktype": make_worktype().id, "name": "Pump"})
    path = f"items/{item['id']}/comments"
    said = [api.post(path, {"text": text}) for text in "abcde"]
    assert api.get(path)["data"] == said
    assert api.get(path, last=2)["data"] == said[3:]
    assert api.get(path, last=2, before=said[3]["id"])["data"] == said[1:3]
    api.get(path, before=item["id"], expect=404)


def test_a_page_of_genesys_versions_reads_only_its_part_of_history(api, make_worktype, monkeypatch):
    item = api.post("items", {"worktype": make_worktype(policy="strict").id, "name": "1"})
    states = [item]
    for version in range(2, 13):
        moved = {4: {"status": "Closed"}, 7: {"status": item["status"]}}.get(version, {})
        states.append(api.patch(f"items/{item['id']}", {"name": str(version), **moved}))
    reads, user_ids = [], snapshots.user_ids
    monkeypatch.setattr(snapshots, "_WRITES_AT_ONCE", 3)
    monkeypatch.setattr(snapshots, "user_ids", lambda numbers: reads.append(1) or user_ids(numbers))
    path = f"/api/v2/taskmanagement/workitems/{item['id']}"

    assert [each["name"] for each in api.get(f"{path}/versions", pageSize=2)["entities"]] == ["12", "11"]
    assert [each["version"] for each in api.get(f"{path}/history", pageSize=2)["entities"]] == [12, 11]
    assert len(reads) == 2
    since = [each["dateStatusChanged"] for each in api.get(f"{path}/versions")["entities"]]
    assert since[::-1] == [state["status_since"] for state in states]
    assert [each["version"] for each in api.get(f"{path}/history", fields="statusId")["entities"]] == [7, 4, 1]
