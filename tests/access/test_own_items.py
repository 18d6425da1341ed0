"""Every route, as someone who sees only their own items. Other people's items change none of the answers."""

import re
from io import BytesIO

from tests.access.furnished import furnish
from tests.access.test_every_route import Line, Walker, read_lines
from webapp.services.work import files

MARKER = "Foxglove"
"""In the name, the values, the comments and the files of other people's items."""

_VOLATILE = re.compile(
    r'(name="(?:csrf[_-]token|once)"[^>]* (?:value|content)=)"[^"]*"|[0-9a-f-]{32,36}|\d\d:\d\d:\d\d[.\d]*'
)
_ASKS = ("/query", "/preview", "/0/items")
"""The endings of the addresses at which a POST only asks."""
_MORE = (
    "/items?q=foxg",
    "/items?filter=assignee:empty:",
    "/worktypes/{key}?group=status",
    "/worktypes/{key}/chart?by=values.tags",
    "/worktypes/{key}/chart?by=created_by",
    "/worktypes/{key}/board?by=assignee",
    "/worktypes/{key}/export?format=json",
    "/suggestions/items?q=foxg",
    "/suggestions/tags/{key}/tags",
    "/api/v1/item-groups?worktype={worktype_id}&by=values.tags",
    "/api/v1/item-groups?worktype={worktype_id}&by=priority&sum=priority",
    "/api/v1/items?sort=name&limit=1",
    "/api/v3/work_packages?groupBy=status",
    "/items/{own}",
)


def add_others(admin, api, names, own):
    for worktype in api.get("worktypes")["data"]:
        for status in worktype["statuses"]:
            item = {"worktype": worktype["id"], "name": MARKER, "status": status["id"], "priority": 3}
            if worktype["id"] == names["worktype_id"]:
                photo = files.upload(admin, f"{MARKER}.txt", BytesIO(MARKER.encode()))
                item["values"] = {"tags": [MARKER], "photos": [photo.id]}
            made = api.post("items", item | {"due": own["created_at"]})
            api.post(f"items/{made['id']}/comments", {"text": MARKER})
        api.delete(f"items/{made['id']}")


def test_other_peoples_items_are_in_no_answer_count_or_error(app, cast, api, api_as, visit_as, clock):
    names = furnish(cast, api, visit_as("admin"))
    walker, designer = Walker(visit_as("designer"), api_as("designer").token), api_as("designer")
    for each in api.get("items")["data"]:
        api.patch(f"items/{each['id']}", {"name": MARKER})
    for worktype in api.get("worktypes")["data"]:
        api.patch(f"worktypes/{worktype['id']}", {"own_items": {"roles": ["designer"]}})
    own = designer.post("items", {"worktype": names["worktype_id"], "name": "Mine", "values": {"tags": ["mine"]}})
    designer.post("items", {"worktype": names["claims_id"], "name": "Mine too"})
    lines = [line for line in read_lines(names) if line.kind != "public"]
    lines += [Line("anyone", "GET", each.format(own=own["number"], **names)) for each in _MORE]
    asking = [line for line in lines if line.method == "GET" or line.address.endswith(_ASKS)]

    def answers(walked):
        sent = ((line, *walker.send(app, line)) for line in walked)
        return {line: (answer.status_code, _VOLATILE.sub(r"\1", text)) for line, answer, text in sent}

    clock.stop()  # Or “just now” could become “1 minute ago” between the two walks.
    before = answers(asking)
    add_others(cast["admin"], api, names, own)
    after = answers(lines)

    faults = [f"{line} has changed" for line in asking if before[line] != after[line]]
    faults += [
        f"{line} shows the marker" for line, (_, text) in after.items() if MARKER in re.sub("</?mark>", "", text)
    ]
    faults += [f"{line} fails" for line, (status, _) in after.items() if status >= 500]
    others = [names[each] for each in ("item_id", "trashed_id", "claim_id", "entity_id", "file_id")]
    of_one_item = re.compile("|".join([*others, rf"/(items|work_packages|1/{names['key']})/\d+\b"]))
    faults += [
        f"{line} got {status}"
        for line, (status, _) in after.items()
        if of_one_item.search(line.address) and line.address != f"/items/{own['number']}" and status != 404
    ]
    assert not faults, "\n".join(faults)
    assert all("Mine" in after[line][1] for line in lines if line.method == "GET" and line.address == "/items")
