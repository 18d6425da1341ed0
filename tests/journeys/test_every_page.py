"""Every page of the demo: accessible, quiet in the console, no wider than a phone, and with no dead link."""

import re
from contextlib import contextmanager
from dataclasses import replace
from html import unescape
from io import BytesIO
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT

from tests.clients import PASSWORD, Api, Visitor, email_of
from tests.servers import serving
from webapp import settings as current_settings
from webapp.fields import TYPES
from webapp.services.access import invitations, passwords, sign_in_links, tokens, users
from webapp.services.actor import OPERATOR, load_actor
from webapp.services.automations import queue as automations
from webapp.services.background import jobs
from webapp.services.hosting import demo, first_run, housekeeping
from webapp.services.inbox import mailing, reading
from webapp.services.outgoing import deliveries, webhooks
from webapp.services.outgoing.queueing import Topic
from webapp.services.structure.schemas import get_schema
from webapp.services.structure.worktypes import get_worktype

SHARDS = 3
"""The pages are dealt out to this many tests, which can run side by side."""
WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
# Whatever a floating bar happens to cover can be scrolled clear of it, which axe does not try.
RUN_AXE = """async (given) => {
  scrollTo(0, 0);
  for (const bar of document.querySelectorAll(".action-bar")) bar.style.position = "static";
  return (await axe.run(...given)).violations;
}"""
# A page that asks for news every so often would change while axe reads it.
NO_POLLS = "{ const wait = setTimeout; setTimeout = (work, ms, ...rest) => (ms > 500 ? 0 : wait(work, ms, ...rest)); }"
WIDE, PHONE = {"width": 1360, "height": 850}, {"width": 375, "height": 700}
PAGE_LINK = re.compile(r'<a\b[^>]* href="(/(?!api/)[^"#]*)')

NOT_PAGES = {
    "downloads": (
        "exports.download files.download files.thumbnail imports.rejected schema_files.download "
        "schemas.version_json_schema setup_files.download"
    ),
    "parts of pages": (
        "dashboards.part inbox.mentions items.value jobs.progress lists.queue_counts pickers.items pickers.people "
        "pickers.tags rehearsals.progress"
    ),
    "redirects": "account.settings imports.items items.restore jobs.items lists.view sign_on.start",
}
# Between them these use every colour and nearly every control.
ALSO_DARK = (
    "home.index",
    "schemas.review",
    "items.show",
    "insight.show",
    "lists.chart",
    "signin.sign_in",
    "dashboards.show",
)


@pytest.fixture
def live_url(app):
    """Nothing runs in the background, so each page is in the same state on every run."""
    with serving(app) as url:
        yield url


def endpoint_of(app, address):
    return app.url_map.bind("localhost").match(urlsplit(address).path)[0]


def page_endpoints(app):
    views = {
        rule.endpoint: app.view_functions[rule.endpoint] for rule in app.url_map.iter_rules() if "GET" in rule.methods
    }
    pages = {endpoint for endpoint, view in views.items() if view.__module__.startswith("webapp.pages")}
    return pages - set(" ".join(NOT_PAGES.values()).split())


def crawl(app, visitor, *starts):
    """One address for each route that links lead to. Fails on a link that is refused."""
    found, waiting = {}, [(address, "the start") for address in starts]
    for address, source in waiting:
        if (endpoint := endpoint_of(app, address)) not in found:
            with visitor.client.get(address, follow_redirects=True) as answer:
                assert answer.status_code == 200, f"{address}, linked from {source}, answers {answer.status}"
                links = PAGE_LINK.findall(answer.text) if answer.mimetype == "text/html" else ()
            found[endpoint] = address
            waiting += [(unescape(link), address) for link in links]
    return found


@contextmanager
def changed_settings(**changes):
    current_settings.use(replace(before := current_settings.current(), **changes))
    yield
    current_settings.use(before)


def signed_in(app, email, password):
    visitor = Visitor(app)
    visitor.sign_in(email, password)
    return visitor


