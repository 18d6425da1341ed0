"""Formulas in the editor, without JavaScript."""

import pytest

QTY = {"key": "qty", "title": "Quantity", "type": "integer"}
PRICE = {"key": "price", "title": "Price", "type": "number"}
TOTAL = {"key": "total", "title": "Total", "type": "number"}
START = {"key": "start", "title": "Start", "type": "date"}
END = {"key": "end", "title": "End", "type": "date"}
KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": [{"key": "fix", "title": "Repair"}, "refit"]}
LINES = {"key": "lines", "title": "Parts", "type": "table", "columns": [PRICE | {"key": "amount", "title": "Amount"}]}
OTHERS = [{"key": "tags", "type": "tag"}, {"key": "paid", "type": "checkbox"}, {"key": "who", "type": "user"}]


def box(editor, name):
    return editor.page.html.select_one(f"#{name}-box")


def test_a_typed_formula_shows_titles_its_mistake_and_results(design):
    editor = design(QTY, PRICE, TOTAL)
    editor.add_items({"qty": 0, "price": 2}, {"qty": 4, "price": 10})
    editor.open("total")
    editor.press("Save and keep open", source="formula")
    editor.press("Write a formula instead")
    editor.press("Done", calculation__formula="{Price} / {Quantty}")
    assert box(editor, "calculation").mark.text == "{Quantty}"
    assert "Did you mean “Quantity”?" in box(editor, "calculation").text
    assert "formula" not in editor.fields["total"]
    editor.press("Try the formula", calculation__formula="{price} / {Quantity}")
    assert editor.value("calculation-formula") == "{Price} / {Quantity}"
    assert editor.fields["total"]["formula"] == "{price} / {qty}"
    newest, oldest = (each.text for each in box(editor, "calculation").select(".formula-outcomes dd"))
    assert newest == "2.5"
    assert "zero" in oldest


def test_a_total_and_defaults_are_chosen_from_menus(design):
    editor = design(LINES, TOTAL, END, *OTHERS)
    editor.open("total")
    editor.press("Save and keep open", source="formula")
    editor.press("Done", calculation__0="SUM({lines.amount})")
    editor.open("end")
    editor.press("Save and keep open", source="default_formula")
    editor.press("Done", calculation__0__days="14")
    editor.change("who", source="default_formula")
    fields = editor.fields
    assert fields["total"]["formula"] == "SUM({lines.amount})"
    assert (fields["end"]["default_formula"], fields["who"]["default_formula"]) == ("TODAY() + 14", "ME()")
    editor.change("who", source="")
    assert "default_formula" not in editor.fields["who"]


def test_a_condition_becomes_a_comparison_and_a_check_gets_its_message(design):
    editor = design(PRICE, START, END)
    editor.open("end")
    editor.press("Add a condition")
    editor.press("Next", when__0__field=editor.fields["price"]["id"])
    editor.press("Save and keep open", when__0__how=">", when__0__text="500")
    editor.press("Add a check")
    editor.press("Update the menus", checks__0__0__operator=">=", checks__0__0__value__0="{start}")
    editor.press("Done", checks__0__message="End on or after the start.", title="Finish")
    end = editor.fields["end"]
    assert end["when"] == [{"formula": "{price} > 500", "then": {"visible": True}}]
    assert end["checks"] == [{"formula": "{end} >= {start}", "message": "End on or after the start."}]


def test_a_value_that_cannot_be_read_is_named_and_kept(design):
    editor = design(PRICE, TOTAL | {"when": [{"formula": "{price} > 5", "then": {"required": True}}]})
    editor.change("total", when__0__test__0__value__0__text="lots")
    assert "“lots” is not a number" in box(editor, "when-0-test").text
    assert editor.value("when-0-test-0-value-0-text") == "lots"


IN_MENUS = [
    "{price}>500",
    "AND({price} >= -1.5, {price} <= {qty})",
    'OR({kind} <> "fix", AND({start} >= "2027-01-01", {start} <= TODAY() - 3), NOT({paid}))',
    'AND({@status} = "Closed", NOT(ISBLANK({who})), NOT(HAS({tags}, "a ""b""")), SUM({lines.amount}) < 9)',
]
AS_TEXT = ["{price} * 2 > 500", 'IF({kind} = "fix",\n  TRUE, {paid})', '{@status} = "No such status"']


