import csv
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from tests.lists.conftest import KINDS, LIST, chips, headings, names
from webapp.pages.lists import table
from webapp.services.work import items
from webapp.store.models.accounts import UserRow


def test_an_empty_list_says_what_to_do_next(visit_as, worktype):
    assert "Add the first one" in visit_as("member").get(LIST).text
    assert "New item" not in visit_as("viewer").get(LIST).text
    assert visit_as("outsider").get(LIST).status == 404
    assert "No items yet" in visit_as("outsider").get("/items").text


def test_zero_and_no_are_shown_and_text_stays_text(visitor, add):
    add("<b>Pump</b>", cost=0, urgent=False)
    page = visitor.get(LIST)
    row = dict(
        zip(headings(page), (cell.get_text().strip() for cell in page.html.select("tbody tr > *")[1:]), strict=True)
    )
    assert (row["Name"], row["Cost"], row["Urgent"]) == ("<b>Pump</b>", "0", "No")


def test_a_heading_sorts_numbers_by_value_with_the_empty_last(visitor, add):
    for cost in (4, 8, None, 32, 1, 16):
        add(str(cost), cost=cost)
    page = visitor.get(visitor.get(LIST).html.select("thead a")[5]["href"])
    assert names(page) == ["1", "4", "8", "16", "32", "None"]
    page = visitor.get(page.html.select_one("[aria-sort=ascending] a")["href"])
    assert names(page) == ["32", "16", "8", "4", "1", "None"]


def test_paging_goes_to_the_end_and_back_and_skips_nothing_when_an_item_goes(visitor, admin, add, monkeypatch):
    monkeypatch.setattr(table, "PAGE_SIZE", 2)
    made = [add(name) for name in "abcde"]
    second = visitor.click(visitor.get(LIST), "Next")
    assert (names(second), "3–4 of 5" in second.text) == (["c", "b"], True)
    assert names(visitor.get(second.html.select_one("[rel=prev]")["href"])) == ["e", "d"]
    items.trash_item(admin, made[-1].number)
    last = visitor.get(second.html.select_one("[rel=next]")["href"])
    assert (names(last), last.html.select("[rel=next]")) == (["a"], [])
    assert "Nothing further" in visitor.get(f"{LIST}?page=99").text


def test_any_field_can_be_a_column_and_the_export_takes_the_same(visitor, add):
    add("Pump", parts=["seal"], cost=3)
    add("Valve")
    page = visitor.submit(visitor.get(f"{LIST}?q=pump"), "Show these", {"column": ["name", "values.parts", "due"]})
    assert headings(page) == ["#", "Name", "Parts", "Due"]
    export = page.html.find("a", href=lambda href: href and "format=csv" in href)["href"]
    heading, row = csv.reader(visitor.client.get(export).text.splitlines())
    assert (heading[-4:], row[-4:-1]) == (["Name", "Parts", "Due", "Updated"], ["Pump", "seal", ""])
    assert headings(visitor.submit(page, "Show these", {"column": "name"})) == ["#", "Name"]


def test_search_finds_every_word_in_any_text_and_an_item_by_number(visitor, add):
    add("Pump", note="Leaks badly")
    valve = add("Valve", parts=["LEAK seal"])
    for words, found in {
        "leak": ["Valve", "Pump"],
        "pump leak": ["Pump"],
        f"#{valve.number}": ["Valve"],
        "%": [],
    }.items():
        assert names(visitor.submit(visitor.get(LIST), "Search", {"q": words})) == found


