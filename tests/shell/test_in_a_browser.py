from playwright.sync_api import expect

from tests.clients import PASSWORD, email_of
from webapp.store.models.accounts import SignInRow


def test_the_keyboard_reaches_places_menus_and_errors(browse, make_worktype):
    make_worktype()
    page = browse()
    page.keyboard.press("Control+k")
    page.keyboard.type("workbins")
    page.keyboard.press("Enter")
    page.wait_for_url("**/workbins")
    page.keyboard.press("n")
    page.wait_for_url("**/workbins/new")

    page.get_by_role("button", name="Create workbin").click()
    expect(page.locator("[data-error-summary]")).to_be_focused()
    page.get_by_role("link", name="Give the workbin a name").click()
    page.keyboard.type("gw?")
    expect(page.locator("#name")).to_have_value("gw?")

    page.locator("#sidebar > .menu > summary").click()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Sign out")).to_be_hidden()
    page.keyboard.press("?")
    expect(page.get_by_role("dialog", name="Keyboard shortcuts")).to_contain_text("Worktypes")
    page.keyboard.press("Escape")
    page.locator("h1").click()
    page.keyboard.type("gw")
    page.wait_for_url("**/worktypes")


def test_a_lost_connection_and_an_ended_sign_in_say_so_and_lose_nothing(browse, make_worktype):
    make_worktype()
    page = browse()
    page.goto("/worktypes/work_order/statuses")
    move, toasts = page.get_by_role("button", name="Move Closed up"), page.locator("#toasts")
    page.route("**/move", lambda route: route.abort(), times=1)
    move.click()
    expect(toasts).to_contain_text("can’t be reached")

    page.context.clear_cookies()
    move.click()
    with page.context.expect_page() as opened:
        toasts.get_by_role("link", name="Sign in again").click()
    sign_in(opened.value)
    opened.value.wait_for_url(lambda url: "/sign-in" not in url)
    # A headless browser tells no tab that it has come to the front.
    page.evaluate("window.dispatchEvent(new Event('focus'))")
    expect(toasts).to_contain_text("signed in again")
    move.click()
    expect(page.locator("#statuses .badge")).to_have_text(["Open", "Closed", "In progress"])
    expect(move).to_be_focused()


def test_a_phone_without_javascript_opens_the_menu_and_keeps_a_form_across_a_sign_in(browse):
    page = browse(java_script_enabled=False, viewport={"width": 375, "height": 700})
    expect(page.get_by_role("link", name="Workbins")).to_be_hidden()
    page.get_by_role("button", name="Menu").click()
    page.locator("#more-places summary").click()
    page.get_by_role("link", name="Workbins").click()
    page.get_by_role("link", name="New workbin").click()
    page.fill("#name", "Night shift")
    SignInRow.delete().execute()
    page.get_by_role("button", name="Create workbin").click()
    sign_in(page)
    page.get_by_role("button", name="Send it again").click()
    expect(page.get_by_role("rowheader")).to_have_text("Night shift")


def sign_in(page):
    page.get_by_label("Email").fill(email_of("admin"))
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
