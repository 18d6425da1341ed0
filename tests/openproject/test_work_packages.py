from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from io import BytesIO
from threading import Barrier

import pytest

from tests.mangling import mangled, refusals
from tests.openproject.packages import V3, choice, faults, filters, name_of
from webapp.services.work import files

FIELDS = (
    {"key": "cost", "type": "number"},
    {"key": "done", "type": "checkbox"},
    {"key": "notes", "type": "richtext", "help": "What you saw"},
    {"key": "tags", "type": "tag"},
    {"key": "data", "type": "object", "schema": {"type": "object"}},
    choice("kind", "repair", "check"),
    choice(
        "parts",
        "belt",
        "seal",
        type="multienum",
        when=[{"field": "kind", "is": ["check"], "then": {"options": ["belt"]}}],
    ),
    {"key": "crew", "type": "user", "multiple": True},
    {"key": "related", "type": "reference", "multiple": True},
    {"key": "photos", "type": "attachment"},
    {"key": "margin", "title": "Margin", "type": "integer", "visible_to": ["designer"]},
    choice("rating", "poor", visible_to=["designer"]),
)


@pytest.fixture
def work(packages):
    return packages(*FIELDS)


@pytest.fixture
def full(work, admin):
    """The body of a work package with a value for everything."""
    links = {
        "kind": work.option("kind", "repair"),
        "parts": [work.option("parts", "belt"), work.option("parts", "seal")],
        "crew": [{"href": f"{V3}/users/3"}],
        "assignee": {"href": f"{V3}/users/2"},
        "related": [work.create(subject="Earlier")["_links"]["self"]],
        "photos": [{"href": f"{V3}/attachments/{files.upload(admin, 'a.txt', BytesIO(b'text')).id}"}],
        "rating": work.option("rating", "poor"),
    }
    values = {"cost": Decimal("12345678901234567890.12"), "done": False, "tags": ["x"], "data": {"a": 1}, "margin": 7}
    texts = {"notes": {"raw": "**Loud**"}, "description": {"raw": "<b>\nb"}}
    return work.new(links, dueDate="2026-03-01", priorityNumber=2, **values, **texts)


def native(api, package):
    [item] = api.get("items", filter=f"number:eq:{package['id']}")["data"]
    return item


def test_values_are_stored_as_the_native_api_has_them(work, full, op, api, cast):
    package = op.post("work_packages", full, expect=201)

    item = native(api, package)
    assert item["values"].keys() == {each["key"] for each in FIELDS}
    assert [item["values"][key] for key in ("parts", "crew", "done")] == [["belt", "seal"], [cast["member"].id], False]
    assert package[work["cost"]] == Decimal("12345678901234567890.12")
    assert package[work["notes"]]["html"] == "<p><strong>Loud</strong></p>\n"
    assert package["description"]["html"] == "<p>&lt;b&gt;<br>b</p>"
    assert package["_links"][work["related"]][0]["title"] == "Earlier"
    cleared = work.update(package, {"parts": [], "kind": {"href": None}}, cost=None)
    assert item["values"].keys() - native(api, cleared)["values"].keys() == {"parts", "kind", "cost"}


def test_sending_back_what_was_read_loses_nothing(work, full, op, api):
    package = op.post("work_packages", full)
    api.patch(f"items/{native(api, package)['id']}", {"due": "2026-03-01T15:30:00Z"})
    op.delete(package["_links"][work["related"]][0]["href"], expect=204)
    before, package = native(api, package), op.get(f"work_packages/{package['id']}")

    assert package["_links"][work["related"]][0]["href"].endswith(":undisclosed")
    assert op.patch(f"work_packages/{package['id']}", package) == package
    assert native(api, package) == before


def test_a_change_needs_the_current_lock_version(work, op):
    package = work.create()

    assert work.update(package, cost=1)["lockVersion"] == package["lockVersion"] + 1
    assert name_of(work.update(package, done=True, expect=409)) == "UpdateConflict"
    assert name_of(op.patch(f"work_packages/{package['id']}", {"subject": "Other"}, expect=409)) == "UpdateConflict"


def test_of_several_changes_from_one_lock_version_only_one_is_saved(work, op):
    package, changes = work.create(), ({"cost": 1}, {"done": True}, {"subject": "Other"}, {"tags": ["x"]})
    together = Barrier(len(changes))

    def send(change):
        client, body = op.client.application.test_client(), {"lockVersion": 1} | work.body(**change)
        together.wait()
        return client.patch(package["_links"]["self"]["href"], json=body, headers=op.headers).status_code

    with ThreadPoolExecutor(len(changes)) as pool:
        assert sorted(pool.map(send, changes)) == [200, 409, 409, 409]


