"""A workbin as a list of its own, "Take the next", and what the home page and the sidebar offer."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.lists.conftest import names
from webapp.services.lists import dashboards, queues, views
from webapp.services.structure import statuses, workbins
from webapp.services.work import items
from webapp.store.database import db


@pytest.fixture
def tray(admin, worktype):
    return workbins.create_workbin(admin, "Night shift")


@pytest.fixture
def put(add, tray):
    return lambda name, to=None, **builtins: add(name, to=to, builtins={"workbin": tray.id, **builtins})


def closed(worktype):
    return next(each.id for each in worktype.statuses.values() if each.category == "closed")


def test_a_workbin_is_a_list_across_worktypes_with_views_of_its_own(visitor, api, make_worktype, add, put, tray):
    add("Elsewhere")
    put("Pump", priority=3)
    put("Leak", make_worktype(name="Incident"))
    address = f"/workbins/{tray.number}/items"
    page = visitor.get(address)
    assert (page.html.h1.get_text(), names(page)) == ("Night shift", ["Leak", "Pump"])
    for layout in ("board", "chart", "calendar"):
        assert visitor.get(f"{address}/{layout}").html.select_one("#total").get_text() == "2 items"

    form = visitor.click(visitor.get(f"{address}?filter=priority:eq:3"), "Save view")
    page = visitor.submit(form, "Save view", {"name": "Pressing"})
    assert (page.html.h1.get_text(), names(page)) == ("Pressing", ["Pump"])
    [view] = api.get("views")["data"]
    assert (view["worktype"], view["workbin"]) == (None, tray.id)
    assert [each["name"] for each in api.get(f"views/{view['id']}/items")["data"]] == ["Pump"]


def test_a_view_of_a_workbin_follows_renamed_statuses(visitor, admin, worktype, make_worktype, put, tray):
    incidents = make_worktype(name="Incident")
    put("Pump")
    put("Leak", incidents)
    put("Done", status=closed(worktype))
    wanted = {
        "eq": ({"filter": ["status:eq:Open"]}, ["Leak", "Pump"]),
        "ne": ({"filter": ["status:ne:Open"]}, ["Done"]),
        "tree": ({"where": ['{"any": ["status:ne:Open", "name:eq:Leak"]}']}, ["Done", "Leak"]),
    }
    saved = {name: views.save_view(admin, tray, name, views.Layout.LIST, asked) for name, (asked, _) in wanted.items()}

    for each in (worktype, incidents):
        statuses.update_status(admin, each.id, each.default_status.id, name=f"New {each.name}")
        for name, (_, found) in wanted.items():
            page = visitor.get(f"/views/{saved[name].number}")
            assert (names(page), "no longer exists" in page.text) == (found, False)


def test_a_view_of_a_workbin_that_rests_on_a_restricted_field_is_hidden(visitor, visit_as, tray):
    form = visitor.get(f"/workbins/{tray.number}/views/list?filter=values.bonus:gt:5")
    assert "Big bonuses" in visitor.submit(form, "Save view", {"name": "Big bonuses", "shared": "y"}).text
    assert "Big bonuses" not in visit_as("member").get("/").source


def test_the_sidebar_counts_what_is_not_closed(visitor, worktype, put, tray):
    put("Pump"), put("Valve"), put("Done", status=closed(worktype))
    assert names(visitor.click(visitor.get("/"), "Night shift")) == ["Valve", "Pump"]
    assert "Night shift 2 not closed" in visitor.get("/").text
    assert visitor.get("/workbins/counts").html.select_one(f"#queue-count-{tray.number}").get_text() == "2 not closed"


def test_records_that_hide_their_workbin_are_in_no_queue(visitor, api, make_worktype, put, tray):
    customers = make_worktype(name="Customer")
    put("Acme", customers), put("Pump")
    api.patch(f"worktypes/{customers.id}", {"hidden_builtins": ["workbin"]})
    page = visitor.get(f"/workbins/{tray.number}/items")
    assert names(page) == ["Pump"]
    assert "Night shift 1 not closed" in visitor.get("/").text
    assert "Pump" in visitor.submit(page, "Take the next").html.h1.get_text()
    assert "nothing to take" in visitor.submit(page, "Take the next").text


def test_the_next_is_the_most_pressing_that_is_nobodys(visit_as, cast, worktype, add, put, tray):
    add("Elsewhere", builtins={"priority": 9})
    put("Old"), put("New"), put("Due", due="2030-01-01T00:00:00Z"), put("Pressing", priority=5)
    put("Theirs", priority=9, assignee=cast["admin"].id), put("Done", priority=9, status=closed(worktype))
    member = visit_as("member")
    pages = [member.submit(member.get(f"/workbins/{tray.number}/items"), "Take the next") for _ in range(5)]
    taken = [items.get_item(cast["admin"], int(page.url.rpartition("/")[2])) for page in pages[:4]]
    assert [each.name for each in taken] == ["Pressing", "Due", "Old", "New"]
    assert {each.builtins["assignee"] for each in taken} == {cast["member"].id}
    assert "nothing to take" in pages[4].text


def test_people_who_take_at_the_same_moment_never_get_one_item(cast, put, tray):
    made = [put(f"Item {n}").number for n in range(18)]
    people = [cast[who] for who in ("admin", "designer", "member")] * 2
    together = Barrier(len(people))

    def take_four(person):
        taken = []
        for _ in range(4):
            together.wait(30)
            taken.append(queues.take_next(person, tray.number))
        db.close()
        return [(each.number, person.id) for each in taken if each]

    with ThreadPoolExecutor(len(people)) as pool:
        taken = [pair for own in pool.map(take_four, people) for pair in own]
    assert sorted(number for number, _ in taken) == made
    assert all(items.get_item(cast["admin"], number).builtins["assignee"] == person for number, person in taken)


def test_home_opens_on_what_is_mine(visit_as, cast, make_worktype, add):
    me = cast["member"].id
    add("Late", builtins={"assignee": me, "due": "2020-01-01T00:00:00Z"})
    add("Undated", builtins={"assignee": me})
    add("Soon", builtins={"assignee": me, "due": "2099-01-01T00:00:00Z"})
    reviews = make_worktype(
        {"key": "checker", "type": "user"}, {"key": "suspect", "type": "user", "visible_to": ["admin"]}, name="Review"
    )
    add("To check", to=reviews, checker=me)
    add("Secret", to=reviews, suspect=me)
    page = visit_as("member").get("/")
    shown = {each["id"]: [name.get_text() for name in each.select(".name")] for each in page.html.select("section[id]")}
    assert list(shown.items())[:3] == [
        ("overdue", ["Late"]),
        ("assigned", ["Soon", "Undated"]),
        ("naming", ["To check"]),
    ]


def test_only_those_who_manage_have_the_links_for_it_in_the_sidebar(visit_as, worktype):
    member, designer = (visit_as(who).get("/").html for who in ("member", "designer"))
    assert "Background tasks" in designer.select_one(".sidebar-links").get_text()
    assert not member.select(".sidebar-links [href='/jobs'], .sidebar-links [href='/worktypes']")
    assert member.select(".sidebar .menu-panel [href='/jobs']")


def test_the_fields_are_a_tab_of_the_worktype(visitor, worktype):
    def tabs(page):
        return {
            each.get_text().strip(): each["href"] for each in page.html.select("[aria-label='Worktype settings'] a")
        }

    settings = visitor.click(visitor.get(f"/schemas/{worktype.schema.number}"), "Worktype settings")
    fields = visitor.get(tabs(settings)["Fields"])
    assert {"Fields", "Statuses", "Automations", "Public form"} < tabs(fields).keys()
    assert tabs(visitor.get(tabs(fields)["Statuses"])) == tabs(fields)


def test_upgrading_a_list_keeps_to_its_groups_of_filters(visitor, admin, add, republish):
    made = [add(kind, kind=kind) for kind in ("net", "net1", "desk")]
    republish(urgent=None)
    where = '{"any": ["values.kind:eq:net", "values.kind:eq:desk"]}'
    plan = visitor.click(visitor.get("/worktypes/work_order", query_string={"where": where}), "Upgrade these items")
    visitor.post(plan.url, {"intent": "run"})
    assert [items.get_item(admin, each.number).version for each in made] == [2, 1, 2]


def test_a_view_of_a_workbin_follows_a_field_and_is_named_before_it_goes(visitor, api, admin, worktype, add, tray):
    add("Pump", builtins={"workbin": tray.id}, kind="net"), add("Chair", builtins={"workbin": tray.id}, kind="desk")
    view = views.save_view(admin, tray, "Network", "list", {"filter": ["values.kind:eq:net"]})
    schema = api.get(f"schemas/{worktype.schema.id}")
    preview = api.post(f"schemas/{schema['id']}/preview", schema | {"fields": schema["fields"][1:]})
    assert [each["name"] for each in preview["dependents"]] == ["Network"]
    schema["fields"][0]["key"] = "sort"
    api.put(f"schemas/{schema['id']}", schema)
    assert names(visitor.get(f"/views/{view.number}")) == ["Pump"]


def test_the_queries_of_home_a_queue_and_a_dashboard_do_not_grow_with_rows(visitor, admin, worktype, put, tray, caplog):
    view = views.save_view(admin, tray, "All", "list", {})
    dashboards.create_dashboard(admin, "Monday", [(view.id, each) for each in dashboards.Display])

    def queries(more):
        for n in range(more):
            item = put("Pump", assignee=admin.id, due=f"20{20 + n % 2 * 70}-01-01T00:00:00Z")
            if n % 3 == 2:
                items.trash_item(admin, item.number)
        counts = []
        for address in (
            "/",
            f"/workbins/{tray.number}/items",
            "/workbins/counts",
            "/dashboards/1?whole=1",
            "/trash?q=pu",
        ):
            visitor.get(address)
            with caplog.at_level("DEBUG", "peewee"):
                caplog.clear()
                assert visitor.get(address).status == 200
                counts.append(len(caplog.records))
        return counts

    # A sort reads the index in growing batches, which can take a few more queries.
    assert [(few, many) for few, many in zip(queries(3), queries(30), strict=True) if not 0 < many <= few + 6] == []
