"""Somebody at the editor, without JavaScript."""

from webapp import exactjson


class Designer:
    def __init__(self, visitor, api, schema):
        self.visitor, self.api, self.schema = visitor, api, schema
        self.page = visitor.get(visitor.get("/schemas").html.main.find("a", string=schema["name"])["href"])
        self.url = self.page.url

    def go(self, path=""):
        self.page = self.visitor.get(self.url + path)
        return self.page

    def open(self, key):
        return self.go(f"?field={key}")

    def press(self, button, **values):
        """A double underscore in a name stands for a dash."""
        values = {name.replace("__", "-"): value for name, value in values.items()}
        self.page = self.visitor.submit(self.page, button, values)
        return self.page

    def change(self, field, **values):
        self.open(field)
        return self.press("Done", **values)

    def add(self, label, **values):
        self.go()
        self.press(f"Add {label}")
        return self.press("Done", **values)

    def publish(self, **values):
        page = self.go("/review")
        return self.press("Publish version" if "Publish and upgrade" in page.text else "Publish", **values)

    def add_items(self, *values):
        worktype = self.api.post("worktypes", {"name": self.schema["name"], "schema": self.schema["id"]})
        return [self.api.post("items", {"worktype": worktype["id"], "name": "Pump", "values": each}) for each in values]

    def error(self, name):
        return self.page.html.select_one(f"#{name}-error, #value-{name}-error").get_text(" ", strip=True)

    def value(self, name):
        control = self.page.html.select_one(f"main [name='{name}']")
        return control.get("value", control.get_text().removeprefix("\n"))

    @property
    def document(self):
        return exactjson.parse(self.visitor.get(f"{self.url}/json").html.select_one("#document").get_text())

    @property
    def fields(self):
        """Those of the working copy, by key."""
        return {field["key"]: field for field in self.document["fields"]}

    @property
    def published(self):
        return self.api.get(f"schemas/{self.schema['id']}")
