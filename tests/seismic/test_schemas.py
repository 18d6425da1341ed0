import base64
from decimal import Decimal
from uuid import UUID

import pytest

from tests.mangling import refusals
from webapp.store.catalog import catalog

ROOT = "/css/v1/schemas"
KIND = {"type": "single-select", "name": "Kind", "ext": {"possibleValues": [{"name": "Travel"}, {"name": "Meals"}]}}
NOTE = {"type": "text", "name": "Note"}


@pytest.fixture
def space(cast):
    return catalog().first_space


@pytest.fixture
def create(api, space):
    def post(*fields, name="Expenses", expect=201):
        return api.post(ROOT, {"name": name, "spaceIds": [space.id], "fields": list(fields)}, expect=expect)

    return post


@pytest.fixture
def put(api):
    return lambda schema, expect=200, **changes: api.put(f"{ROOT}/{schema['id']}", schema | changes, expect=expect)


@pytest.fixture
def active(create, put):
    return put(create(NOTE, KIND), status="active")


def choices(*names):
    return {"possibleValues": [{"name": name} for name in names]}


def test_the_expense_report_is_created_and_replaced_as_seismic_documents_it(api, space):
    fields = [{"type": "text", "name": "Employee Name", "ext": {}}, {"type": "numeric", "name": "Expense", "ext": {}}]
    body = {
        "name": "Expense Report Schema",
        "description": "A minimal report",
        "spaceIds": [space.id],
        "fields": fields,
    }
    made = api.post(ROOT, body, expect=201)

    plain = {"optional": True, "defaultValue": None, "description": ""}
    plain |= {"hasDomainOfValues": False, "allowMultipleValues": False}
    ext = {"choices": None, "possibleValues": [], "min": Decimal("0.0")}
    text = {"valueType": "string", "ext": ext | {"placeholder": "", "max": Decimal("2147483647.0")}}
    numeric = {"valueType": "double", "ext": ext | {"placeholder": None, "max": Decimal("1.7976931348623157E+308")}}
    replacement = {
        "id": "bd1a4c6a-4470-4eba-bb26-4a76c26fd7ae",
        "tenantId": "ebe4d9c8-6d49-4766-8cd6-bfb0375628b5",
        "description": "A very simple expense report for demo!!",
        "status": "draft",
        "spaceIds": [space.id],
        "fields": [
            sent | plain | more | {"id": got["id"]}
            for sent, more, got in zip(fields, (text, numeric), made["fields"], strict=True)
        ],
        "version": {
            "id": "x",
            "number": {"major": 1, "minor": 0, "tag": "v1.0"},
            "previousNumber": None,
            "latest": True,
        },
        "createdAt": "2023-01-06T16:47:59.38Z",
        "updatedAt": "2023-01-06T16:50:42.552Z",
        "spaces": [],
    }
    assert made["fields"] == replacement["fields"]
    assert made["version"] == replacement["version"] | {"id": made["version"]["id"]}
    updated = api.put(f"{ROOT}/{made['id']}", replacement)
    assert updated == made | {"description": replacement["description"], "updatedAt": updated["updatedAt"]}
    assert [each.keys() & {"max", "max_length"} for each in api.get(f"schemas/{made['id']}")["fields"]] == [
        set(),
        set(),
    ]


def test_all_eleven_types_keep_their_ext_and_defaults_and_the_engine_enforces_them(api, create, put):
    period = {"start": "2025-03-01T00:00:00.000Z", "end": "2025-03-02T00:00:00.000Z"}
    types = {
        "boolean": (False, None),
        "single-select": ("B", choices("A", "B")),
        "multi-select": (["A"], choices("A", "B") | {"max": 1}),
        "text": ("abc", {"min": 2, "max": 5, "placeholder": "Type here"}),
        "text-area": ("a\nb", {"max": 500}),
        "rich-text": ("**a**", {"min": 1}),
        "datetime": (period["start"], None),
        "datetime-range": (period, None),
        "numeric": (Decimal("-1.5"), {"min": -2, "max": Decimal("2.5")}),
        "string-array": (["x", "y"], {"max": 2}),
        "attachment": (None, {"max": 3}),
    }
    sent = [{"name": name, "type": name, "defaultValue": default, "ext": ext} for name, (default, ext) in types.items()]
    schema = put(create(*sent), status="active")
    for field, (name, (default, ext)) in zip(schema["fields"], types.items(), strict=True):
        assert (field["type"], field["defaultValue"]) == (name, default)
        assert field["ext"] == (ext and field["ext"] | ext)
    assert [each["type"] for each in schema["fields"] if each["hasDomainOfValues"]] == ["single-select", "multi-select"]
    assert sum(each["allowMultipleValues"] for each in schema["fields"]) == 3
    assert put(schema) == schema

    item = {"worktype": api.post("worktypes", {"name": "Expense", "schema": schema["id"]})["id"], "name": "Taxi"}
    assert list(api.post("items", item)["values"].values()) == [default for default, _ in types.values()][:-1]
    values = {"multi_select": ["A", "B"], "text": "abcdef", "numeric": 3}
    assert [each["field"] for each in api.post("items", item | {"values": values}, expect=422)["errors"]] == list(
        values
    )


