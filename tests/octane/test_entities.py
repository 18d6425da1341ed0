import random
from decimal import Decimal

from tests.mangling import refusals
from tests.octane.defects import DEFECTS, WORKSPACE, Octane, faults


def everything(octane, cast):
    return {
        "cost": Decimal("0.10000000000000000001"),
        "severity": octane.node("severity", "Low"),
        "areas": {"data": [octane.node("areas", "High")]},
        "notes": "Some *stress*",
        "found": "2025-03-01T00:00:00.000Z",
        "due": "2025-03-01T10:00:00+01:00",
        "tester": {"type": "workspace_user", "id": cast["member"].number},
        "related": {"data": [{"type": "defect", "id": octane.create(name="First")["id"]}]},
        "tags": ["a"],
    }


def test_an_entity_is_an_item_and_can_be_sent_back_as_it_came(octane, api, cast):
    entity = octane.create(origin="Here", **everything(octane, cast))
    item, first = api.get("items")["data"]

    assert item["due"] == "2025-03-01T09:00:00.000Z"
    assert item["values"] == {
        "origin": "Here",
        "count": 1,
        "cost": Decimal("0.10000000000000000001"),
        "severity": "low",
        "areas": ["high"],
        "notes": "Some *stress*",
        "found": "2025-03-01",
        "tester": cast["member"].id,
        "related": [first["id"]],
        "tags": ["a"],
    }
    assert octane.update(entity, **entity) == entity == api.get(f"{DEFECTS}/{entity['id']}")
    assert api.get(f"{WORKSPACE}/phases/{entity['phase']['id']}")["name"] == "Open"


def test_html_is_kept_as_formatted_text_and_comes_back_sanitised(octane):
    sent = '<html><body><p onclick="x()"><b>Bold</b> 2*3*4<script>x()</script></p></body></html>'

    assert octane.create(notes=sent)["notes"] == "<p><strong>Bold</strong> 2*3*4</p>\n"
    assert faults(octane.create(400, notes="<b>" * 6000)) == {"notes": "max_length"}
    assert faults(octane.create(400, notes="<div>" * 4000)) == {"notes": "type"}


def test_all_faults_come_at_once_under_the_vendors_names(octane):
    entity = octane.create(origin="Here")
    old = octane.node("severity", "Old")

    error = octane.update(entity, 400, origin="There", count=11, owner="me", severity=old, id="99", cots=1, status=1)

    assert error["error_code"] == "platform.modify_non_editable_field"
    assert faults(error) == {
        **{"id": "readonly", "owner": "type", "cots": "unknown", "status": "unknown"},
        **{"origin": "final", "count": "max", "severity": "option_disabled"},
    }


def test_a_batch_saves_what_it_can(octane, api):
    bodies = [{"name": name, "count": 1, "code": code} for name, code in ("Aa", "Ba", "Cc")]

    answer = api.post(DEFECTS, {"data": bodies}, expect=409)
    api.put(DEFECTS, {"data": [{"id": each["id"], "count": 5} for each in answer["data"]]})

    [error] = answer["errors"]
    assert (error["error_code"], error["properties"]["entity_index"]) == ("platform.duplicate_entity_error", 1)
    assert octane.names("defect", "count EQ 5") == ["A", "C"]


def test_a_stale_stamp_conflicts_only_on_the_same_field(octane):
    entity = octane.create()
    octane.update(entity, count=2)

    octane.update(entity, 409, count=3, version_stamp=1)
    assert octane.update(entity, code="A", version_stamp=1, last_modified=entity["last_modified"])["count"] == 2


def test_an_item_on_an_older_version_keeps_its_fields(octane, api, defect):
    old = octane.create(safe=True)
    schema = api.get(f"schemas/{defect.schema.id}")
    api.put(f"schemas/{schema['id']}", schema | {"fields": [f for f in schema["fields"] if f["key"] != "safe"]})

    assert "safe" not in octane.fields()
    assert "safe" not in octane.create()
    assert octane.update(old, safe=False)["safe"] is False
    assert [each["safe"] for each in octane.find("defect", fields="safe")["data"]] == [False, None]


