"""Clients that use the app as programs and people do."""

import re
from functools import cached_property

from bs4 import BeautifulSoup

from webapp import exactjson

PASSWORD = "correct horse battery"


def email_of(who):
    return f"{who}@example.com"


class Api:
    """Calls an API with a token. A path that does not start with a slash is under /api/v1."""

    def __init__(self, app, token):
        self.client = app.test_client()
        self.token = token

    def call(self, method, path, body=None, *, expect=None, **options):
        headers = {"Authorization": f"Bearer {self.token}"} | options.pop("headers", {})
        if body is not None:
            options |= {"data": exactjson.dumps(body), "content_type": "application/json"}
        url = path if path.startswith("/") else f"/api/v1/{path}"
        response = self.client.open(url, method=method, headers=headers, **options)
        assert response.status_code in ([expect] if expect else range(200, 300)), response.text
        return exactjson.loads(response.data) if response.data else None

    def get(self, path, *, expect=None, **query):
        return self.call("GET", path, expect=expect, query_string=query or None)

    def post(self, path, body=None, **options):
        return self.call("POST", path, body, **options)

    def put(self, path, body, **options):
        return self.call("PUT", path, body, **options)

    def patch(self, path, body, **options):
        return self.call("PATCH", path, body, **options)

    def delete(self, path, **options):
        return self.call("DELETE", path, **options)


class Page:
    def __init__(self, response):
        self.response = response
        self.status = response.status_code
        self.url = response.request.full_path.removesuffix("?")
        self.source = response.text

    @cached_property
    def html(self):
        return BeautifulSoup(self.source, "html.parser")

    @cached_property
    def text(self):
        return " ".join((self.html.find("main") or self.html).get_text(" ").split())


class Visitor:
    """A browser without JavaScript."""

    def __init__(self, app):
        self.client = app.test_client()
        self.token = None

    def sign_in(self, email, password=PASSWORD):
        return self.submit(self.get("/sign-in"), "Sign in", {"email": email, "password": password}, follow=False)

    def get(self, url, **options):
        return self._page(self.client.get(url, follow_redirects=True, **options))

    def post(self, url, data=None, *, follow=True, **options):
        data = {"csrf_token": self.token} | (data or {})
        return self._page(self.client.post(url, data=data, follow_redirects=follow, **options))

    def click(self, page, text):
        return self.get(_labelled(page.html.select("a[href]"), text)["href"])

    def submit(self, page, button, values=None, *, follow=True):
        """Press a button: its form goes with what it shows, and `values`, by name, on top."""
        pressed = _labelled(page.html.find_all("button"), button)
        form = page.html.find(id=pressed["form"]) if pressed.get("form") else pressed.find_parent("form")
        data = _form_values(page, form) | ({pressed["name"]: pressed.get("value", "")} if pressed.get("name") else {})
        url = pressed.get("formaction") or form.get("action") or page.url
        if (pressed.get("formmethod") or form.get("method", "get")).lower() == "get":
            return self.get(url.partition("?")[0], query_string=data | (values or {}))
        return self._page(self.client.post(url, data=data | (values or {}), follow_redirects=follow))

    def _page(self, response):
        page = Page(response)
        if token := re.search(r'name="csrf[_-]token"[^>]* (?:value|content)="([^"]+)"', page.source):
            self.token = token[1]
        return page


def _labelled(elements, text):
    labels = [(" ".join((each.get("aria-label") or each.get_text(" ")).split()), each) for each in elements]
    found = [each for label, each in labels if label == text] or [each for label, each in labels if text in label]
    assert found, f"Nothing says {text!r}: {[label for label, _ in labels]}"
    return found[0]


def _form_values(page, form):
    outside = page.html.select(f"[form='{form['id']}']") if form.get("id") else []
    values = {}
    for control in [*form.select("input, select, textarea"), *outside]:
        if control.name == "button" or not control.get("name") or control.has_attr("disabled"):
            continue
        if control.name == "select":
            chosen = control.select("option[selected]") or control.select("option")[: not control.has_attr("multiple")]
            sent = [option.get("value", option.get_text()) for option in chosen]
        elif control.name == "textarea":
            sent = [control.get_text().replace("\r\n", "\n").removeprefix("\n").replace("\n", "\r\n")]
        elif control.get("type") in ("checkbox", "radio"):
            sent = [control.get("value", "on")] * control.has_attr("checked")
        else:
            sent = [] if control.get("type") in ("file", "submit") else [control.get("value", "")]
        values.setdefault(control["name"], []).extend(sent)
    return values