def test_other_spellings_of_types_are_understood(create):
    made = create(
        KIND | {"type": "select"}, KIND | {"type": "multiSelect", "name": "Kinds"}, NOTE | {"type": "richtext"}
    )
    assert [each["type"] for each in made["fields"]] == ["single-select", "multi-select", "rich-text"]


def test_a_non_breaking_change_is_made_in_place(active, put):
    note, kind = active["fields"]
    fields = [
        note | {"description": "Why"},
        kind | {"ext": choices("Hotel", "Travel", "Meals")},
        NOTE | {"name": "More"},
    ]
    updated = put(active, fields=fields, name="Renamed")
    assert (updated["version"], len(updated["fields"]), updated["name"]) == (active["version"], 3, "Renamed")


@pytest.mark.parametrize(
    "change",
    [
        lambda note, kind: [kind],
        lambda note, kind: [note | {"optional": False}, kind],
        lambda note, kind: [note, kind, {"type": "boolean", "name": "New", "optional": False}],
        lambda note, kind: [note, kind | {"ext": choices("Travel")}],
        lambda note, kind: [note, kind | {"type": "text", "ext": None}],
        lambda note, kind: [note | {"id": None}, kind],
    ],
    ids=["removed", "required", "new and required", "fewer choices", "retyped", "without its id"],
)
def test_a_breaking_change_starts_the_next_version(change, api, active, put):
    version = put(active, fields=change(*active["fields"]))["version"]
    assert (version["number"]["tag"], version["previousNumber"]["tag"]) == ("v2.0", "v1.0")
    assert api.get(f"{ROOT}/{active['id']}/versions/1.0") == active | {"version": active["version"] | {"latest": False}}
    api.get(f"{ROOT}/{active['id']}/versions/3.0", expect=404)


def test_a_field_is_known_by_its_id_and_keeps_its_name(active, put):
    note, kind = active["fields"]
    assert "cannot be changed" in put(active, 400, fields=[note | {"name": "Memo"}])["errors"]["fields[0].name"][0]
    second = put(active, fields=[NOTE, KIND | {"Id": kind["id"]}])
    assert [each["id"] in (note["id"], kind["id"]) for each in second["fields"]] == [False, True]
    assert put(second, fields=[NOTE])["version"]["number"] == {"major": 3, "minor": 0, "tag": "v3.0"}


def test_states_move_one_way_and_alone(api, create, put):
    draft = put(create(NOTE, KIND), fields=[NOTE | {"optional": False}])
    address = f"{ROOT}/{draft['id']}"
    assert (draft["status"], draft["version"]["number"]["major"]) == ("draft", 1)
    put(draft, 400, status="inactive")
    put(draft, 400, status="active", description="And a change")
    active = put(put(draft, status="active"), fields=[KIND])
    put(active, 400, status="draft")
    api.delete(address, expect=400)

    inactive = put(active, status="inactive")
    assert api.get(f"{address}/versions/1.0")["status"] == "inactive"
    put(inactive, 400, description="A change")
    api.delete(address, expect=400)
    assert put(inactive, status="active") == active

    other = create(NOTE, name="Other")
    api.delete(f"{ROOT}/{other['id']}", expect=204)
    api.get(f"{ROOT}/{other['id']}", expect=404)


def test_what_breaks_a_limit_is_a_400_at_its_place(api, create):
    many = [NOTE | {"name": f"Field {n}"} for n in range(201)]
    assert len(create(*many[:200])["fields"]) == 200
    for fields, name, place in [
        (many, "A", "fields"),
        ([], "A", "fields"),
        ([None], "A", "fields[0]"),
        ([NOTE], "expenses", "name"),
        ([NOTE], "x" * 256, "name"),
        ([NOTE], None, "name"),
        ([NOTE, KIND | {"name": "note"}], "A", "fields[1].name"),
        ([NOTE | {"type": "colour"}], "A", "fields[0].type"),
        ([NOTE | {"ext": {"min": 5, "max": 2}}], "A", "fields[0].ext.min"),
        ([KIND | {"defaultValue": "Hotel"}], "A", "fields[0].defaultValue"),
        ([KIND | {"ext": choices("A", "A")}], "A", "fields[0].ext.possibleValues"),
    ]:
        assert place in create(*fields, name=name, expect=400)["errors"]