@pytest.mark.parametrize(
    ("field", "sent", "chip", "found"),
    [
        ("Kind", {"option": "net"}, "Kind is Network", "a"),
        ("Kind", {"option": ["net", "desk"]}, "Kind is Network or Desk", "ca"),
        ("Kind", {"is": "ne", "option": ["net", "desk"]}, "Kind is not Network or Desk", "db"),
        ("Urgent", {"option": "No"}, "Urgent is No", "b"),
        ("Cost", {"first": "2", "last": "10.5"}, "Cost is between 2 and 10.5", "b"),
        ("Cost", {"last": "0"}, "Cost is at most 0", "a"),
        ("Cost", {"is": "empty", "first": "junk"}, "Cost is empty", "d"),
        ("Note", {"first": "a:{b}"}, "Note contains “a:{b}”", "c"),
        ("Parts", {"first": "Smith, John"}, "Parts has “Smith, John”", "a"),
        ("Day", {"is": "lt", "first": "2025-01-02"}, "Day is before 2 Jan 2025", "a"),
        ("Due", {"is": "eq", "first": "2025-01-01"}, "Due is 1 Jan 2025", "a"),
        ("Due", {"is": "next-7"}, "Due is in the next 7 days", "b"),
        ("Assignee", {"is": "me"}, "Assignee is me", "a"),
        ("Assignee", {"first": "member@example.com"}, "Assignee is member", "b"),
        ("Stage", {"option": "closed"}, "Stage is Closed", "c"),
    ],
)
def test_each_type_has_a_filter_that_reads_back_as_it_was_entered(visitor, cast, add, field, sent, chip, found):
    UserRow.update(time_zone="America/Los_Angeles").execute()
    soon = (datetime.now(UTC) + timedelta(days=2)).isoformat()
    first = {"due": "2025-01-02T07:59:00Z", "assignee": cast["admin"].id}
    add("a", kind="net", cost=0, urgent=True, day="2025-01-01", parts=["Smith, John"], builtins=first)
    add("b", kind="net1", cost=Decimal("10.5"), urgent=False, builtins={"due": soon, "assignee": cast["member"].id})
    add("c", kind="desk", cost=11, note="A:{B}", builtins={"status": "Closed", "due": "2025-01-02T08:00:00Z"})
    add("d")
    page = visitor.submit(visitor.submit(visitor.get(LIST), field), "Apply", sent)
    assert ([each.lower() for each in chips(page)], "".join(names(page))) == ([chip.lower()], found)
    assert visitor.submit(visitor.get(page.html.select_one("#chips a")["href"]), "Apply").url == page.url
    assert len(names(visitor.click(page, "Remove the filter"))) == 4


def test_a_filter_that_cannot_be_read_keeps_what_was_typed(visitor, add):
    page = visitor.submit(visitor.get(f"{LIST}?add=values.cost"), "Apply", {"first": "1,5", "last": "9"})
    assert (page.status, "mean 1.5 or 15?" in page.text) == (422, True)
    assert [page.html.select_one(f"[name={name}]")["value"] for name in ("first", "last")] == ["1,5", "9"]
    assert "Tick at least one" in visitor.submit(visitor.get(f"{LIST}?add=status"), "Apply").text
    assert "Enter a value" in visitor.submit(visitor.get(f"{LIST}?add=name"), "Apply").text


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("filter=cost:eq:1", "Did you mean “values.cost”?"),
        ("filter=values.cost:near:1", "where OP is eq, ne, lt"),
        ("filter=values.cost:eq:lots", "“lots” is not a number"),
        ("filter=values.kind:eq:nett", "Choose “net”, “net1” or “desk”"),
        ("filter=values.kind:in:net", "takes a JSON list"),
        ("filter=values.kind:in:[{}]", "Give text"),
        ("filter=values.cost:eq:", "use “empty”"),
        ("filter=category:gt:open", "eq, ne or in"),
        ("filter=assignee:eq:nobody", "No single user"),
        ("sort=values.colour", "nothing called “values.colour” to sort by"),
        ("after=abc", "Start again from its first page"),
        ("q=a+b+c+d+e+f+g+h+i+j+k", "at most 10 words"),
    ],
)
def test_a_bad_filter_is_a_400_that_says_what_would_be_right(visitor, api, worktype, arguments, advice):
    assert advice in api.get(f"items?worktype={worktype.id}&{arguments}", expect=400)["detail"]
    page = visitor.get(f"{LIST}?{arguments}")
    assert (page.status, advice in page.text) == (400, True)
    assert visitor.click(page, "Start again").status == 200


