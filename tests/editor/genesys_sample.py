"""A small schema in Genesys Cloud's format, with values for it."""


def _property(core_type, title, **keywords):
    return {"allOf": [{"$ref": f"#/definitions/{core_type}"}], "title": title, **keywords}


SAMPLE = {
    "schema": {
        "name": "Site visit",
        "jsonSchema": {
            "$schema": "http://json-schema.org/draft-04/schema#",
            "title": "Site visit",
            "properties": {
                "site_text": _property("text", "Site", minLength=0, maxLength=60),
                "floor_integer": _property("integer", "Floor", minimum=1, maximum=40),
                "reason_enum": _property("enum", "Reason", enum=["leak", "noise"]),
            },
        },
    },
    "customFields": [{"site_text": "North depot", "floor_integer": 8, "reason_enum": "leak"}],
}
