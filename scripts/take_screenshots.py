"""Photograph the demo for the docs. `scripts/screenshots` runs this."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from webapp.services.hosting.demo import EMAIL

IMAGES = Path(__file__).parents[1] / "docs" / "images"
SHOTS = {
    "review": "/schemas/1/review",
    "editor": "/schemas/1",
    "item": "/items/180",
    "board": "/worktypes/support_ticket/board",
}


def photograph(url: str, password: str) -> None:
    with sync_playwright() as playwright:
        chromium = os.environ.get("FIELDKEEP_TEST_CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(base_url=url, viewport={"width": 1360, "height": 760}, device_scale_factor=1.5)
        page.goto("/sign-in")
        page.get_by_label("Email").fill(EMAIL)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url("/")
        for name, address in SHOTS.items():
            page.goto(address, wait_until="networkidle")
            page.screenshot(path=IMAGES / f"{name}.png")


def main() -> None:
    command = [sys.executable, "-m", "webapp", "serve", "--demo", "--port", "0"]
    with tempfile.TemporaryDirectory() as data:
        environment = os.environ | {"FIELDKEEP_DATA": data, "FIELDKEEP_DATABASE_URL": ""}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                running, sign_in = server.stdout.readline(), server.stdout.readline()
                photograph(re.findall(r"http://[\d.]+:\d+", running)[0], sign_in.split()[-1])
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
