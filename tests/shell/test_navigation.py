import re
from pathlib import Path

import pytest

from webapp.fields import TYPES
from webapp.services.starters import list_starters

ROOT = Path(__file__).parents[2]


def matches(visitor, text):
    return [
        link.select_one(".truncate").text for link in visitor.get("/go", query_string={"q": text}).html.select("main a")
    ]


@pytest.mark.parametrize("who", ["admin", "viewer"])
def test_every_place_in_the_sidebar_opens_and_is_marked_as_current(visit_as, make_worktype, who):
    make_worktype()
    visitor = visit_as(who)
    links = visitor.get("/").html.select("#sidebar a.nav-link:not([data-dialog])")
    assert "Work order" in [link.text for link in links]
    for link in links:
        page = visitor.get(link["href"])
        assert (page.status, [each.text for each in page.html.select("#sidebar [aria-current]")]) == (200, [link.text])


def test_go_to_finds_places_and_numbered_items_that_the_reader_may_see(api, visit_as, make_worktype):
    item = api.post("items", {"worktype": make_worktype().id, "name": "Leak"})
    member, outsider = visit_as("member"), visit_as("outsider")
    assert matches(member, "work ord") == ["Work order", "Work order", "New Work order", "Search items for “work ord”"]
    assert matches(member, f"#{item['number']}")[0] == f"#{item['number']} Leak"
    assert "New Work order" not in matches(visit_as("viewer"), "order")
    assert [len(matches(outsider, text)) for text in ("order", str(item["number"]), "people")] == [1, 1, 1]


def test_an_error_page_says_why_and_keeps_the_sidebar(visit_as):
    page = visit_as("member").get("/settings/roles")
    assert (page.status, "Only an administrator" in page.text) == (403, True)
    assert page.html.find(id="sidebar")


def test_a_static_file_is_kept_only_under_the_address_of_its_content(visitor):
    address = visitor.get("/").html.select_one("link[rel=stylesheet]")["href"]
    with visitor.client.get(address) as current, visitor.client.get("/static/app.css?v=old") as stale:
        assert ["immutable" in each.headers["Cache-Control"] for each in (current, stale)] == [True, False]


def test_the_sprite_has_every_icon_that_is_named():
    drawn = set(re.findall('symbol id="(.+?)"', (ROOT / "static/vendor/icons.svg").read_text()))
    templates = "".join(path.read_text() for path in (ROOT / "templates").rglob("*.html"))
    named = set(re.findall(r"""(?:\b(?:icon|tile|draw)\(|\bicon=)["']([a-z0-9-]*[a-z0-9])["']""", templates))
    assert named | {each.icon for each in (*TYPES.values(), *list_starters())} <= drawn


def test_many_views_are_folded_away_but_for_those_of_the_present_list(visitor, api, make_worktype):
    orders, visits = make_worktype(name="Order"), make_worktype(name="Visit")
    for number in range(7):
        api.post("views", {"worktype": (orders if number else visits).id, "name": f"View {number}"})

    def folded(address):
        return len(visitor.get(address).html.select(".sidebar-links details:not(#more-places) a"))

    assert [folded(each) for each in ("/", "/worktypes/order", "/worktypes/visit", "/views/1")] == [7, 1, 6, 6]
