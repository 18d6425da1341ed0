import difflib
import io
from dataclasses import replace
from decimal import Decimal

import pytest
from click.testing import CliRunner

from tests.servers import environment_of
from webapp.cli import main
from webapp.services.design import working_copies

FIELDS = (
    {"key": "cost", "title": "Cost", "type": "number", "max": Decimal("123456789123456.12345")},
    {"key": "kind", "title": "Kind", "type": "enum", "options": ["a", "b"], "extras": {"vendor": {"flag": True}}},
    {
        "key": "why",
        "title": "Müßig",
        "type": "text",
        "when": [{"field": "kind", "is": ["a"], "then": {"visible": True}}],
    },
)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "order.json"


def exported(cli, name="Work order"):
    return cli("schema", "export", name).stdout


def test_a_changed_title_applied_twice_keeps_the_data_and_publishes_once(desk, cli, file):
    orders = desk(*FIELDS)
    items, text = orders.add({"cost": 1, "kind": "a", "why": "x"}), exported(cli)
    file.write_text(text.replace('"Cost"', '"Price"'), "utf-8")
    assert "“Cost” is renamed to “Price”" in cli("schema", "apply", file).output
    assert cli("schema", "apply", file).output.startswith("No changes")
    assert orders.schema["revision"] == 2
    assert orders.read(items) == [(1, {"cost": 1, "kind": "a", "why": "x"})]
    assert exported(cli) == file.read_text("utf-8")


def test_a_new_option_is_one_new_line(desk, cli):
    orders = desk(*FIELDS)
    before = exported(cli).splitlines()
    orders.publish(kind={"options": ["a", "new", "b"]})
    changed = [line for line in difflib.ndiff(before, exported(cli).splitlines()) if line[0] != " "]
    assert changed == ['+         {"key": "new", "title": "new"},']


def test_plan_shows_the_impact_and_changes_nothing(desk, cli, file):
    orders = desk(*FIELDS)
    [item] = orders.add({"cost": 70})
    file.write_text(exported(cli).replace("123456789123456.12345", "50"), "utf-8")
    output = cli("schema", "plan", file).output
    assert "Creates version 2" in output
    assert f"1 item would not fit: #{item['number']}." in output
    assert orders.schema["revision"] == 1


def test_a_live_schema_refuses_a_conflict_and_asks_before_a_purge(desk, cli, file):
    orders = desk(FIELDS[0], policy="live")
    items = orders.add({"cost": 70})
    file.write_text(exported(cli).replace("123456789123456.12345", "50"), "utf-8")
    assert [cli("schema", action, file).exit_code for action in ("plan", "apply")] == [1, 1]
    file.write_text('{"name": "Work order", "fields": []}')
    assert "add --purge" in cli("schema", "apply", file).output
    assert orders.read(items) == [(1, {"cost": 70})]
    assert cli("schema", "apply", file, "--purge").exit_code == 0
    assert orders.read(items) == [(1, {})]


def test_a_file_moves_to_an_install_where_worktypes_and_people_have_other_ids(
    desk, cli, cast, file, settings, tmp_path
):
    about = {"key": "about", "type": "reference", "worktypes": [desk(name="Asset").worktype["id"]]}
    desk(*FIELDS, about, {"key": "owner", "type": "user", "default": cast["member"].id})
    cli("schema", "export", "Work order", "--output", file)
    runner = CliRunner(env=environment_of(replace(settings, data=tmp_path / "other", database_url="")))

    def there(*arguments, **options):
        return runner.invoke(main, list(map(str, arguments)), **options)

    assert "“member@example.com”, is no user here" in there("schema", "apply", file).output
    there("user", "add", "member@example.com", "--password-stdin", input="a long enough phrase")
    assert "no worktype “asset”" in there("schema", "apply", file).output
    (tmp_path / "assets.csv").write_text("name\nPump\n")
    there("import", tmp_path / "assets.csv", "--worktype", "Asset")
    assert there("schema", "apply", file).exit_code == 0
    assert exported(there) == file.read_text("utf-8")


def test_a_field_made_separately_in_two_places_keeps_its_values(desk, cli, file):
    desk(*FIELDS, name="Elsewhere")
    orders = desk(*FIELDS)
    file.write_text(exported(cli, "Elsewhere").replace("Elsewhere", "Renamed"), "utf-8")
    assert "with 1 change" in cli("schema", "apply", file, "--schema", "Work order").output
    assert (orders.schema["name"], orders.schema["version"]) == ("Renamed", 1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(desk, cli, file, encoding):
    desk(*FIELDS)
    file.write_text(exported(cli), encoding, newline="\r\n")
    assert cli("schema", "plan", file).output.startswith("No changes")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"[]", "not a schema file"),
        (b'{"name": "A",\n"fields": [}', "line 2, column 12"),
        (b'{\n<<<<<<< HEAD\n"name": "A"', "Line 2 starts a merge conflict"),
        (b'{"name": "A", "fields": [{"key": "n", "max": 1, "max": 2}]}', "“max” is given twice for “n”"),
        (b'{"name": "A", "fields": [{"key": "n", "type": "txt"}]}', "Did you mean “text”"),
        (b'{"name": 1, "fields": [3]}', "must be text"),
        (b'{"name": "M\xfc\xdfig", "fields": []}', "UTF-8"),
        (b"[" * 100_000, "levels deep"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(cli, visitor, file, content, cause):
    file.write_bytes(content)
    result = cli("schema", "apply", file)
    assert result.exit_code == 1
    assert cause in result.output
    page = upload(visitor, content)
    assert page.status == 422
    assert cause in page.text


def upload(visitor, content):
    return visitor.submit(
        visitor.get("/schemas/apply"), "Review the changes", {"file": (io.BytesIO(content), "a.json")}
    )


def test_in_the_browser_a_file_leads_to_the_review(desk, visitor, visit_as, admin):
    orders = desk(*FIELDS)
    assert visit_as("member").get("/schemas/1/file").status == 403
    content = visitor.get("/schemas/1/file").response.data
    assert "already matches" in upload(visitor, content).text
    working_copies.put_document(admin, 1, orders.changed(why={"title": "Reason"}))
    asked = upload(visitor, content.replace(b'"Cost"', b'"Price"'))
    assert "is renamed to “Reason”" in asked.text
    visitor.submit(visitor.submit(asked, "Replace them with the file"), "Publish")
    assert [field["title"] for field in orders.schema["fields"]] == ["Price", "Kind", "Müßig"]
    assert upload(visitor, content.replace(b"Work order", b"Another")).url == "/schemas/2/review"
