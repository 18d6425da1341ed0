from uuid import uuid4

import pytest

from tests.api.answers import faults

COST = {"key": "cost", "title": "Cost", "type": "number"}
KIND = {"key": "kind", "type": "enum", "options": ["repair", "refit"]}


def shown_by(key, *values):
    return [{"field": key, "is": list(values), "then": {"visible": True}}]


def test_a_new_schema_is_versioned_active_and_in_the_first_space(api):
    schema = api.post("schemas", {"name": "Orders", "fields": [COST | {"required": True, "min": 0}]}, expect=201)

    assert (schema["policy"], schema["state"], schema["version"], schema["revision"]) == ("versioned", "active", 1, 1)
    assert schema["spaces"] == [api.get("spaces")["data"][0]["id"]]
    assert schema["fields"] == [COST | {"id": schema["fields"][0]["id"], "required": True, "min": 0}]
    assert api.get("schemas") == {"data": [schema], "total": 1, "next": None}


def test_a_key_is_made_from_the_title(api):
    fields = [{"title": "Coût total (€)", "type": "number"}, {"title": "Cout total", "type": "text"}]
    schema = api.post("schemas", {"name": "Orders", "fields": fields})

    assert [field["key"] for field in schema["fields"]] == ["cout_total", "cout_total_2"]


@pytest.mark.parametrize(
    ("fields", "path", "said"),
    [
        ([COST | {"min": 5, "max": 1}], "fields.0.min", "above the maximum"),
        ([COST | {"min": 5, "default": 1}], "fields.0.default", "5 or more"),
        ([COST | {"default": "cheap"}], "fields.0.default", "number"),
        ([COST | {"unique": True, "default": 1}], "fields.0.default", "unique"),
        ([COST, COST], "fields.1.key", "Two fields"),
        ([COST | {"key": "my cost"}], "fields.0.key", "no spaces"),
        ([COST | {"type": "numbr"}], "fields.0.type", "Did you mean “number”"),
        ([COST | {"requierd": True}], "fields.0.requierd", "Did you mean “required”"),
        ([COST | {"required": "yes"}], "fields.0.required", "true or false"),
        ([COST | {"max_length": 3}], "fields.0.max_length", "cannot have"),
        ([COST | {"visible_to": ["boss"]}], "fields.0.visible_to", "no role"),
        ([KIND | {"options": []}], "fields.0.options", "at least one"),
        ([KIND | {"options": ["a", "a"]}], "fields.0.options", "twice"),
        ([KIND | {"default": "other"}], "fields.0.default", "not one of the options"),
        ([{"key": "a", "type": "text", "pattern": "(?=a)"}], "fields.0.pattern", "cannot be used"),
        ([{"key": "a", "type": "reference", "worktypes": ["x"]}], "fields.0.worktypes", "no worktype"),
        ([{"key": "a", "type": "object", "schema": {"type": "nope"}}], "fields.0.schema", "not a valid JSON Schema"),
        (
            [{"key": "a", "type": "object", "schema": {"$ref": "other.json"}}],
            "fields.0.schema",
            "nothing is ever fetched",
        ),
        ([COST | {"when": shown_by("kind", "repair")}], "fields.0.when.0", "not in the schema"),
        ([KIND, COST | {"when": shown_by("kind", "paint")}], "fields.1.when.0", "no option"),
        (
            [KIND | {"visible_to": ["admin"]}, COST | {"when": shown_by("kind", "refit")}],
            "fields.1.when.0",
            "give away",
        ),
        ([COST | {"when": shown_by("cost", 1)}], "fields.0.when", "circle"),
        ([KIND | {"when": shown_by("cost", 1)}, COST | {"when": shown_by("kind", "refit")}], "fields.0.when", "circle"),
        ([{"key": f"f{n}", "type": "text"} for n in range(201)], "fields", "at most 200"),
        ("cost", "fields", "must be a list"),
    ],
)
def test_a_malformed_or_contradictory_schema_is_refused_at_the_place_concerned(api, fields, path, said):
    [error] = api.post("schemas", {"name": "Orders", "fields": fields}, expect=422)["errors"]

    assert error["path"] == path
    assert said in error["message"]
    assert api.get("schemas")["total"] == 0