def test_schemas_are_listed_by_name_and_filtered(api, api_as, active, space, make_worktype):
    elsewhere = list(catalog().spaces.values())[1]
    short = base64.urlsafe_b64encode(UUID(elsewhere.id).bytes_le).decode()[:22]
    assert api.post(ROOT, {"name": "Away", "spaceIds": [short], "fields": [NOTE]})["spaceIds"] == [elsewhere.id]
    assert api.post(ROOT, {"name": "nowhere", "fields": [NOTE]})["spaceIds"] == []
    live = make_worktype(policy="live")

    def names(client=api, **query):
        return [each["name"] for each in client.get(ROOT, **query)["items"]]

    assert names() == ["Away", "Expenses", "nowhere"]
    assert names(skip=1, limit=1) == names(status="active,inactive") == names(name="PENS") == ["Expenses"]
    assert names(spaceIds=short) == names(api_as("outsider")) == ["Away"]
    assert api.get(f"{ROOT}/{active['id']}/versions/1.0", include="spaces")["spaces"] == [
        {"id": space.id, "name": space.name}
    ]
    api.get(f"{ROOT}/{live.schema.id}", expect=404)
    api_as("outsider").get(f"{ROOT}/{active['id']}", expect=404)
    api_as("member").put(f"{ROOT}/{active['id']}", active, expect=403)
    api.get(ROOT, status="gone", expect=400)


def test_a_put_keeps_all_that_seismic_cannot_express(api, api_as, make_worktype, put):
    options = [
        {"key": "a", "title": "Ay", "colour": "red"},
        {"key": "old", "disabled": True},
        {"key": "b", "title": "Bee"},
    ]
    worktype = make_worktype(
        {"key": "kind", "type": "enum", "options": options, "default": "b", "section": "Main"},
        {"key": "mail", "type": "email", "unique": True, "min_length": 0, "visible_to": ["admin"]},
        {
            "key": "count",
            "type": "integer",
            "max": 9,
            "when": [{"field": "kind", "is": ["a"], "then": {"visible": True}}],
        },
        {"key": "day", "type": "date", "min": "2020-01-01", "default": "2021-01-01"},
        {"key": "people", "type": "user", "multiple": True, "max_items": 2},
        {"key": "more", "type": "object", "default": {"a": ["b"]}},
    )
    address = f"{ROOT}/{worktype.schema.id}"
    before, schema = api.get(f"schemas/{worktype.schema.id}"), api.get(address)
    assert [each["type"] for each in schema["fields"]] == [
        "single-select",
        "text",
        "numeric",
        "datetime",
        "text",
        "text",
    ]
    assert (schema["fields"][0]["defaultValue"], schema["fields"][0]["ext"]["possibleValues"]) == (
        "Bee",
        [{"name": "Ay"}, {"name": "Bee"}],
    )
    put(schema, description="Changed")
    assert api.get(f"schemas/{worktype.schema.id}")["fields"] == before["fields"]
    assert "mail" not in str(api_as("member").get(address))


def test_a_placeholder_can_be_taken_away(create, put):
    schema = create(NOTE | {"ext": {"placeholder": "Type here"}})
    assert put(schema, fields=[schema["fields"][0] | {"ext": {}}])["fields"][0]["ext"]["placeholder"] == ""


def test_a_schema_made_here_opens_in_the_editor(visitor, active):
    page = visitor.click(visitor.get("/schemas"), "Expenses")
    assert (page.status, "Kind" in page.text) == (200, True)


def test_a_malformed_body_gets_a_4xx_as_problem_details(api, create):
    cost = {"type": "numeric", "name": "Cost", "defaultValue": 1, "optional": True, "ext": {"min": 0, "max": 9}}
    fields = [KIND | {"defaultValue": "Meals"}, cost, NOTE | {"ext": {"max": 9, "placeholder": "Why"}}]
    schema, headers = create(*fields), {"Authorization": f"Bearer {api.token}"}
    fields = [sent | {"id": made["id"]} for sent, made in zip(fields, schema["fields"], strict=True)]
    body = {name: schema[name] for name in ("name", "description", "status", "spaceIds")} | {"fields": fields}
    responses = [api.client.get(ROOT), api.client.get("/css/v1/nothing"), api.client.patch(ROOT)]
    assert [each.status_code for each in responses] == [401, 404, 405]
    for method, address in (("POST", ROOT), ("PUT", f"{ROOT}/{schema['id']}")):
        responses += refusals(api.client, method, address, headers, body)
    for response in responses:
        assert (response.mimetype, response.json["status"]) == ("application/problem+json", response.status_code)


def test_a_text_default_may_hold_a_line_break(create, put):
    schema = create({"name": "Address", "type": "text", "defaultValue": "1 Main St\nLeeds"})

    assert [(each["type"], each["defaultValue"]) for each in put(schema)["fields"]] == [("text", "1 Main St\nLeeds")]


def test_the_list_refuses_only_an_unknown_argument_that_would_change_it(api):
    assert list(api.get(ROOT, orderDirection="descending", expect=400)["errors"]) == ["orderDirection"]
    assert api.get(ROOT, tenant="acme", _="1") == api.get(ROOT)
