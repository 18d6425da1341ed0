"""The API does what its OpenAPI document says, whatever it is sent."""

from functools import cache

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from webapp.api.v1.routing import OPERATIONS, PREFIX

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


@cache
def document_of(app):
    return schemathesis.openapi.from_wsgi(f"{PREFIX}/openapi.json", app)


def test_the_document_is_valid_needs_no_token_and_has_every_route(app):
    document_of(app).validate()

    routes = {rule.endpoint for rule in app.url_map.iter_rules() if rule.rule.startswith(PREFIX)}
    assert routes == {f"v1.{name}" for name in ("openapi", *(each.name for each in OPERATIONS))}


@pytest.mark.parametrize("declared", OPERATIONS, ids=lambda each: each.name)
def test_generated_requests_get_documented_answers(app, api, work, declared):
    orders = work({"key": "cost", "type": "number"}, {"key": "kind", "type": "enum", "options": ["a"]})
    worktype = api.get(f"worktypes/{orders.worktype}")
    ids = {"schemas": orders.id, "worktypes": worktype["id"], "workbins": worktype["workbin"]}
    ids["items"] = orders.create({"cost": 1})["id"]
    real = {"id": ids.get(declared.path.split("/")[1]), "status": worktype["statuses"][1]["id"], "version": 1}
    operation = document_of(app).find_operation_by_id(declared.name)

    @settings(max_examples=12, phases=[Phase.generate])
    @given(st.one_of(operation.as_strategy(generation_mode=mode) for mode in GenerationMode), st.integers(0, 3))
    def answers_as_documented(case, aims_at_something_real):
        if aims_at_something_real:
            case.path_parameters = {name: real.get(name) or value for name, value in case.path_parameters.items()}
            if isinstance(case.body, dict) and "worktype" in case.body:
                case.body["worktype"] = worktype["id"]
        case.call_and_validate(headers={"Authorization": f"Bearer {api.token}"}, checks=CHECKS)

    answers_as_documented()