def add_what_the_demo_lacks(app, visitor):
    """The addresses of whatever no link leads to, and of the states that deserve a look of their own."""
    admin = load_actor(users.find_user(OPERATOR, demo.EMAIL).number)
    api = Api(app, tokens.create_token(OPERATOR, users.find_user(OPERATOR, demo.EMAIL)))
    fields = [{"key": name, "title": each.label, "type": name} for name, each in TYPES.items()]
    fields = [
        each | ({"options": ["Red", "Green"]} if "options" in TYPES[each["type"]].rules else {}) for each in fields
    ]
    columns = [each for each in fields if each["type"] != "table"]
    fields = [each | ({"columns": columns} if each["type"] == "table" else {}) for each in fields]
    schema = api.post("schemas", {"name": "Every type", "policy": "live", "fields": fields})
    worktype = api.post("worktypes", {"name": "Every type", "schema": schema["id"]})
    item = "/items/" + str(api.post("items", {"worktype": worktype["id"], "name": "Nearly empty"})["number"])
    api.delete("items/" + api.post("items", {"worktype": worktype["id"], "name": "Mistake"})["id"])
    editor = f"/schemas/{get_schema(admin, schema['id']).number}"
    visitor.submit(visitor.get(f"{editor}?field=text"), "Done", {"required": "y"})
    replacing = visitor.click(visitor.get(f"{editor}/review"), "Fill it in").url
    api.post("option-lists", {"name": "Colours", "options": ["Red", "Green"]})
    actions = [{"set": {"priority": "1"}}, {"notify": ["assignee"], "message": "Look at {@name}"}]
    api.post("automations", {"worktype": worktype["id"], "name": "Triage", "on": {"event": "created"}, "then": actions})
    many = add_message_about_many(app, admin, worktype)
    automations.work()
    *_, last = get_worktype(admin, worktype["id"]).statuses.values()

    current_settings.use(replace(current_settings.current(), webhooks_allow_private=True))
    public = visitor.submit(visitor.get("/worktypes/support_ticket/public-form"), "Turn on the form")
    form = urlsplit(public.html.select_one("#link")["value"]).path
    upload = visitor.post("/import", {"file": (BytesIO(b"Name,Cost\nPump,12\nValve,7\n"), "parts.csv")})
    jobs.run_pending()
    tried = visitor.submit(visitor.get(upload.url), "Continue to the dry run")
    upgrade = visitor.submit(visitor.get("/schemas/1/upgrade"), "Continue to the dry run")
    jobs.run_pending()
    return admin, [
        *(form, f"{form}/thanks", upload.url, tried.url, upgrade.url, replacing, replacing.removesuffix("/replace")),
        *("/schemas/1/review", "/schemas/1?field=area", f"{editor}/try", "/go?q=order", "/items/210"),
        *(
            "/worktypes/every_type/new",
            "/worktypes/every_type?add=values.enum",
            "/worktypes/every_type/bulk/edit?all=1",
        ),
        *("/worktypes/support_ticket/board?q=order", "/items?q=vibration", "/schemas/new"),
        *(f"{item}/move/{last.number}", f"{item}/override", "/worktypes/every_type/automations", many),
        "/sign-in/sso/done",
    ]


def add_message_about_many(app, admin, worktype):
    housekeeping.tell_people()
    colleague = Api(app, tokens.create_token(OPERATOR, users.add_user(OPERATOR, email_of("second"), "admin")))
    sent = [{"worktype": worktype["id"], "name": name, "assignee": admin.id} for name in ("Pump", "Valve")]
    colleague.post("items/batch", {"items": sent})
    housekeeping.tell_people()
    return "/inbox/" + next(each.id for each in reading.list_notifications(admin, 50) if each.items)


def add_webhook(admin, url):
    hook = webhooks.create_webhook(admin, webhooks.WebhookInput("Reports", url, list(Topic)))
    webhooks.send_test(admin, hook.number)
    deliveries.send_due()


def violations(page):
    # The sidebar is the same everywhere, and is looked at on the home page.
    scope = {"exclude": [] if urlsplit(page.url).path == "/" else ["#sidebar"]}
    options = {"runOnly": WCAG_22_AA, "resultTypes": ["violations"], "selectors": False, "preload": False}
    found = page.evaluate(RUN_AXE, [scope, options])
    return [f"{page.url}: {each['id']} at {node['html'][:120]}" for each in found for node in each["nodes"][:3]]


