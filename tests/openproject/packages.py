"""One worktype's work packages, with custom fields called by their keys."""

from webapp import exactjson
from webapp.services.structure.schemas import numbering
from webapp.store.catalog import catalog

V3 = "/api/v3"


def choice(key, *options, type="enum", **rules):
    return {"key": key, "type": type, "options": [{"key": each, "title": each} for each in options], **rules}


def filters(**rules):
    return exactjson.dumps([{name: {"operator": rule[0], "values": rule[1:]}} for name, rule in rules.items()])


def faults(error):
    """The name of each error, by its property."""
    errors = error["_embedded"].get("errors", [error])
    return {each["_embedded"]["details"]["attribute"]: name_of(each) for each in errors}


def name_of(error):
    assert error["_type"] == "Error"
    assert error["message"]
    return error["errorIdentifier"].removeprefix("urn:openproject-org:api:v3:errors:")


class Packages:
    def __init__(self, op, api, worktype):
        self.op, self.api, self.worktype = op, api, worktype
        self.schema_id = f"{worktype.space.number}-{worktype.number}"
        self.type = {"href": f"{V3}/types/{worktype.number}"}
        self._number()

    def __getitem__(self, key):
        return self.names.get(key, key)

    def option(self, key, option):
        return {"href": f"{V3}/custom_options/{self.options[key, option]}"}

    def schema(self, op=None):
        return (op or self.op).get(f"work_packages/schemas/{self.schema_id}")

    def body(self, links=None, **values):
        named = {self[key]: value for key, value in (links or {}).items()}
        return {self[key]: value for key, value in values.items()} | {"_links": named}

    def new(self, links=None, **values):
        return self.body({"type": self.type} | (links or {}), **{"subject": "Fix the pump"} | values)

    def create(self, links=None, *, op=None, expect=201, **values):
        return (op or self.op).post("work_packages", self.new(links, **values), expect=expect)

    def update(self, package, links=None, *, op=None, expect=200, **values):
        body = {"lockVersion": package["lockVersion"]} | self.body(links, **values)
        return (op or self.op).patch(f"work_packages/{package['id']}", body, expect=expect)

    def publish(self, change):
        document = self.api.get(f"schemas/{self.worktype.schema.id}")
        change(document)
        self.api.put(f"schemas/{document['id']}", document)
        self._number()

    def _number(self):
        schema = catalog().schemas[self.worktype.schema.number]
        numbers, fields = numbering(schema), schema.known_fields
        self.names = {fields[id].key: f"customField{number}" for id, number in numbers.fields.items()}
        self.options = {(fields[id].key, key): number for (id, key), number in numbers.options.items()}