def test_lists_are_filtered_sorted_and_paged(octane):
    low = octane.node("severity", "Low")
    first = octane.create(name="Ant", count=3, severity=low, found="2025-01-01")
    octane.create(name="Bee", count=2, safe=True, related={"data": [first]})
    octane.create(name="Bat*", count=9, tags=["x"])
    for query, names in {
        "count BTW 2...3;!name EQ ^ant^": ["Bee"],
        "name EQ 'B*'": ["Bee", "Bat*"],
        "name EQ 'Bat\\*'||name EQ 'Ant'": ["Ant", "Bat*"],
        "!(count EQ 2||count IN 3,4)": ["Bat*"],
        f"severity EQ {{id EQ {low['id']}}}": ["Ant"],
        "severity EQ {name EQ 'None'}": [],
        "severity EQ {null};safe EQ null": ["Bat*"],
        f"related EQ {{id EQ ^{first['id']}^}}": ["Bee"],
        "found LT ^2025-02-01T00:00:00.000Z^;phase EQ {name EQ 'Open'}": ["Ant"],
        "tags EQ 'x';author EQ {email EQ 'admin@*'}": ["Bat*"],
        f"id GT {first['id']};creation_time GT '2020-01-01T00:00:00Z'": ["Bee", "Bat*"],
    }.items():
        assert octane.names("defect", query) == names, query
    page = octane.find("defect", order_by="-count", limit=1, offset=1, fields="name")
    assert (page["total_count"], page["data"]) == (3, [{"type": "defect", "id": first["id"], "name": "Ant"}])


def test_a_hidden_field_is_like_one_that_does_not_exist(octane, api_as):
    entity, member = octane.create(margin=octane.node("margin", "Secret")), Octane(api_as("member"))

    assert "margin" not in member.update(entity, count=2)
    assert faults(member.update(entity, 400, margin=None)) == {"margin": "unknown"}
    member.find("defect", "margin EQ null", expect=400)
    member.find("defect", order_by="margin", expect=400)
    member.find("defect", fields="margin", expect=400)


def test_a_related_item_that_the_writer_cannot_see_survives_an_edit(octane, api, api_as):
    elsewhere = next(each for each in api.get("spaces")["data"] if each["name"] == "Elsewhere")
    worktype = api.post("worktypes", {"name": "Plan", "space": elsewhere["id"]})
    plan = api.post("items", {"worktype": worktype["id"], "name": "Private"})
    entity, member = octane.create(related={"data": [{"id": plan["number"]}]}), Octane(api_as("member"))

    seen = member.update(entity, count=2)["related"]["data"]
    member.update(entity, related={"data": [*seen, entity]})

    assert seen == [{"type": "work_item", "id": plan["id"]}]
    assert [each["type"] for each in octane.update(entity)["related"]["data"]] == ["plan", "defect"]
    assert faults(member.create(400, related={"data": [{"id": plan["number"]}]})) == {"related": "link"}


def test_malformed_bodies_are_refused_in_the_vendors_format(octane, api, cast):
    body, headers = {"name": "A", "count": 1} | everything(octane, cast), {"Authorization": f"Bearer {api.token}"}
    entity = octane.create()
    stamped = body | {"id": entity["id"], "version_stamp": 1, "author": entity["author"], "type": "defect"}
    for method, address, sent in (
        ("POST", DEFECTS, {"data": [body]}),
        ("PUT", DEFECTS, {"data": [stamped]}),
        ("PUT", f"{DEFECTS}/{entity['id']}", stamped),
        ("POST", "/authentication/sign_in", {"user": "admin@example.com", "password": api.token}),
    ):
        assert all(each.json["error_code"] for each in refusals(api.client, method, address, headers, sent, 25))


def test_no_query_gets_a_server_error(octane):
    octane.create()
    chance = random.Random(1)
    names = [*octane.fields(), "required", "max_length", "list_root", "field_features", "index"]
    values = ["1", "1e999", "-1.5", "null", "true", "''", "'*'", "'a*b'", "^\0^", "'²'", "'٣'", "{null}", "{id EQ 1}"]
    values += ["{id IN null,true,'x'}", "{name GT 'a'}", "1...'b'", "1,null", "'9999-12-31T23:59:59-10:00'", "(", ""]

    def phrase():
        operator = chance.choice(["EQ", "EQ", "EQ", "IN", "LT", "BTW"])
        return f"{chance.choice(['', '', '!'])}{chance.choice(names)} {operator} {chance.choice(values)}"

    statuses = {
        octane.status("GET", f"{WORKSPACE}/{address}", query_string={"query": query})
        for address, times in (("defect", 300), ("list_nodes", 30), ("metadata/fields", 30))
        for query in (chance.choice([";", "||"]).join(phrase() for _ in range(1 + n % 3 // 2)) for n in range(times))
    }
    assert statuses == {200, 400}
