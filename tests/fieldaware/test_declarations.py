import pytest

from tests.mangling import refusals

ROOT = "/settings/customfields/"
OPTIONS = ["Select One", "Draw", "Opt 2", "Opt 3"]
FLAGS = ("syncable", "displayOnInvoice", "readonlyOnDevice", "displayOnPdf", "availableOnJob")


@pytest.mark.parametrize(
    ("body", "implied"),
    [
        ({"entityClass": "Customer", "name": "LO Card id", "type": "Text"}, {"defaultValue": ""}),
        (
            {"key": "my_custom_reference_key", "entityClass": "Customer", "name": "LO Card id", "type": "Text"},
            {"defaultValue": ""},
        ),
        (
            {
                "key": "cfcontacts001",
                "entityClass": "Contact",
                "name": "VIP",
                "type": "CheckBox",
                "defaultValue": False,
            },
            {},
        ),
        (
            {"key": "item-date-key", "entityClass": "Item", "name": "Expire on: ", "type": "Date"}
            | {"defaultValue": "2020-02-09"},
            {"availableOnJob": False},
        ),
        (
            {"key": "cf-dropdown-001", "entityClass": "Supplier", "name": "Supp:", "defaultValue": "Makita"}
            | {"type": "Dropdown", "options": ["Bosh", "Makita", "JCB", "BlackDecker", "Polkita"]},
            {},
        ),
        ({"availableOnJob": True, "entityClass": "Task", "name": "category", "type": "Text"}, {"defaultValue": ""}),
        (
            {"entityClass": "Job", "key": "svc_det", "name": "Svc Detail", "type": "Dropdown"}
            | {"options": ["Maintenance", "Installation", "Repair"], "defaultValue": "Maintenance"}
            | {"displayOnInvoice": False, "readonlyOnDevice": False, "syncable": True, "displayOnPdf": True},
            {},
        ),
    ],
)
def test_a_documented_declaration_is_created_read_and_deleted(body, implied, fieldaware):
    response = fieldaware.client.post(ROOT, json=body, headers={"Authorization": f"Token {fieldaware.token}"})
    uuid = response.json["uuid"]
    expected = {"uuid": uuid, "key": uuid, "position": 0} | body | implied
    assert (response.status_code, response.location, len(uuid)) == (201, f"http://localhost{ROOT}{uuid}", 32)
    assert response.json == expected | {"link": {"url": ROOT + uuid, "rel": "detail"}}
    assert fieldaware.get(ROOT + uuid) == fieldaware.get(ROOT + expected["key"]) == expected
    fieldaware.put(ROOT + uuid, response.json, expect=204)
    assert fieldaware.get(ROOT) == {"count": 1, "items": [expected], "sortedBy": [], "page": 0, "pageSize": 20}
    fieldaware.delete(ROOT + expected["key"], expect=204)
    assert fieldaware.get(ROOT + uuid, expect=404)["error"]["name"] == "NotFoundError"


def test_options_change_unless_they_lose_the_default_or_one_in_use(fieldaware, declare):
    address = ROOT + declare("priority", "Dropdown", options=OPTIONS, defaultValue=["Select One"])["uuid"]
    fieldaware.put(address, {"defaultValue": "Select One", "options": [*OPTIONS, "Choice5", "Choice6"]}, expect=204)
    assert fieldaware.get(address)["options"][4:] == ["Choice5", "Choice6"]

    no_default = {"error": {"message": "Default value must be one of options.", "name": "APIValidationError"}}
    for change in ({"options": OPTIONS[1:]}, {"defaultValue": "Other"}, {"defaultValue": None}):
        assert fieldaware.put(address, change, expect=422) == no_default
    assert declare("other", "Dropdown", options=OPTIONS, expect=422) == no_default

    fieldaware.post("/job/", {"customFields": {"priority": "Draw"}})
    assert fieldaware.put(address, {"options": ["Select One"]}, expect=409) == {
        "error": {"message": "Unable to remove options: set([u'Draw']), some are in use", "name": "ConflictError"}
    }
    fieldaware.put(address, {"options": OPTIONS[:2]}, expect=204)


def test_each_class_has_its_own_flags(fieldaware, declare):
    table = {"Job": "YYYY-", "Asset": "Y-YY-", "Task": "----Y", "Item": "----Y"}
    for entity_class in (*table, "Invoice", "Supplier", "Customer", "Location", "Contact", "User"):
        available = [flag for flag, mark in zip(FLAGS, table.get(entity_class, "-----"), strict=True) if mark == "Y"]
        address = ROOT + declare(entity_class, entity_class=entity_class, **dict.fromkeys(available, True))["uuid"]
        for value in (True, False):
            read = fieldaware.get(address)
            assert {flag: read[flag] for flag in FLAGS if flag in read} == dict.fromkeys(available, value)
            fieldaware.put(address, dict.fromkeys(available, False))
        fieldaware.put(address, {next(flag for flag in FLAGS if flag not in available): True}, expect=422)
        made = fieldaware.post(f"/{entity_class.lower()}/", {"customFields": {entity_class: "x"}}, expect=201)
        assert fieldaware.get(made["link"]["url"])["customFields"] == {entity_class: "x"}


