"""Photograph the demo and the tutorial for the docs. `scripts/screenshots` runs this."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, ViewportSize, sync_playwright

from scripts.tutorial_pictures import follow_tutorial
from webapp.services.hosting.demo import EMAIL

IMAGES = Path(__file__).parents[1] / "docs" / "images"
VIEWPORT = ViewportSize(width=1360, height=760)
SHOTS = {
    "review": "/schemas/1/review",
    "editor": "/schemas/1",
    "item": "/items/180",
    "board": "/worktypes/support_ticket/board",
    "list": "/worktypes/support_ticket?group=status",
    "dashboard": "/dashboards/2",
}


def photograph(page: Page, password: str) -> None:
    page.goto("/sign-in")
    page.get_by_label("Email").fill(EMAIL)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url("/")
    for name, address in SHOTS.items():
        page.goto(address, wait_until="networkidle")
        page.screenshot(path=IMAGES / f"{name}.png")


@contextmanager
def serving(*options: str) -> Iterator[tuple[str, str]]:
    """A server on a new install. Yields its address, and the password or the link that it prints."""
    command = [sys.executable, "-m", "webapp", "serve", "--port", "0", *options]
    with tempfile.TemporaryDirectory() as data:
        environment = os.environ | {"FIELDKEEP_DATA": data, "FIELDKEEP_DATABASE_URL": ""}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                running, way_in = server.stdout.readline(), server.stdout.readline()
                while way_in.endswith(":\n") or way_in == "\n":
                    way_in = server.stdout.readline()
                yield re.findall(r"http://[\d.]+:\d+", running)[0], way_in.split()[-1]
            finally:
                server.terminate()


def main() -> None:
    """With the argument `demo` or `tutorial`, it makes only those pictures."""
    wanted = sys.argv[1:] or ["demo", "tutorial"]
    with sync_playwright() as playwright:
        installed = shutil.which("chromium") or shutil.which("chromium-headless-shell")
        chromium = os.environ.get("FIELDKEEP_TEST_CHROMIUM") or installed
        browser = playwright.chromium.launch(executable_path=chromium)
        if "demo" in wanted:
            with serving("--demo") as (url, password):
                photograph(browser.new_page(base_url=url, viewport=VIEWPORT, device_scale_factor=1.5), password)
        if "tutorial" in wanted:
            with serving() as (_, link):
                follow_tutorial(browser.new_page(viewport=VIEWPORT), link, IMAGES)


if __name__ == "__main__":
    main()
