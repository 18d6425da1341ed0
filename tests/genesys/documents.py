"""Genesys documents, and reading its refusals."""

import json

import pytest

TASKS = "/api/v2/taskmanagement"
SCHEMAS = f"{TASKS}/workitems/schemas"
DRAFT_04 = "http://json-schema.org/draft-04/schema#"
NOBODY = "00000000-0000-4000-8000-000000000000"


def field(core_type, title="A field", **keywords):
    return {"allOf": [{"$ref": f"#/definitions/{core_type}"}], "title": title, **keywords}


def schema_body(name="Claims", **properties):
    return {"name": name, "jsonSchema": {"$schema": DRAFT_04, "title": name, "properties": properties}}


def claims():
    return schema_body(
        note_text=field("text", "Note", minLength=0, maxLength=50),
        amount_integer=field("integer", "Amount", minimum=1, maximum=1000),
    )


def where(name, operator, *values):
    return {"name": name, "type": "String", "operator": operator, "values": list(values)}


def refusal(call, *arguments, **options):
    """The envelope that the SDK's call raises."""
    from PureCloudPlatformClientV2.rest import ApiException

    with pytest.raises(ApiException) as raised:
        call(*arguments, **options)
    envelope = json.loads(raised.value.body)
    assert envelope["status"] == raised.value.status
    return envelope


def refused(call, *arguments, **options):
    envelope = refusal(call, *arguments, **options)
    return envelope["status"], envelope["code"]
