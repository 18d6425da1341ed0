"""A field that a role may not see leaks through no column, filter, sort, search, view, chart or error."""

import re

import pytest

from tests.lists.conftest import LIST, headings, names
from tests.lists.test_views import in_sidebar, save

BONUS = r"\b77123\b"
"""A random id can have these digits, but not as a word."""
SECRETS = re.compile(f"salary|topband|private remark|values.remark|overpaid|bonus|{BONUS}", re.IGNORECASE)


@pytest.fixture(autouse=True)
def item(add):
    return add("Pump", salary="topband", remark="overpaid", bonus=77123)


def test_no_page_names_it_or_its_values(visit_as):
    member, admin = visit_as("member"), visit_as("admin")
    for address in (LIST, f"{LIST}/board", f"{LIST}/chart", f"{LIST}/bulk/edit?all=1", "/items", f"{LIST}?sort=salry"):
        assert not SECRETS.search(member.get(address).response.text), address
        assert SECRETS.search(admin.get(address).response.text), address


@pytest.mark.parametrize(
    "address",
    [
        "?filter=values.KEY:notempty",
        "?filter=values.KEY:eq:wrong",
        "?sort=values.KEY",
        "?column=values.KEY",
        "?also=values.KEY",
        "?add=values.KEY",
        "/board?by=values.KEY",
        "/chart?by=values.KEY",
        "/chart?sum=values.KEY",
        "/bulk/edit?all=1&filter=values.KEY:notempty",
    ],
)
def test_asking_for_it_gets_the_answer_for_a_field_that_does_not_exist(visit_as, address):
    member = visit_as("member")
    hidden, absent = (member.get(LIST + address.replace("KEY", key)) for key in ("salary", "salarz"))
    texts = [re.sub("salar[yz]| Did you mean “[^”]+”.", "", page.text) for page in (hidden, absent)]
    assert (hidden.status, texts[0]) == (absent.status, texts[1])


def test_the_api_neither_groups_nor_adds_up_nor_searches_it(api_as, worktype):
    member, admin = api_as("member"), api_as("admin")
    for arguments in ({"by": "values.salary"}, {"sum": "values.bonus"}, {"filter": "values.bonus:gt:1"}):
        assert (
            "There is nothing called"
            in member.get("item-groups", worktype=worktype.id, expect=400, **arguments)["detail"]
        )
        assert admin.get("item-groups", worktype=worktype.id, **arguments)["total"] == 1
    assert [who.get("items", q="overpaid")["total"] for who in (member, admin)] == [0, 1]


def test_where_another_worktype_has_the_same_key_only_that_one_is_asked(visit_as, make_worktype, add):
    other = make_worktype({"key": "bonus", "type": "integer"}, name="Open book")
    add("Open", to=other, bonus=99999)
    member = visit_as("member")
    assert names(member.get("/items?filter=values.bonus:gt:1")) == ["Open"]
    page = member.get("/items?sort=values.bonus")
    assert (names(page), re.search(BONUS, page.response.text)) == (["Open", "Pump"], None)


def test_a_shared_view_that_rests_on_it_is_not_shown_and_one_that_only_shows_it_drops_the_column(visit_as, republish):
    admin, member = visit_as("admin"), visit_as("member")
    save(admin, f"{LIST}?filter=values.salary:eq:topband", "Top band", shared=True)
    save(admin, f"{LIST}?column=values.bonus&column=values.cost", "Money", shared=True)
    save(admin, f"{LIST}?sort=values.note", "By note", shared=True)
    assert in_sidebar(member) == ["By note", "Money"]
    republish(note={"visible_to": ["admin"]})
    assert (in_sidebar(member), member.get("/views/1").status) == (["Money"], 404)
    page = member.get("/views/2")
    assert (headings(page)[2:], SECRETS.search(page.url + page.response.text)) == (["Cost"], None)
