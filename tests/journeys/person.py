"""Somebody at a browser, who goes by what the screen says."""

import re

from playwright.sync_api import expect

from tests.clients import PASSWORD


class Person:
    def __init__(self, context):
        self.page = context.new_page()
        self.main = self.page.locator("main")
        self.errors = []
        self.page.on("pageerror", lambda error: self.errors.append(f"{self.page.url}: {error}"))
        self.page.on("console", self._note)

    def _note(self, message):
        # Chromium logs the status with which a form is rightly refused.
        if message.type == "error" and "status of 422" not in message.text:
            self.errors.append(f"{self.page.url}: {message.text}")

    def go_to(self, entry):
        self.page.locator("#sidebar").get_by_role("link", name=entry).click()

    def follow(self, link):
        self.main.get_by_role("link", name=link).first.click()

    def press(self, button):
        self.main.get_by_role("button", name=button).first.click()

    def unfold(self, summary):
        self.main.locator("summary", has_text=summary).first.click()

    def fill(self, label, text):
        self.main.get_by_role("textbox", name=re.compile(f"^{label}( Required)?$")).fill(text)

    def choose(self, label, option):
        self.main.get_by_role("combobox", name=label).first.select_option(label=option)

    def tick(self, label):
        self.main.get_by_role("checkbox", name=label, exact=True).check()

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text, use_inner_text=True)

    def copy(self, label):
        return self.main.get_by_label(label).input_value()

    def create_account(self, name):
        self.fill("Your name", name)
        self.fill("Password", PASSWORD)
        self.press("Create account")