def test_filters_and_sorts_span_versions_and_follow_the_latest_titles_and_order(visitor, api, worktype, add, republish):
    add("older than the field", kind="net")
    kinds = [KINDS[2], {"key": "net", "title": "Wiring"}]
    assert republish(kind={"key": "sort", "options": kinds}, size={"type": "integer"})["version"] == 2
    add("left blank", sort="desk", size=None)
    add("filled", sort="net", size=1)

    def found(**arguments):
        through_api = [item["name"] for item in api.get("items", worktype=worktype.id, **arguments)["data"]]
        assert names(visitor.get(LIST, query_string=arguments)) == through_api
        return through_api

    assert found(filter="values.size:empty") == ["left blank", "older than the field"]
    assert (
        found(filter="values.sort:eq:Wiring")
        == found(filter="values.kind:eq:net")
        == ["filled", "older than the field"]
    )
    assert found(sort="values.sort") == ["left blank", "older than the field", "filled"]


def test_long_texts_that_differ_only_at_the_end_are_told_apart(api, worktype, add):
    start = "x" * 3000
    for end in "abc":
        add(end, note=start + end)
    for operator, found in {"eq": "b", "ne": "ca", "lt": "a", "gte": "cb", "starts": "b", "contains": "b"}.items():
        listed = api.get("items", worktype=worktype.id, filter=f"values.note:{operator}:{start}b")
        assert "".join(item["name"] for item in listed["data"]) == found


def test_a_worktype_that_is_named_twice_counts_once(api, worktype, add):
    add(cost=2)
    assert api.get("items", worktype=[worktype.id] * 2, filter="values.cost:gt:1", sort="values.cost")["total"] == 1


def test_my_items_span_worktypes_and_a_status_is_found_by_name_in_each(visit_as, cast, make_worktype, api, add):
    other = make_worktype(name="Ticket")
    api.post(f"worktypes/{other.id}/statuses", {"name": "Parked"})
    mine = {"assignee": cast["member"].id}
    add("open", builtins=mine)
    add("closed", builtins=mine | {"status": "Closed"})
    add("parked", to=other, builtins=mine | {"status": "Parked"})
    add("not mine", to=other)
    member = visit_as("member")
    page = member.get("/items?filter=assignee:eq:me&filter=category:ne:closed&sort=name")
    assert (page.html.h1.get_text(), names(page)) == ("My items", ["open", "parked"])
    page = member.submit(member.get("/items?add=status"), "Apply", {"option": ["Closed", "Parked"]})
    assert (chips(page), names(page)) == (["Status is Closed or Parked"], ["parked", "closed"])
    assert names(member.get("/items?worktype=ticket&sort=assignee")) == ["parked", "not mine"]


def test_the_trash_lists_what_no_list_counts_and_restores_it(visit_as, admin, add):
    gone, _ = add("Gone"), add("Here")
    items.trash_item(admin, gone.number)
    visitor = visit_as("member")
    assert visitor.get(LIST).html.select_one("#total").get_text() == "1 item"
    assert "Gone" not in visit_as("outsider").get("/trash").text
    assert "Restore" not in visit_as("viewer").get("/trash").text
    visitor.submit(visitor.get("/trash"), f"Restore #{gone.number}")
    assert visitor.get(LIST).html.select_one("#total").get_text() == "2 items"
    assert "The trash is empty" in visitor.get("/trash").text


def test_the_first_columns_fit_a_screen_and_cards_prefer_choices(visitor, make_worktype, api):
    texts = [{"key": key, "title": key.title(), "type": "text"} for key in ("old", "site", "street", "town", "county")]
    texts[0]["deprecated"] = True
    kind = {"key": "kind", "title": "Kind", "type": "enum", "options": ["Repair"], "required": True}
    values = {"old": "Shed", "site": "Yard", "street": "Quay", "kind": "Repair"}
    api.post("items", {"worktype": make_worktype(*texts, kind).id, "name": "Pump", "values": values})

    assert headings(visitor.get(LIST)) == ["#", "Name", "Status", "Assignee", "Site", "Street", "Kind"]
    assert [each.get_text() for each in visitor.get(f"{LIST}/board").html.select(".cards dt")] == ["Kind", "Site"]