def faults_of(page, dark):
    page.set_viewport_size(WIDE)
    faults = violations(page)
    page.set_viewport_size(PHONE)
    if (width := page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
        faults.append(f"{page.url}: {width} px wide on a phone")
    if dark:
        page.emulate_media(color_scheme="dark")
        faults += violations(page)
        page.emulate_media(color_scheme="light")
    return faults


@pytest.mark.parametrize("shard", range(SHARDS))
def test_every_page_is_accessible_and_fits_a_phone(app, live_url, arrive, shard):
    person, faults, visited = arrive(f"{live_url}/sign-in"), [], set()
    page = person.page
    page.add_init_script(AXE_SCRIPT)
    page.add_init_script(NO_POLLS)
    pages = set(sorted(page_endpoints(app))[shard::SHARDS])

    def look():
        visited.add(endpoint := endpoint_of(app, page.url))
        faults.extend(faults_of(page, dark=endpoint in ALSO_DARK))

    def visit(address):
        if endpoint_of(app, address) in pages - visited:
            page.goto(live_url + address)
            if any(job.state in jobs.UNFINISHED for job in jobs.list_jobs(OPERATOR)):
                look()
                jobs.run_pending()
                page.reload()
            look()

    visit(first_run.first_run_path())
    password = demo.fill()
    visitor = signed_in(app, demo.EMAIL, password)
    admin, starts = add_what_the_demo_lacks(app, visitor)
    add_webhook(admin, f"{live_url}/healthz")
    visit(f"/invitations/{invitations.invite(admin, 'new@example.com', 'member')}")
    visit(f"/reset-password/{passwords.start_reset(admin, 2)}")
    visit(f"/sign-in/link/{sign_in_links.make_link(OPERATOR, 2)}")
    visit(f"/unsubscribe/{admin.number}-{mailing._signature(admin)}")
    with changed_settings(smtp_url=live_url.replace("http", "smtp"), mail_from=demo.EMAIL):  # No mail is sent.
        visit("/forgot-password")
    visit("/sign-in")
    page.goto(f"{live_url}/sign-in")
    person.fill("Email", demo.EMAIL)
    person.fill("Password", password)
    person.press("Sign in")

    addresses = crawl(app, visitor, *starts, "/").values()
    jobs.run_pending()
    for address in addresses:
        visit(address)
    if "people.invited" in pages:
        page.goto(f"{live_url}/settings/people/invite")
        person.fill("Email", "next@example.com")
        person.press(re.compile("invit", re.IGNORECASE))
        look()
    if "people.show_password_link" in pages:
        page.goto(f"{live_url}/settings/people/2")
        person.press("Create password link")
        look()
    if "sign_on.finish" in pages:
        # The provider is never called: a sign-in that it refused is the only one that ends on a page.
        # The page is handed to the browser, which would report its status of 403 in the console.
        with changed_settings(oidc_issuer=live_url, oidc_client_id="fieldkeep", oidc_client_secret="unused"):
            refused = Visitor(app).get("/sign-in/sso/callback?error=access_denied")
        page.route("**/sso/callback", lambda route: route.fulfill(body=str(refused.html), content_type="text/html"))
        page.goto(f"{live_url}/sign-in/sso/callback")
        person.sees("cancelled")
        look()
    faults += [f"{endpoint} was not reached" for endpoint in sorted(pages - visited)]

    if shard == 0:
        # Only a press brings these up: a form's errors, and a value being edited in place.
        page.goto(f"{live_url}/worktypes/every_type/new")
        person.press("Save")
        person.sees("There is a problem")
        look()
        page.goto(f"{live_url}/items/1")
        person.follow("Edit Cost")
        look()

    if shard == SHARDS - 1:
        # These share their routes with plainer pages.
        grouped = "/worktypes/maintenance_order?group=status"
        for address in ("/workbins/1/items", "/dashboards/1?whole=1", "/trash?q=mistake", grouped):
            page.goto(live_url + address)
            look()
        page.set_viewport_size(WIDE)
        page.locator('.items input[name="item"]').first.check()
        page.locator('.items button[value$=":status"]').first.click()
        page.locator("#popup").wait_for()
        look()
        page.goto(live_url + grouped)
        page.set_viewport_size(WIDE)
        page.locator("[data-item-link]").first.click()
        look()

    assert not faults, "\n".join(faults)


def test_no_link_leads_a_member_or_a_viewer_to_a_refusal(app):
    demo.fill()
    for role in ("designer", "member", "viewer"):
        users.add_user(OPERATOR, email_of(role), role, PASSWORD)
        found = crawl(app, signed_in(app, email_of(role), PASSWORD), "/", "/items/1")
        assert {"lists.board", "schemas.versions", "insight.show"} <= set(found)
