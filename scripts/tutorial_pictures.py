"""Follow docs/tutorial.md on an empty install, and photograph its steps."""

import re
import secrets
from pathlib import Path

from playwright.sync_api import Page, expect

EXPENSES = (
    ("Train to the trade fair", "Travel", "86.40", "Example Rail", "Own money"),
    ("Printer paper", "Supplies", "24.90", "Example Stationers", None),
)


def follow_tutorial(page: Page, first_run_link: str, images: Path) -> None:
    main = page.locator("main")

    def settle() -> None:
        page.wait_for_load_state("networkidle")
        expect(page.locator(".htmx-request, .htmx-settling")).to_have_count(0)

    def click(role: str, name: str) -> None:
        main.get_by_role("link" if role == "link" else "button", name=name).first.click()
        settle()

    def fill(label: str, text: str) -> None:
        main.get_by_label(re.compile(rf"^\s*{label}\s*(Required)?\s*$")).first.fill(text)
        settle()

    def choose(label: str, option: str) -> None:
        main.get_by_role("combobox", name=label).first.select_option(label=option)
        settle()

    def photograph(name: str) -> None:
        page.screenshot(path=images / f"tutorial-{name}.png")

    page.goto(first_run_link)
    for label, text in (("Email", "lead@example.com"), ("Your name", "Team lead"), ("Password", secrets.token_hex())):
        fill(label, text)
    click("button", "Create account")
    photograph("start")

    click("link", "Expense report")
    click("button", "Use this template")
    form = page.url
    for name, category, amount, merchant, paid_with in EXPENSES:
        page.goto(form, wait_until="networkidle")
        for label, text in (("Name", name), ("Date", "2026-03-02"), ("Amount", amount), ("Paid to", merchant)):
            fill(label, text)
        choose("Category", category)
        if paid_with:
            choose("Paid with", paid_with)
            photograph("form")
        click("button", "Save")

    page.goto(form, wait_until="networkidle")
    click("link", "Edit the fields")
    click("button", "Paid to Text")
    fill("Title", "Merchant")
    click("button", "Done")
    click("button", "Paid with Choice")
    main.get_by_role("checkbox", name="Required", exact=True).check()
    settle()
    photograph("editor")
    click("button", "Done")

    click("button", "Review and publish")
    expect(main).to_contain_text("1 item has no value for it")
    photograph("review")
    choose("Where it would be empty, fill in", "Company card")
    expect(main).not_to_contain_text("Why some would stay", timeout=30_000)
    main.get_by_text("A rehearsal on all 2 items").scroll_into_view_if_needed()
    photograph("rehearsal")
    click("button", "Publish and upgrade")
    expect(main.get_by_text("Undo").first).to_be_visible(timeout=30_000)
    photograph("done")
