"""A worktype with every kind of rule, and a client for it."""

SHARED = "/api/shared_spaces/1001"
WORKSPACE = f"{SHARED}/workspaces/1"
DEFECTS = f"{WORKSPACE}/defect"

OPTIONS = [{"key": "low", "title": "Low"}, {"key": "high", "title": "High"}]
FIELDS = (
    {"key": "code", "type": "identifier", "unique": True, "max_length": 8, "help": "On the label"},
    {"key": "origin", "type": "text", "final": True},
    {"key": "score", "type": "integer", "readonly": True},
    {"key": "count", "type": "integer", "required": True, "min": 1, "max": 10},
    {"key": "cost", "type": "number", "editable_by": ["designer"], "audited": False},
    {"key": "margin", "type": "enum", "options": [{"key": "s", "title": "Secret"}], "visible_to": ["admin"]},
    {"key": "severity", "type": "enum", "options": [*OPTIONS, {"key": "old", "title": "Old", "disabled": True}]},
    {"key": "areas", "type": "multienum", "options": OPTIONS},
    {
        "key": "reason",
        "type": "text",
        "required": True,
        "when": [{"field": "severity", "is": ["high"], "then": {"visible": True}}],
    },
    {"key": "notes", "type": "richtext", "max_length": 500},
    {"key": "found", "type": "date"},
    {"key": "at", "type": "time"},
    {"key": "safe", "type": "checkbox"},
    {"key": "tester", "type": "user"},
    {"key": "related", "type": "reference", "multiple": True},
    {"key": "tags", "type": "tag"},
    {"key": "data", "type": "object"},
    {"key": "name", "type": "text", "deprecated": True},
    {"key": "retired", "type": "text", "disabled": True},
)


class Octane:
    def __init__(self, api):
        self.api = api

    def find(self, address, query="", **options):
        return self.api.get(f"{WORKSPACE}/{address}", query=f'"{query}"', **options)

    def names(self, address, query="", **options):
        return [each["name"] for each in self.find(address, query, **options)["data"]]

    def fields(self):
        return {each["name"]: each for each in self.find("metadata/fields", "entity_name EQ 'defect'")["data"]}

    def node(self, field, title):
        root = self.fields()[field]["field_type_data"]["targets"][0]["logical_name"]
        [node] = self.find("list_nodes", f"list_root EQ {{logical_name EQ ^{root}^}};name EQ ^{title}^")["data"]
        return {"type": "list_node", "id": node["id"]}

    def create(self, expect=201, **fields):
        answer = self.api.post(DEFECTS, {"data": [{"name": "Leak", "count": 1} | fields]}, expect=expect)
        return answer["data"][0] if expect == 201 else answer

    def update(self, entity, expect=200, **fields):
        return self.api.put(f"{DEFECTS}/{entity['id']}", fields, expect=expect)

    def status(self, method, address, **options):
        headers = {"Authorization": f"Bearer {self.api.token}"}
        return self.api.client.open(address, method=method, headers=headers, **options).status_code


def faults(error):
    return {each["field_name"]: each["code"] for each in error["properties"]["problems"]}