def test_saving_a_card_leaves_its_formulas_exactly_as_they_were(design, api):
    formulas = IN_MENUS + AS_TEXT
    rules = {
        "when": [{"formula": each, "then": {"required": True}} for each in formulas],
        "checks": [{"formula": each} for each in formulas],
        "default_formula": "{qty}*{price}",
    }
    editor = design(QTY, PRICE, START, KIND, LINES, *OTHERS, TOTAL | rules)
    editor.add_items()
    editor.open("total")
    is_text = [bool(box(editor, f"checks-{at}").textarea) for at in range(len(formulas))]
    assert is_text == [False] * len(IN_MENUS) + [True] * len(AS_TEXT)
    assert '{Kind} = "Repair"' in editor.value("checks-5-formula")
    assert "No unpublished changes" in editor.press("Done").text


@pytest.mark.parametrize("rule", [{"formula": "{qty} * 2"}, {"checks": [{"formula": "{qty} > 0"}]}])
def test_a_field_that_a_formula_reads_goes_only_after_the_formula(design, rule):
    editor = design(QTY, TOTAL | rule)
    reason = "“Quantity” cannot be removed while a formula of “Total” reads it."
    assert reason in editor.open("qty").text
    remove = {"do": f"remove:{editor.fields['qty']['id']}"}
    assert reason in editor.visitor.post(editor.url, remove).text
    editor.change("total", source="", checks="0")
    editor.visitor.post(editor.url, remove)
    assert list(editor.fields) == ["total"]


def test_a_formula_that_goes_round_in_a_circle_is_refused_at_its_box(design):
    editor = design(QTY | {"formula": "{total}"}, TOTAL)
    editor.open("total")
    editor.press("Save and keep open", source="formula")
    assert "in a circle" in editor.press("Done", calculation__0="{qty}").text
    assert "formula" not in editor.fields["total"]


def test_a_column_is_calculated_from_its_row_and_its_item(design):
    editor = design(QTY, LINES | {"columns": [PRICE, TOTAL]})
    editor.add_items({"qty": 3, "lines": [{"price": 2}]})
    editor.go("?table=lines&field=total")
    editor.press("Save and keep open", source="formula")
    editor.press("Times, plus or minus", calculation__0="{price}")
    editor.press("Update the menus", calculation__1="{qty}")
    assert box(editor, "calculation").select_one(".formula-outcomes dd").text == "6"
    assert editor.fields["lines"]["columns"][1]["formula"] == "{price} * {qty}"


def test_a_box_on_another_page_redraws_itself(make_worktype, visitor):
    worktype = make_worktype(PRICE)
    visitor.get("/")
    page = visitor.post(f"/formulas/box?name=rule&worktype={worktype.number}", {"rule-0-subject": "{@status}"})
    assert [each.text for each in page.html.select("#rule-0-value-0 option")][1:] == ["Open", "In progress", "Closed"]


def test_a_field_of_a_related_item_is_offered(design, make_worktype):
    customers = make_worktype(PRICE, name="Customer")
    editor = design({"key": "for", "title": "For", "type": "reference", "worktypes": [customers.id]}, TOTAL)
    editor.open("total")
    assert "For › Price" in editor.press("Save and keep open", source="formula").text
    editor.press("Done", calculation__0="{for.price}")
    assert editor.fields["total"]["formula"] == "{for.price}"


def test_a_check_with_no_message_is_said_as_its_menus_read(make_worktype, api):
    formula = 'OR({end} >= {start} + 1, {kind} = "fix", {@status} = "Closed")'
    worktype = make_worktype(START, KIND, END | {"checks": [{"formula": formula}]})
    item = {"worktype": worktype.id, "name": "Pump", "values": {"start": "2027-01-01", "end": "2027-01-01"}}
    said = api.post("items", item, expect=422)["errors"][0]["message"]
    assert said.endswith("End is not before Start plus 1 day or Kind is “Repair” or Status is “Closed”")
