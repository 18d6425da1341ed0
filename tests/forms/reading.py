"""Reading an item form as a person would, and posting it as its script does."""

from base64 import b64decode

from tests.clients import _form_values

HTMX = {"HX-Request": "true"}
NEW = "/worktypes/work_order/new"
PNG = b64decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGMImHABAALkAbFAMcGbAAAAAElFTkSuQmCC")


def choice(key, *options, type="enum", **rules):
    return {"key": key, "type": type, "options": [{"key": each, "title": each.title()} for each in options]} | rules


def when(field, *values, **effects):
    return [{"field": field, "is": list(values), "then": effects}]


def controls(page):
    return [each["data-control"] for each in page.html.select("[data-control]")]


def errors(page):
    """By the name of the control."""
    return {
        each["data-control"]: " ".join(line.get_text() for line in each.select(".field-error p"))
        for each in page.html.select("[data-control]")
        if each.select_one(".field-error")
    }


def posted(page):
    """What the page's item form would send if nothing were touched."""
    return _form_values(page, page.html.select_one("[data-item-form]"))


def check(visitor, page, values, left=()):
    url = page.html.select_one("[data-steering]")["hx-post"]
    return visitor.post(url, posted(page) | values | {"intent": "check", "left": list(left)}, headers=HTMX)
