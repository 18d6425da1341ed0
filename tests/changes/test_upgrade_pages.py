import pytest

from webapp.services.background import jobs

KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": [{"key": "a", "title": "Repair"}, "b", "c"]}
NEW_KINDS = {"options": [{"key": "fix", "title": "repair"}, "c"]}
SITE = {"title": "Site", "type": "integer", "required": True}


@pytest.fixture
def behind(desk):
    orders = desk(KIND, {"key": "code", "title": "Code", "type": "text"})
    items = orders.add({"kind": "a", "code": "7"}, {"kind": "b"}, {"kind": "c"})
    orders.publish(kind=NEW_KINDS, site=SITE | {"default": 1})
    return orders, items


def menu(page, label):
    return page.html.select_one(f"select[aria-label='{label} becomes']")["name"]


def test_the_proposed_mapping_is_tried_changed_run_and_undone(behind, visitor):
    orders, items = behind
    before = orders.read(items)
    tried = visitor.submit(visitor.get("/schemas/1/upgrade"), "Continue to the dry run")
    assert "2 would move to version 2 1 would stay" in tried.text
    assert "“b” is no longer an option" in tried.text
    form = visitor.click(tried, "Change the mapping")
    tried = visitor.submit(
        form, "Continue to the dry run", {menu(form, "b"): "option:c", "from.site": "code", "fill.site": "2"}
    )
    assert orders.read(items) == before
    tried = visitor.submit(visitor.click(tried, "Change the mapping"), "Continue to the dry run")
    done = visitor.submit(tried, "Upgrade 3 items")
    assert [values for _, values in orders.read(items)] == [
        {"kind": "fix", "code": "7", "site": 7},
        {"kind": "c", "site": 2},
        {"kind": "c", "site": 2},
    ]
    assert "Nothing to upgrade" in visitor.get("/schemas/1/upgrade").text
    assert "3 put back" in visitor.submit(done, "Undo it").text
    assert orders.read(items) == before


def test_a_bad_fill_is_shown_with_all_choices_kept(behind, visitor):
    form = visitor.get("/schemas/1/upgrade")
    page = visitor.submit(form, "Continue to the dry run", {menu(form, "b"): "clear", "fill.site": "many"})
    assert page.status == 422
    assert "Site: “many” is not a number" in page.text
    assert page.html.select_one("[name='fill.site']")["value"] == "many"
    assert page.html.select_one("option[value=clear][selected]")


def test_one_item_or_a_filtered_set(behind, visitor):
    orders, items = behind
    visitor.submit(visitor.get(f"/schemas/1/upgrade?item={items[2]['number']}"), "Upgrade it")
    assert [version for version, _ in orders.read(items)] == [1, 1, 2]
    form = visitor.get("/schemas/1/upgrade?worktype=work_order&filter=values.code:eq:7")
    visitor.submit(visitor.submit(form, "Continue to the dry run"), "Upgrade 1 item")
    assert [version for version, _ in orders.read(items)] == [2, 1, 2]


def test_free_text_is_mapped_to_options_by_the_values_in_use(desk, visitor):
    orders = desk({"key": "kind", "type": "text"})
    items = orders.add({"kind": "REPAIR"}, {"kind": "mend"})
    orders.publish(kind=KIND)
    form = visitor.get("/schemas/1/upgrade")
    visitor.submit(visitor.submit(form, "Continue to the dry run", {menu(form, "mend"): "option:a"}), "Upgrade 2 items")
    assert orders.read(items) == [(2, {"kind": "a"})] * 2


def test_a_long_job_shows_progress_and_cancel_and_starts_once(behind, visitor, visit_as, monkeypatch):
    tried = visitor.submit(visitor.get("/schemas/1/upgrade"), "Continue to the dry run")
    monkeypatch.setattr(jobs, "QUICK_ITEMS", 0)
    page = visitor.submit(tried, "Upgrade 2 items")
    assert visitor.submit(tried, "Upgrade 2 items").url == page.url
    assert page.html.select_one("progress")["max"] == "3"
    assert visit_as("member").get(page.url).status == 404
    assert "This task was cancelled" in visitor.submit(page, "Cancel").text
    assert "Cancelled" in visitor.get("/jobs").text


def test_the_page_says_why_it_cannot_be_done(behind, desk, visitor, visit_as):
    assert visit_as("designer").get("/schemas/1/upgrade").status == 403
    desk({"key": "n_integer", "type": "integer"}, name="Strict", policy="strict")
    assert "keeps the version" in visitor.get("/schemas/2/upgrade").text


def test_in_a_browser_the_form_follows_its_source_and_the_job_page_its_job(behind, browse, monkeypatch):
    orders, items = behind
    monkeypatch.setattr(jobs, "QUICK_ITEMS", 0)
    page = browse()
    page.goto("/schemas/1/upgrade")
    page.fill("[name='fill.site']", "5")
    page.click("#origin-kind summary")
    page.select_option("#from-kind", "code")
    page.get_by_label("7 becomes").select_option("option:c")
    page.get_by_role("button", name="Continue to the dry run").click()
    page.get_by_role("button", name="Upgrade 3 items").click()
    page.get_by_role("link", name="See the versions").wait_for()
    assert orders.read(items)[0] == (2, {"kind": "c", "code": "7", "site": 5})