def test_all_faults_of_a_schema_come_at_once(api):
    problem = api.post(
        "schemas", {"name": "Orders", "fields": [COST | {"min": 2, "max": 1}, KIND | {"options": []}]}, expect=422
    )

    assert faults(problem) == {"cost": "contradiction", "kind": "required"}


def test_names_are_unique_whatever_their_case(api, work):
    work(COST, name="Orders")

    assert faults(api.post("schemas", {"name": " ORDERS", "fields": []}, expect=422)) == {"name": "duplicate"}


def test_a_stale_publish_is_a_conflict_and_overwrites_nothing(api, work):
    orders = work(COST)
    mine = orders.edited(change={"cost": {"title": "Mine"}})
    orders.publish(change={"cost": {"title": "Theirs"}})

    assert faults(api.put(f"schemas/{orders.id}", mine, expect=409)) == {"revision": "stale"}
    assert orders.read()["fields"][0]["title"] == "Theirs"


def test_a_publish_must_name_its_revision(work):
    assert faults(work(COST).publish(revision=None, expect=422)) == {"revision": "required"}


def test_a_publish_that_changes_nothing_makes_no_revision(work):
    orders = work(COST, KIND)

    assert orders.preview()["outcome"] == "unchanged"
    assert orders.publish()["revision"] == 1


def test_a_field_with_no_id_matches_by_key_and_one_with_an_unknown_id_is_new(work):
    orders = work(COST)

    assert orders.preview(fields=[COST])["outcome"] == "unchanged"
    changes = orders.preview(fields=[COST | {"id": str(uuid4())}])["changes"]
    assert [change["kind"] for change in changes] == ["field_added", "field_removed"]


def test_extras_survive_an_edit_that_leaves_them_out(work):
    orders = work(COST | {"extras": {"acme": {"sync": True}}}, extras={"acme": 1})
    schema = orders.api.put(f"schemas/{orders.id}", {"name": "Renamed", "revision": 1, "fields": [COST]})

    assert (schema["version"], schema["extras"], schema["fields"][0]["extras"]) == (
        1,
        {"acme": 1},
        {"acme": {"sync": True}},
    )


def test_a_preview_counts_the_items_that_would_not_fit_and_writes_nothing(work):
    orders = work(COST)
    for cost in (5, 50, 500, None):
        orders.create({"cost": cost})

    preview = orders.preview(change={"cost": {"max": 10, "required": True, "help": "In euros"}})

    assert (preview["outcome"], preview["version"]) == ("new_version", 2)
    assert [(c["field"], c["rule"], c["breaking"], c["affected"]) for c in preview["changes"]] == [
        ("cost", "max", True, 2),
        ("cost", "required", True, 1),
        ("cost", "help", False, 0),
    ]
    assert orders.read()["revision"] == 1


def test_versions_can_be_read_and_compared_either_way(api, work):
    orders = work(COST)
    orders.publish(add=[KIND | {"required": True}], note="Ask for the kind")

    versions = api.get(f"schemas/{orders.id}/versions")["data"]
    assert [(each["version"], len(each["fields"]), each["note"]) for each in versions] == [
        (1, 1, ""),
        (2, 2, "Ask for the kind"),
    ]
    assert api.get(f"schemas/{orders.id}/versions/1") == versions[0]
    for (before, after), kind in {(1, 2): "field_added", (2, 1): "field_removed"}.items():
        [change] = api.get(f"schemas/{orders.id}/diff", **{"from": before, "to": after})["changes"]
        assert (change["field"], change["kind"], change["breaking"]) == ("kind", kind, True)
    assert "latest is 2" in api.get(f"schemas/{orders.id}/versions/3", expect=404)["detail"]


@pytest.mark.parametrize(
    ("who", "reads", "writes"), [("designer", 200, 200), ("member", 200, 403), ("outsider", 404, 404)]
)
def test_only_designers_of_its_spaces_change_a_schema(api_as, work, who, reads, writes):
    orders = work(COST)
    theirs = api_as(who)

    theirs.get(f"schemas/{orders.id}", expect=reads)
    theirs.put(f"schemas/{orders.id}", orders.edited(description="Changed"), expect=writes)
    assert (orders.read()["description"] == "Changed") == (writes == 200)


def test_a_schema_stays_shared_with_the_spaces_that_use_it(api, work):
    elsewhere = api.get("spaces")["data"][1]["id"]

    assert faults(work(COST).publish(spaces=[elsewhere], expect=409)) == {"spaces": "in_use"}
