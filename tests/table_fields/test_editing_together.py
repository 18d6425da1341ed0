"""The editor loses no work and no meaning in a table's columns either."""

GRADE = {"key": "grade", "title": "Grade", "type": "enum", "options": [{"key": "a", "title": "A+"}, "b"]}


def edit_column(visitor, key, values):
    table = visitor.submit(visitor.get("/schemas/1?field=lines"), "Edit the columns")
    return visitor.submit(visitor.get(f"{table.url}&field={key}"), "Done", values)


def publish(visitor, invoices):
    visitor.submit(visitor.get("/schemas/1/review"), "Publish")
    return {each["key"]: each for each in invoices.changed(lambda columns: None)["fields"][1]["columns"]}


def test_a_new_option_of_a_column_never_takes_a_key_that_a_revision_had(make_invoices, visitor):
    invoices = make_invoices(GRADE)
    invoices.publish(lambda columns: columns["grade"].update(options=["b"]))

    edit_column(visitor, "grade", {"paste": "A-"})

    _, added = publish(visitor, invoices)["grade"]["options"]
    assert (added["title"], added["key"] != "a") == ("A-", True)


def test_catching_up_asks_only_about_the_column_that_both_changed(invoices, visitor):
    def colleague(columns):
        columns["qty"]["help"], columns["price"]["help"] = "Theirs", "Theirs"

    edit_column(visitor, "part", {"help": "Mine"})
    edit_column(visitor, "qty", {"help": "Mine"})
    invoices.publish(colleague)

    page = visitor.get("/schemas/1/review")
    visitor.submit(page, "Carry my changes over")

    assert [each.get_text(strip=True) for each in page.html.select("main legend")] == ["Lines › Qty"]
    assert [each.get("help") for each in publish(visitor, invoices).values()] == ["Mine", "Mine", "Theirs", None]
