"""What was typed outlasts a lost connection and the end of a sign-in."""

from playwright.sync_api import expect

from tests.clients import PASSWORD, email_of
from webapp.store.models.accounts import SignInRow


def test_an_item_is_saved_after_a_lost_connection_and_an_ended_sign_in(browse, make_worktype):
    make_worktype({"key": "site", "title": "Site", "type": "text"})
    page = browse("member")
    page.get_by_role("link", name="New Work order").click()
    save, toasts = page.get_by_role("button", name="Save", exact=True), page.locator("#toasts")
    page.wait_for_load_state()

    page.context.set_offline(True)
    page.get_by_label("Name").fill("Leaking pump")
    page.get_by_label("Site").fill("North yard")
    save.click()
    expect(toasts).to_contain_text("can’t be reached")

    page.context.set_offline(False)
    SignInRow.delete().execute()
    save.click()
    with page.context.expect_page() as opened:
        toasts.get_by_role("link", name="Sign in again").click()
    opened.value.get_by_label("Email").fill(email_of("member"))
    opened.value.get_by_label("Password").fill(PASSWORD)
    opened.value.get_by_role("button", name="Sign in").click()
    opened.value.wait_for_url(lambda url: "/sign-in" not in url)
    # A headless browser tells no tab that it has come to the front.
    page.evaluate("window.dispatchEvent(new Event('focus'))")
    expect(toasts).to_contain_text("signed in again")

    save.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Leaking pump")
    expect(page.get_by_role("main")).to_contain_text("North yard")