def test_all_errors_come_at_once_each_with_its_property(work):
    links = {"crew": work.type, "type": {"href": f"{V3}/types/99"}}

    error = work.update(work.create(), links, subject="", cost="much", id=99, percentageDone=5, expect=422)

    assert name_of(error) == "MultipleErrors"
    assert faults(error) == {
        "subject": "PropertyConstraintViolation",
        "percentageDone": "PropertyConstraintViolation",
        work["cost"]: "PropertyFormatError",
        work["crew"]: "ResourceTypeMismatch",
        "id": "PropertyIsReadOnly",
        "type": "PropertyIsReadOnly",
    }


def test_a_form_echoes_what_is_wrong_and_offers_to_commit_what_is_right(work, op):
    form = op.post("projects/1/work_packages/form", work.body({"kind": work.option("kind", "check")}, cost="much"))

    payload, schema, errors = (form["_embedded"][part] for part in ("payload", "schema", "validationErrors"))
    assert (payload[work["cost"]], set(errors), "commit" in form["_links"]) == (
        "much",
        {"subject", work["cost"]},
        False,
    )
    assert [each["title"] for each in schema[work["parts"]]["_links"]["allowedValues"]] == ["belt"]
    form = op.post(form["_links"]["validate"]["href"], payload | {"subject": "Fixed", work["cost"]: 5})
    assert op.get("work_packages")["total"] == 0
    assert op.post(form["_links"]["commit"]["href"], form["_embedded"]["payload"], expect=201)[work["cost"]] == 5


def test_an_edit_form_offers_the_statuses_that_the_item_can_move_to(work, op, api):
    first, second, last = work.worktype.statuses.values()
    api.patch(f"worktypes/{work.worktype.id}/statuses/{first.id}", {"destinations": [second.id]})
    package = work.create()

    form = op.post(package["_links"]["update"]["href"], {"subject": "Renamed"})

    assert [each["id"] for each in form["_embedded"]["schema"]["status"]["_embedded"]["allowedValues"]] == [
        first.number,
        second.number,
    ]
    assert list(faults(work.update(package, {"status": {"href": f"{V3}/statuses/{last.number}"}}, expect=422))) == [
        "status"
    ]
    assert op.patch(form["_links"]["commit"]["href"], form["_embedded"]["payload"])["subject"] == "Renamed"


def test_an_inactive_schema_takes_no_new_work_package_and_says_so(work, op):
    work.publish(lambda document: document.update(state="inactive"))

    assert not work.schema()["subject"]["writable"]
    assert list(op.post("work_packages/form", work.new())["_embedded"]["validationErrors"]) == ["type"]
    work.create(expect=409)


def test_lists_are_filtered_sorted_and_paged(work, packages, op):
    closed = {"href": f"{V3}/statuses/{list(work.worktype.statuses.values())[-1].number}"}
    work.create({"kind": work.option("kind", "repair")}, subject="b", cost=5, done=True, dueDate="2026-03-01")
    work.create({"assignee": {"href": f"{V3}/users/1"}}, subject="a", cost=9)
    work.create({"status": closed}, subject="c")
    other = packages({"key": "cost", "type": "number"}, name="Other")
    other.create(subject="d", cost=5)

    def subjects(*path, **query):
        return "".join(each["subject"] for each in op.get(*path or ["work_packages"], **query)["_embedded"]["elements"])

    assert subjects() == "bad"
    assert subjects(filters="[]", sortBy='[["subject","desc"]]') == "dcba"
    by_cost = f'[["{work["cost"]}","asc"]]'
    assert subjects(filters="[]", sortBy=by_cost) == "bacd"  # The other type's cost is another field.
    assert subjects(filters=filters(type=["=", other.worktype.number]), sortBy=by_cost) == "d"
    assert subjects(op.get("work_packages", filters="[]", pageSize=3)["_links"]["nextByOffset"]["href"]) == "d"
    for name, rule, expected in [
        ("cost", ["=", "5"], "b"),
        ("cost", [">=", "6"], "a"),
        ("done", ["=", "t"], "b"),
        ("kind", ["=", work.options["kind", "repair"]], "b"),
        ("kind", ["!*"], "ac"),
        ("status_id", ["c"], "c"),
        ("status", ["=", closed["href"].rpartition("/")[2]], "c"),
        ("assignee", ["=", "me"], "a"),
        ("type", ["!", work.worktype.number], "d"),
        ("project", ["=", "2"], ""),
        ("id", ["!", "1", "2"], "cd"),
        ("search", ["**", "d"], "ad"),  # The first is assigned to "admin".
        ("subject", ["~", "A"], "a"),
        ("dueDate", ["<>d", "", "2026-03-01"], "b"),
    ]:
        assert subjects(filters=filters(**{work[name]: rule})) == expected, name


