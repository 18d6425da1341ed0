"""Worktypes that hide built-ins, and make their items' names."""

import pytest

FIELDS = [
    {"key": "first", "title": "First", "type": "text"},
    {"key": "last", "title": "Last", "type": "text"},
    {"key": "tier", "title": "Tier", "type": "enum", "options": ["Gold", "Plain"]},
    {"key": "label", "type": "text", "formula": "UPPER({@name})"},
    {"key": "pay", "title": "Pay", "type": "number", "visible_to": ["admin"]},
]
FULL_NAME = 'TEXTJOIN(" ", TRUE, {first}, {last})'
HIDDEN = ["description", "status", "assignee", "due", "priority", "workbin"]


class Customers:
    def __init__(self, api, worktype):
        self.api, self.id, self.url = api, worktype.id, f"/worktypes/{worktype.key}"
        self.schema = f"schemas/{worktype.schema.id}"

    def set(self, expect=None, **settings):
        return self.api.patch(f"worktypes/{self.id}", settings, expect=expect)

    def add(self, name=None, **values):
        return self.api.post("items", {"worktype": self.id, "values": values} | ({"name": name} if name else {}))

    def names(self):
        return [each["name"] for each in self.api.get("items", sort="number")["data"]]

    def publish(self, key, **changes):
        document = self.api.get(self.schema)
        fields = [each | changes if each["key"] == key else each for each in document["fields"]]
        return self.api.put(self.schema, document | {"fields": fields})


@pytest.fixture
def customers(api, make_worktype):
    return Customers(api, make_worktype(*FIELDS, name="Customer"))


def test_names_follow_the_formula_and_the_fields(customers, api, cli):
    old, bare = customers.add("Typed", first="Ada", last="King"), customers.add("Kept")
    assert customers.set(name_formula=FULL_NAME, expect=409)["errors"][0]["code"] == "names_unconfirmed"
    assert customers.names() == ["Typed", "Kept"]
    assert customers.set(name_formula=FULL_NAME, replace_names=True)["name_formula"] == FULL_NAME
    assert api.get(f"items/{old['id']}/history")["data"][0]["changes"][0]["after"] == "Typed"
    customers.add("Sent by a program", first="Bo")
    customers.add()
    assert customers.names() == ["Ada King", "Kept", "Bo", "Untitled"]
    assert api.get(f"items/{old['id']}")["revision"] == old["revision"]
    edited = api.patch(f"items/{old['id']}", {"name": "Ada King", "values": {"last": "Byron"}})
    assert (edited["name"], edited["values"]["label"]) == ("Ada Byron", "ADA BYRON")
    assert api.patch(f"items/{bare['id']}", {"name": "Other"}, expect=422)["errors"][0]["code"] == "readonly"
    assert api.get("items", q="byron")["total"] == 1
    assert cli("check").exit_code == 0
    customers.set(name_formula=None)
    assert api.patch(f"items/{old['id']}", {"name": "Mine"})["name"] == "Mine"


def test_names_follow_a_new_key_and_a_renamed_option(customers, api):
    customers.set(name_formula='{first} & " " & {tier}')
    tier = api.get(customers.schema)["fields"][2]["options"]
    customers.add(first="Ada", tier=tier[0]["key"])
    customers.publish("tier", options=[tier[0] | {"title": "Top"}, tier[1]])
    document = api.get(customers.schema)
    document["fields"][0]["key"] = "given"
    api.put(customers.schema, document)
    assert api.get(f"worktypes/{customers.id}")["name_formula"] == '{given} & " " & {tier}'
    customers.add(given="Bo")
    assert customers.names() == ["Ada Top", "Bo"]


@pytest.mark.parametrize(
    ("formula", "words"),
    [("{pay}", "give away “Pay”"), ("{label}", "from itself"), ("{frist}", "no field"), ("NOW()", "only be used")],
)
def test_an_unsound_name_formula_is_refused(customers, formula, words):
    assert words in customers.set(name_formula=formula, expect=422)["detail"]


