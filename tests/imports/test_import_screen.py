import io

import pytest
import xlsxwriter
from playwright.sync_api import expect

from webapp.services.background import jobs
from webapp.services.imports import running

CHECK = "Continue to the dry run"


def upload(visitor, content, into=None, name="work_orders.csv"):
    page = visitor.get(f"/import?worktype={into}" if into else "/import")
    data = content.encode() if isinstance(content, str) else content
    return visitor.submit(page, "Continue", {"file": (io.BytesIO(data), name)})


def chosen(page, name):
    return page.html.select_one(f"[name={name}] option[selected]").text


def test_a_dropped_file_becomes_a_working_worktype(visit_as, values):
    designer = visit_as("designer")
    page = upload(designer, "Name,Cost,At\nPump,5,2024-01-01 09:00\nValve,7,\nBelt,n/a,\n")
    assert "“n/a” in row 4 cannot be read as a number" in page.text
    assert "Times with no time zone are read as UTC" in page.text
    page = designer.submit(page, CHECK, {"name": "Repairs", "target-1": "number", "title-1": "Price"})
    assert "4 Price n/a “n/a” is not a number" in page.text
    assert values() == {}
    page = designer.submit(page, "Skip 1 row and import 2")
    assert "2 created" in page.text
    assert values() == {"Pump": {"price": 5, "at": "2024-01-01T09:00:00.000Z"}, "Valve": {"price": 7}}
    assert "Belt,n/a,,Row 4. Price: " in designer.click(page, "Download the rejected rows").response.text
    assert designer.click(page, "See the items").url == "/worktypes/repairs"
    designer.submit(page, "Undo it")
    assert values() == {}


@pytest.mark.parametrize(("answer", "value"), [("month-first", "2024-01-02"), ("text", "01/02/2024")])
def test_what_the_file_does_not_tell_is_asked(visitor, values, answer, value):
    page = visitor.submit(upload(visitor, "Name,On\nPump,01/02/2024\n"), CHECK, {"name": "Typed name"})
    assert (page.status, page.html.select_one("[name=name]")["value"]) == (422, "Typed name")
    assert "Answer the question “Which comes first in the dates?”" in page.text
    visitor.submit(visitor.submit(page, CHECK, {"dates": answer}), "Import 1 row")
    assert values() == {"Pump": {"on": value}}


def test_another_column_can_name_the_items(visitor):
    page = visitor.submit(upload(visitor, "Name,Key\nPump,A-1\n"), "Update the guesses", {"target-1": "name"})
    assert (chosen(page, "target-0"), chosen(page, "target-1")) == ("Text", "The item’s name")


def test_another_sheet_can_be_chosen(visitor):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name in ("Pumps", "Valves"):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Name", f"{name} count"])
            sheet.write_row(1, 0, ["One", 1])
        book.add_worksheet("Blank")
    page = visitor.submit(upload(visitor, content.getvalue(), name="a.xlsx"), "Update the", {"sheet": "Valves"})
    assert "Valves count" in page.text
    page = visitor.submit(page, "Update the guesses", {"sheet": "Blank"})
    assert (page.status, "is empty" in page.text, chosen(page, "sheet")) == (422, True, "Valves")


def test_columns_are_matched_by_hand_and_options_added(visitor, orders, values):
    page = upload(visitor, "Name,Price,Colour\nPump,5,Blue\n", "work_order")
    assert "“Price” matches no field" in page.text
    cost = orders.definition(1).by_key["cost"].id
    visitor.submit(visitor.submit(page, CHECK, {"target-1": cost, "add_options": "y"}), "Import 1 row")
    assert values() == {"Pump": {"cost": 5, "colour": "Blue"}}
    assert chosen(upload(visitor, "Name,Price\nValve,6\n", "work_order"), "target-1") == "Total cost"


def test_a_taken_name_is_refused_with_the_choices_kept(visitor, orders):
    page = visitor.submit(upload(visitor, "Name,N\nPump,1\n"), CHECK, {"name": "Work order", "target-1": "text"})
    assert (page.status, chosen(page, "target-1")) == (422, "Text")
    assert "There is already a worktype called “Work order”" in page.text


def test_a_second_press_imports_once(visitor, stored):
    page = visitor.submit(upload(visitor, "Name\nPump\n"), CHECK)
    assert visitor.submit(page, "Import 1 row").url == visitor.submit(page, "Import 1 row").url
    assert len(stored()) == 1


def test_a_row_that_went_bad_after_the_dry_run_still_stops_the_import(visitor, make_worktype, load, values):
    make_worktype({"key": "serial", "type": "text", "unique": True})
    page = visitor.submit(upload(visitor, "Name,Serial\nA,1\nB,2\n", "work_order"), CHECK, {"match_on": "-"})
    load("Name,Serial\nFirst,2\n")
    assert "Nothing was imported, because 1 row cannot be" in visitor.submit(page, "Import 2 rows").text
    assert list(values()) == ["First"]


def test_a_large_file_is_read_and_tried_in_the_background(visitor, monkeypatch):
    monkeypatch.setattr(running, "PROMPT_BYTES", 0)
    page = upload(visitor, "Name\nPump\n")
    assert "Reading the file" in page.text
    jobs.run_pending()
    page = visitor.submit(visitor.click(page, "Refresh"), CHECK)
    assert "Trying every row" in page.text
    jobs.run_pending()
    assert "Every row fits" in visitor.click(page, "Refresh").text

    page = upload(visitor, b"%PDF-1.4")
    jobs.run_pending()
    assert "is a PDF document" in visitor.click(page, "Refresh").text


def test_a_file_that_is_no_table_is_refused_at_the_upload(visitor):
    page = upload(visitor, b"\x89PNG\r\n", name="<b>photo.png")
    assert (page.status, "“<b>photo.png” is a picture" in page.text) == (422, True)


def test_roles_bound_what_an_import_can_do(visit_as, make_worktype):
    make_worktype(
        {"key": "salary", "type": "integer", "visible_to": ["admin"]}, {"key": "kind", "type": "enum", "options": ["a"]}
    )
    assert visit_as("viewer").get("/import").status == 403
    member = visit_as("member")
    assert "A new worktype" not in member.get("/import").text
    page = upload(member, "Name,Salary,Kind\nPump,1,b\n", "work_order")
    assert "“Salary” matches no field" in page.text
    assert member.submit(page, CHECK, {"add_options": "y"}).status == 403
    assert visit_as("designer").get(page.url).status == 404


def test_the_guesses_follow_an_answer_in_a_browser(browse, values):
    page = browse()
    page.goto("/import")
    content = b"Name,Serviced\nPump,01/02/2024\n"
    page.set_input_files("[name=file]", {"name": "repairs.csv", "mimeType": "text/csv", "buffer": content})
    page.get_by_role("button", name="Continue").click()
    page.get_by_label("Day first").check()
    expect(page.get_by_label("Type for Serviced")).to_have_value("date")
    page.get_by_role("button", name=CHECK).click()
    page.get_by_role("button", name="Import 1 row").click()
    page.get_by_role("link", name="See the items").wait_for()
    assert values() == {"Pump": {"serviced": "2024-02-01"}}