@pytest.mark.parametrize("path", ["work_packages", "projects", "principals", "work_packages/schemas"])
def test_a_query_that_cannot_be_used_is_refused(work, op, path):
    wrong = ["{", "{}", "[1]", '[{"id":1}]', '[{"id":{"operator":"=","values":[[]]}}]', filters(id=["?", "1"])]
    for text in (*wrong, filters(nothing=["=", "1"]), filters(dueDate=["=d", "soon"]), filters(status=["=", "x"])):
        assert name_of(op.get(path, filters=text, expect=400)) == "InvalidQuery"


def test_a_hidden_field_is_answered_as_one_that_does_not_exist(work, full, op, op_as, api):
    package, member = op.post("work_packages", full), op_as("member")
    path = f"work_packages/{package['id']}"

    for document in (work.schema(member), member.get(path), member.post(f"{path}/form"), member.get("work_packages")):
        assert not any(word in str(document) for word in (work["margin"], work["rating"], "Margin", "poor"))
    hidden, absent = (
        str(work.update(package, op=member, expect=422, **{key: 7})) for key in ("margin", "customField999")
    )
    assert hidden.replace(work["margin"], "customField999") == absent
    member.get("work_packages", filters=filters(**{work["margin"]: ["*"]}), expect=400)
    member.get(work.option("rating", "poor")["href"], expect=404)
    assert native(api, member.patch(path, member.get(path) | {"subject": "Other"}))["values"]["margin"] == 7


def links_in(node):
    if isinstance(node, dict) and node.get("href"):
        yield node["href"].replace("{offset}", "1").replace("{size}", "20"), node.get("method", "get")
    for inner in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from links_in(inner)


@pytest.mark.parametrize(
    ("who", "sees_work"), [("admin", True), ("member", True), ("viewer", True), ("outsider", False)]
)
def test_every_link_resolves(work, full, op, op_as, who, sees_work):
    op.post("work_packages", full)
    client, waiting, followed = op_as(who), {(V3, "get")}, set()
    while waiting:
        followed.add(step := waiting.pop())
        href, method = step
        if method == "delete":
            continue
        body = {} if method != "get" and "render" not in href else None
        response = client.client.open(href, method=method, headers=client.headers, json=body, buffered=True)
        # An empty body is too little to save, and the complaint comes from the right place.
        saves = body is not None and not href.endswith("form")
        assert response.status_code in ((409, 422) if saves else (200,)), step
        if response.mimetype == "application/hal+json":
            waiting |= set(links_in(response.json)) - followed
    reached = {href.split("/")[3].partition("?")[0] for href, _ in followed if href != V3}
    assert ({"custom_options", "attachments", "categories", "principals"} <= reached) == sees_work
    for href in (href for href, method in followed if method == "delete"):
        client.delete(href, expect=204)


def test_any_malformed_body_gets_an_error_in_the_vendors_format(work, full, op):
    package = op.post("work_packages", full)
    address = package["_links"]["self"]["href"]

    refused = refusals(op.client, "POST", f"{V3}/work_packages", op.headers, full, 30)
    refused += refusals(op.client, "PATCH", address, op.headers, full | {"lockVersion": 1}, 10)

    assert {each.mimetype for each in refused} == {"application/hal+json"}
    assert {"InvalidRequestBody", "PropertyFormatError"} <= {name_of(each.json) for each in refused}
    for data in mangled(full, 15):
        for form in (f"{V3}/work_packages/form", f"{address}/form"):
            response = op.client.post(form, headers=op.headers, data=data, content_type="application/json")
            assert (response.status_code, response.json["_type"]) in ((200, "Form"), (400, "Error"))
    assert name_of(op.client.patch(address, headers=op.headers, data={"a": "b"}).json) == "TypeNotSupported"


@pytest.mark.parametrize("auth", [None, ("apikey", "wrong"), ("admin@example.com", "wrong")])
def test_signing_in_takes_an_api_key(op, auth):
    response = op.client.get(f"{V3}/projects", auth=auth)

    assert (response.status_code, name_of(response.json)) == (401, "Unauthenticated")