def test_a_field_that_becomes_restricted_leaves_the_names(customers):
    customers.set(name_formula=FULL_NAME)
    customers.add(first="Ada", last="King")
    customers.add(last="Secret")
    customers.publish("last", visible_to=["admin"])
    assert customers.names() == ["Ada", "Untitled"]


def test_the_settings_build_the_name_from_menus_and_ask_before_replacing(customers, visitor, api):
    customers.add("Typed", first="Ada", last="King")
    page = visitor.get(f"{customers.url}/records")
    page = visitor.submit(page, "Add a part", {"names": "made", "name_formula-0": "{first}", "shown": ["due"]})
    page = visitor.submit(page, "Save", {"name_formula-1": "{last}"})
    assert "Ada King" in page.html.select_one(".formula-outcomes").text
    assert (page.status, customers.names()) == (422, ["Typed"])
    visitor.submit(page, "Save", {"replace_names": "y"})
    saved = api.get(f"worktypes/{customers.id}")
    assert (saved["name_formula"], "due" in saved["hidden_builtins"]) == (FULL_NAME, False)
    assert customers.names() == ["Ada King"]


def test_a_form_shows_the_name_that_it_makes(customers, visitor):
    customers.set(name_formula=FULL_NAME)
    page = visitor.submit(visitor.get(f"{customers.url}/new"), "Update the form", {"values.first": "Ada"})
    assert page.html.select_one("[data-control=name] output").text == "Ada"
    assert "values.first" in page.html.select_one("[data-steering]")["data-steering"]
    item = visitor.submit(page, "Save")
    edit = visitor.get(item.url + "/edit?only=values.last")
    assert visitor.submit(edit, "Save", {"values.last": "King"}).html.h1.text.strip() == "Ada King"
    visitor.post(f"{item.url}/history/2/revert")
    assert customers.names() == ["Ada"]


def test_hidden_builtins_are_on_no_page_and_in_no_file_but_stay_in_the_api(customers, visitor, api):
    builtins = {"due": "2020-01-01T00:00:00Z", "description": "Aside", "status": "In progress"}
    item = api.post("items", {"worktype": customers.id, "name": "Ada", **builtins})
    customers.set(hidden_builtins=HIDDEN)
    own, page = customers.url, f"/items/{item['number']}"
    lists = [own + each for each in ("", "/board", "/calendar", "/chart", "/new", "/bulk/edit?all=1")]
    for url in (*lists, page, f"{page}/edit", f"{page}/print", f"{own}/export"):
        seen = visitor.get(url)
        assert seen.status == 200, url
        words = ("Status", "In progress", "Assign", "Due", "verdue", "Priority", "Aside", "Description", "Stage")
        assert not [word for word in words if word in seen.text], url
    assert "Due" not in visitor.get(f"{own}/public-form").text
    assert "In progress" not in visitor.get("/items").html.tbody.text + visitor.get("/").text
    assert api.get("items", filter="status:eq:In progress")["data"][0]["description"] == "Aside"
    assert "“workbin”" in customers.set(hidden_builtins=["name"], expect=422)["detail"]


def test_an_import_proposes_no_hidden_builtin_and_needs_no_names(customers, cli, tmp_path, api):
    customers.set(hidden_builtins=HIDDEN, name_formula=FULL_NAME)
    (path := tmp_path / "in.csv").write_text("First,Last,Status,Due date\nAda,King,Done,2020-01-31\n")
    said = cli("import", path, "--worktype", "Customer", "--builtins").output
    assert "“Status” matches no field" in said
    assert "numbered" not in said
    assert [(each["name"], each["due"]) for each in api.get("items")["data"]] == [("Ada King", None)]


@pytest.mark.parametrize("view", ["board", "calendar?month=2020-01"])
def test_a_board_or_calendar_of_several_worktypes_leaves_plain_records_out(
    customers, make_worktype, visitor, api, view
):
    for name, worktype in (("Ada", customers.id), ("Leak", make_worktype().id)):
        api.post("items", {"worktype": worktype, "name": name, "due": "2020-01-15T12:00:00Z"})
    customers.set(hidden_builtins=HIDDEN)
    text = visitor.get(f"/items/{view}").text
    assert ("Leak" in text, "Ada" in text, "are left out: Customer." in text) == (True, False, True)
