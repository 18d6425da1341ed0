"""Filling in rows, without JavaScript and in Chromium, and what the item's page then says."""

from playwright.sync_api import expect

from tests.forms.reading import NEW

PUMP, SEAL = {"part": "Pump", "qty": 2, "price": 10}, {"part": "Seal", "qty": 6, "price": 1}
EDIT = "/items/1/edit"


def row_ids(page):
    return [row["data-row"] for row in page.html.select("tbody > [data-row]")]


def cells(page, at, **texts):
    return {f"values.lines.{row_ids(page)[at]}.{key}": text for key, text in texts.items()}


def press(visitor, page, verb, at):
    return visitor.submit(page, "Add a row", {"rows": f"values.lines {verb} {row_ids(page)[at]}"})


def test_rows_keep_their_values_and_history_through_every_move(invoices, visitor):
    page = visitor.get(NEW)
    page = visitor.submit(page, "Add a row", {"name": "Job"} | cells(page, 0, part="Pump", price="10"))
    visitor.submit(page, "Save", cells(page, 1, part="Seal", qty="6"))
    pump, seal = invoices.cells("@id")

    page = visitor.submit(press(visitor, visitor.get(EDIT), "up", 1), "Save")
    assert invoices.cells("@id") == [seal, pump]
    page = press(visitor, press(visitor, visitor.get(EDIT), "duplicate", 1), "remove", 0)
    page = visitor.submit(page, "Save", cells(page, 0, qty="3"))
    assert [(row["part"], row["amount"]) for row in invoices.rows()] == [("Pump", 30), ("Pump", 10)]
    assert invoices.cells("@id")[0] == pump
    for told in ("Row 1 (Pump): Qty 1 3", "Row 2 added: Part Pump", "Row 1 removed: Part Seal", "Total 4 40.00"):
        assert told in page.text
    assert "Nothing was changed" in visitor.submit(visitor.get(EDIT), "Save").text


def test_only_the_faulty_cell_is_flagged_and_nothing_typed_is_lost(invoices, visitor):
    pasted = "Pump\t2\t10\nSeal\t6\t1\n\t3\t4\n"
    page = visitor.submit(visitor.get(NEW), "Save", {"name": "Job", "values.lines.paste": pasted})
    assert [each["name"] for each in page.html.select("[aria-invalid]")] == list(cells(page, 2, part=""))
    assert "Lines, row 3, Part: This is required." in page.text
    visitor.submit(page, "Save", cells(page, 2, part="Hose"))
    assert invoices.cells("amount") == [20, 6, 12]


def test_a_paste_follows_titles_and_one_that_does_not_fit_is_kept(invoices, visitor):
    page = visitor.submit(visitor.get(NEW), "Save", {"name": "Job", "values.lines.paste": "a\tb\tc\td\te"})
    assert "Nothing was pasted" in page.text
    assert "a\tb\tc\td\te" in page.source
    visitor.submit(page, "Save", {"values.lines.paste": 'Price\tpart\tAmount\n2.50\t"big" pipe\t99'})
    assert [(row["part"], row["amount"]) for row in invoices.rows()] == [('"big" pipe', 2.5)]


def test_two_people_in_one_table(invoices, visitor):
    item = invoices.create(PUMP, SEAL)
    pump, seal = item["values"]["lines"]
    page = visitor.get(EDIT)
    invoices.write(item, [pump | {"qty": 9}, seal | {"price": 5}, {"part": "Theirs"}])
    page = visitor.submit(page, "Save", cells(page, 0, qty="8") | cells(page, 1, qty="7"))
    assert [each["name"] for each in page.html.select("[aria-invalid]")] == list(cells(page, 0, qty=""))
    visitor.submit(page, "Save")
    assert (invoices.cells("qty"), invoices.cells("price")) == ([8, 7, 1], [10, 5, None])


def test_a_change_to_rows_is_reverted_and_an_item_is_duplicated(invoices, visitor):
    item = invoices.create(PUMP, SEAL)
    invoices.write(item, [item["values"]["lines"][0] | {"qty": 5}])
    visitor.submit(visitor.get("/items/1"), "Revert")
    assert invoices.rows() == item["values"]["lines"]
    visitor.submit(visitor.get(f"{NEW}?copy=1"), "Save")
    assert invoices.cells("amount", 2) == [20, 6]


def test_rows_from_the_keyboard(make_invoices, browse):
    invoices, page = make_invoices({"key": "by", "title": "By", "type": "user"}), browse()
    page.goto(NEW)
    page.get_by_label("Name").fill("Job")
    rows = page.locator("tbody > [data-row]")
    rows.first.get_by_role("textbox", name="Part").focus()
    for text, key in zip(
        ("Pump", "2", "10", "Seal", "6", "1"), ("Tab", "Tab", "Enter", "Tab", "Tab", "End"), strict=True
    ):
        page.keyboard.type(text)
        page.keyboard.press(key)
    page.keyboard.press("Alt+ArrowUp")
    expect(page.locator("tfoot")).to_contain_text("26.00")
    rows.first.get_by_label("Actions for row").click()
    rows.first.get_by_role("button", name="Duplicate").click()
    rows.last.get_by_role("textbox", name="Part").evaluate(
        """(box) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", "Valve\\t1\\t5\\tmember@example.com\\nNut\\t0\\t1\\n");
          box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }"""
    )
    expect(rows).to_have_count(4)
    rows.last.get_by_label("Actions for row").click()
    rows.last.get_by_role("button", name="Remove", exact=True).click()
    expect(page.locator("tfoot")).to_contain_text("17.00")
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url("**/items/1")
    assert invoices.cells("part") == ["Seal", "Seal", "Valve"]
    assert [bool(each) for each in invoices.cells("by")] == [False, False, True]
