"""A renamed or merged key goes on working for whoever sends it."""

import pytest

KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit", "install"]}
ZONE = {"key": "zone", "title": "Zone", "type": "text"}


def found(orders, *filters, **more):
    query = {"worktype": orders.worktype["id"], "filter": filters, **more}
    return [each["values"] for each in orders.api.get("items", **query)["data"]]


def aliases(orders):
    return {field["key"]: field.get("aliases") for field in orders.schema["fields"]}


def said(orders, body):
    return [each["message"] for each in orders.api.post(f"schemas/{orders.id}/preview", body)["changes"]]


@pytest.mark.parametrize("policy", ["versioned", "live"])
def test_a_renamed_key_is_accepted_and_answered_with_the_new_one(desk, policy):
    orders = desk(ZONE, policy=policy)
    [old] = orders.add({"zone": "N"})
    orders.publish(zone={"key": "area"})
    orders.publish(area={"key": "region"})
    assert aliases(orders) == {"region": ["area", "zone"]}
    assert orders.add({"zone": "S", "region": "S"})[0]["values"] == {"region": "S"}
    assert list(orders.api.patch(f"items/{old['id']}", {"values": {"area": "W"}})["values"].values()) == ["W"]
    for key in ("zone", "area", "region"):
        rows = found(orders, f'values.{key}:in:["S","W"]', sort=f"values.{key}")
        assert [value for row in rows for value in row.values()] == ["S", "W"]
    view = {"worktype": orders.worktype["id"], "name": "South", "arguments": {"filter": ["values.zone:eq:S"]}}
    assert orders.api.post("views", view)["arguments"] == {"filter": ["values.region:eq:S"]}
    both = {"worktype": orders.worktype["id"], "name": "Pump", "values": {"zone": "S", "region": "N"}}
    assert "alias_conflict" in str(orders.api.post("items", both, expect=422))


def test_aliases_are_kept_unless_removed_and_give_way_to_a_key(desk):
    orders = desk(ZONE)
    orders.publish(zone={"key": "area"})
    silent = orders.schema
    del silent["fields"][0]["aliases"]
    assert said(orders, silent) == []
    for body in (orders.schema, silent):
        assert "The key “zone” now means “Other”, not “Zone”." in said(
            orders, body | {"fields": [*body["fields"], ZONE | {"title": "Other"}]}
        )
    orders.publish(expect=422, other={"type": "text", "aliases": ["area"]})
    orders.publish(area={"aliases": []})
    body = {"worktype": orders.worktype["id"], "name": "Pump", "values": {"zone": "S"}}
    assert "There is no field" in str(orders.api.post("items", body, expect=422))


def test_the_alias_of_a_hidden_field_is_unknown(desk, api_as):
    orders = desk(ZONE | {"visible_to": ["admin"], "aliases": ["area"]})
    body = {"worktype": orders.worktype["id"], "name": "Pump", "values": {"area": "S"}}
    assert "There is no field “area”" in str(api_as("member").post("items", body, expect=422))


def test_a_column_keeps_its_former_key(desk):
    orders = desk(ZONE, {"key": "lines", "type": "table", "columns": [ZONE]}, policy="live")
    [column] = orders.schema["fields"][1]["columns"]
    orders.publish(lines={"key": "rows", "columns": [column | {"key": "area"}]})
    orders.add({"lines": [{"zone": "N"}]})
    assert [each["rows"][0]["area"] for each in found(orders, "values.lines.zone:eq:N")] == ["N"]


def test_a_merged_option_is_accepted_and_found_in_every_version(desk):
    orders = desk(KIND | {"type": "multienum"})
    orders.add({"kind": ["refit"]}, {"kind": ["install"]})
    merge = {"upgrade": {"mapping": {"kind": {"options": {"refit": "repair"}}}}}
    schema = orders.api.put(f"schemas/{orders.id}", orders.changed(kind={"options": ["repair", "install"]}) | merge)
    assert schema["fields"][0]["options"][0] == {"key": "repair", "title": "repair", "aliases": ["refit"]}
    assert orders.add({"kind": ["refit", "repair"]})[0]["values"] == {"kind": ["repair"]}
    for key in ("refit", "repair"):
        assert sorted(each["kind"] for each in found(orders, f"values.kind:eq:{key}")) == [["refit"], ["repair"]]
    assert said(orders, orders.changed(kind={"options": ["repair", "install"]})) == []
    [message] = said(orders, orders.changed(kind={"options": ["repair", "install", "refit"]}))[:1]
    assert message == "The option “repair” of “Kind” no longer answers to “refit”."


def test_an_import_reads_former_keys_and_the_title_of_a_merged_option(desk, cli, tmp_path):
    orders = desk(KIND | {"options": ["repair", {"key": "refit", "title": "Full refit"}]})
    changed = orders.changed(kind={"key": "sort", "title": "Sort", "options": ["repair"]})
    orders.api.put(
        f"schemas/{orders.id}", changed | {"upgrade": {"mapping": {"sort": {"options": {"refit": "repair"}}}}}
    )
    (file := tmp_path / "orders.csv").write_text("Name,kind\nPump,refit\nFan,full refit\n")
    result = cli("import", str(file), "--worktype", "Work order")
    assert result.exit_code == 0, result.output
    assert found(orders) == [{"sort": "repair"}] * 2