def test_the_list_is_filtered_sorted_and_paged(fieldaware, declare):
    declare("c", "Date")
    declare("B", "Text", "Item")
    declare("a", "Text", position=0)

    def keys(**query):
        return "".join(each["key"] for each in fieldaware.get(ROOT, **query)["items"])

    assert (keys(), keys(sortedBy="key"), keys(sortedBy="type,-name")) == ("acB", "aBc", "cBa")
    assert (keys(type="Text"), keys(entityClass="Job", type="Text"), keys(key="c"), keys(name="B")) == (
        "aB",
        "a",
        "c",
        "B",
    )
    assert [keys(pageSize=2, page=page) for page in range(3)] == ["ac", "B", ""]
    response = fieldaware.client.get(f"{ROOT}?pageSize=2", headers={"Authorization": f"Token {fieldaware.token}"})
    assert response.json["count"] == 3
    assert f"<http://localhost{ROOT}?pageSize=2&page=1>; rel=next" in response.headers["Link"]
    for query in ({"sortedBy": "colour"}, {"entityclass": "Job"}, {"page": "-1"}):
        fieldaware.get(ROOT, expect=400, **query)

    fieldaware.put(f"{ROOT}a", {"position": 9})
    assert [(each["key"], each["position"]) for each in fieldaware.get(ROOT)["items"]] == [("c", 0), ("a", 1), ("B", 0)]


def test_a_key_changes_and_is_unique_but_class_and_type_are_fixed(fieldaware, declare):
    declare("old")
    taken = declare("taken", entity_class="Item")
    job = fieldaware.post("/job/", {"customFields": {"old": "kept"}})["link"]["url"]
    for change, status in [({"type": "Date"}, 422), ({"entityClass": "Item"}, 422), ({"key": "a b"}, 422)]:
        fieldaware.put(f"{ROOT}old", change, expect=status)
    for key in ("taken", taken["uuid"]):
        declare(key, expect=409)
    fieldaware.put(f"{ROOT}old", {"key": "new", "name": "Renamed"})
    assert fieldaware.get(job)["customFields"] == {"new": "kept"}


def test_deleting_purges_the_values_past_and_present(fieldaware, api, declare):
    declare("note")
    job = fieldaware.post("/job/", {"customFields": {"note": "first secret"}})["link"]["url"]
    fieldaware.put(job, {"customFields": {"note": "second secret"}})
    history = f"items/{api.get('items')['data'][0]['id']}/history"
    assert "first secret" in str(api.get(history))
    fieldaware.delete(f"{ROOT}note")
    declare("note")
    assert fieldaware.get(job)["customFields"] == {}
    assert "secret" not in str(api.get(history))


def test_what_fieldaware_cannot_express_survives_its_writes(fieldaware, declare, edit_natively):
    declare("kind", "Dropdown", options=["A", "B"], defaultValue="A")

    def refine(fields):
        fields[0]["options"][1].update(title="Bee", colour="red")
        fields.append(
            {"key": "mail", "type": "email", "when": [{"field": "kind", "is": ["B"], "then": {"required": True}}]}
        )

    edit_natively(refine)
    fieldaware.put(f"{ROOT}kind", {"key": "sort", "options": ["Bee", "A", "C"]})
    fieldaware.put(f"{ROOT}mail", fieldaware.get(f"{ROOT}mail") | {"name": "Mail"})
    kind, mail = edit_natively(lambda fields: None)["fields"]
    assert (kind["options"][0], mail["type"]) == ({"key": "B", "title": "Bee", "colour": "red"}, "email")
    assert (
        "customFields.mail"
        in fieldaware.post("/job/", {"customFields": {"sort": "Bee"}}, expect=422)["error"]["message"]
    )
    values = {"sort": "Bee", "mail": "lead@example.com"}
    assert fieldaware.post("/job/", {"customFields": values})["customFields"] == values


def test_a_class_is_made_at_its_first_use_and_only_then(fieldaware, api, declare, make_worktype):
    make_worktype(name="Job")
    assert fieldaware.get(ROOT)["count"] == fieldaware.get("/job/")["count"] == 0
    declare("kind", "Dropdown", expect=422)
    fieldaware.post("/job/", {"customFields": {"kind": "A"}}, expect=422)
    assert api.get("schemas")["total"] == 1
    declare("note")
    declare("more")
    assert [(each["name"], each["policy"]) for each in api.get("schemas")["data"]] == [
        ("Job", "versioned"),
        ("Job (FieldAware)", "live"),
    ]


def test_a_malformed_body_gets_a_4xx_in_the_envelope(fieldaware):
    declaration = {"entityClass": "Job", "name": "Kind", "type": "Dropdown", "options": ["A", "B"], "defaultValue": "A"}
    declaration |= {"position": 0, "syncable": True}
    number = {"entityClass": "Job", "name": "Cost", "type": "Number", "key": "cost", "defaultValue": 1}
    job = {"name": "A", "description": "B", "firstName": "C", "customFields": {"kind": "A", "cost": "1"}}
    fieldaware.post(ROOT, declaration | {"key": "kind"})
    fieldaware.post(ROOT, number)
    responses = [fieldaware.client.get(ROOT), fieldaware.client.get("/job/a/b"), fieldaware.client.delete("/job/")]
    assert [each.status_code for each in responses] == [401, 404, 405]
    for method, address, body in [
        ("PUT", fieldaware.post("/job/", job)["link"]["url"], job),
        ("POST", "/job/", job),
        ("PUT", f"{ROOT}kind", declaration),
        ("PUT", f"{ROOT}cost", number),
        ("POST", ROOT, declaration),
    ]:
        responses += refusals(fieldaware.client, method, address, {"Authorization": f"Token {fieldaware.token}"}, body)
    assert all(each.json["error"].keys() == {"name", "message"} for each in responses)


def test_a_name_keeps_its_spaces_and_is_found_by_them(fieldaware, declare):
    address = declare("expiry", "Date", name="Expire on: ")["link"]["url"]
    fieldaware.put(address, {"position": 0}, expect=204)

    assert [each["name"] for each in fieldaware.get("/settings/customfields/", name="Expire on: ")["items"]] == [
        "Expire on: "
    ]
    fieldaware.put(address, {"name": "Expire on:"}, expect=204)
    assert fieldaware.get(address)["name"] == "Expire on:"
