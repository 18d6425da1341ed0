"""Chromium at a person's pace: an action ends when the page has finished whatever the action set off.

Playwright acts as soon as an element is there, which may be before the page's scripts have run or while an answer
that will replace the element is on its way. Which came first would then depend on the machine.
"""

from contextlib import contextmanager
from functools import wraps
from pathlib import Path

from playwright.sync_api import Error, Keyboard, Locator, Mouse, Page, expect

from tests.servers import PATIENCE

MILLISECONDS = PATIENCE * 1000
ACTIONS = {
    Page: "goto reload go_back go_forward wait_for_url check click fill press select_option set_input_files",
    Locator: (
        "blur check clear click dblclick dispatch_event drag_to fill focus press press_sequentially select_option "
        "set_checked set_input_files uncheck wait_for"
    ),
    Keyboard: "insert_text press type",
    Mouse: "click up",
}


class Chromium:
    def __init__(self, browser, patch):
        self._browser, self._scripted, self._is_hurried = browser, [], False
        expect.set_options(timeout=MILLISECONDS)
        for owner, names in ACTIONS.items():
            for name in names.split():
                patch.setattr(owner, name, self._then_rest(getattr(owner, name)))

    def new_context(self, **options):
        context = self._browser.new_context(**{"timezone_id": "UTC", "locale": "en-US"} | options)
        context.set_default_timeout(MILLISECONDS)
        if options.get("java_script_enabled", True):
            context.add_init_script(path=Path(__file__).with_name("at_rest.js"))
            self._scripted.append(context)
            context.on("close", lambda closed: self._scripted.remove(closed))
        return context

    @contextmanager
    def hurried(self):
        """Actions in this block do not wait. It is for a test that holds a request back with `page.route`."""
        self._is_hurried = True
        try:
            yield
        finally:
            self._is_hurried = False
        self._rest()

    def _then_rest(self, action):
        @wraps(action)
        def act(*arguments, **options):
            result = action(*arguments, **options)
            if not self._is_hurried:
                self._rest()
            return result

        return act

    def _rest(self):
        for context in self._scripted:
            for page in context.pages:
                while not _comes_to_rest(page):
                    pass


def _comes_to_rest(page):
    """False if another document took this one's place first."""
    try:
        page.evaluate("(limit) => window.atRest?.(limit)", MILLISECONDS)
    except Error as error:
        if "Execution context was destroyed" not in error.message:
            raise
        return False
    return True
