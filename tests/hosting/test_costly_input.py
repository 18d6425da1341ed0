"""Input whose cost a user controls. What it costs in time is in `benchmarks/costs.py`."""

import pytest
from bs4 import BeautifulSoup

from webapp.api.octane.memos import as_markdown
from webapp.errors import Unfit
from webapp.fields import guarded_schema, patterns, verdicts
from webapp.services.actor import OPERATOR
from webapp.services.automations import queue
from webapp.services.automations.rehearsal import rehearse
from webapp.store.database import db


def rendered(api, text):
    headers = {"Authorization": f"Bearer {api.token}", "Content-Type": "text/plain"}
    answer = api.client.post("/api/v3/render/markdown", data=text, headers=headers)
    assert answer.status_code == 200
    return answer.text


@pytest.mark.parametrize(
    ("text", "word", "times"),
    [
        (("|h" * 250 + "|\n" + "|-" * 250 + "|\n" + "z\n" * 260 + "\n") * 6, "z", 260 * 6),
        ("[z]: https://example.com/" + "y" * 4000 + "\n\n" + "[z] " * 1000, "z", 1000),
        ("**" * 1000 + "z" + "**" * 1000, "z", 1),
    ],
    ids=["padded tables", "repeated links", "nested emphasis"],
)
def test_markdown_stays_in_proportion_and_keeps_its_words(api, text, word, times):
    html = rendered(api, text)
    assert len(html) < 30 * len(text)
    assert html.count("<strong>") <= 20
    assert BeautifulSoup(html, "html.parser").get_text().count(word) == times


def test_ordinary_tables_and_links_are_whole(api):
    table = "|a|b|c|d|\n|-|-|-|-|\n" + "|1|2|3|4|\n" * 300 + "|short|\n" * 50 + "|||||\n" * 300
    html = rendered(api, f"{table}\n[manual]: https://example.com/manual\n\n" + "***[manual]*** " * 100)
    assert (html.count("<td>"), html.count('href="https://example.com/manual"')) == (4 * 650, 100)


def test_an_octane_memo_stays_in_proportion_or_is_refused():
    for html in ("<table>" + "<tr><td colspan=1000>a" * 100, f"<ol start={'9' * 2000}><li>" + "a<br>" * 500):
        assert len(as_markdown(html)) < 2 * len(html)
    for html, reason in [("<blockquote>" * 200 + "a", "32 levels"), ("<ol>" + "<li>a" * 1001, "1,000 list entries")]:
        with pytest.raises(Unfit, match=reason):
            as_markdown(html)
    assert as_markdown("<ol start=3>" + "<li><b>a</b><br>b" * 40).startswith("3. **a**")


def nested(depth):
    schema = {"properties": {"a": {"type": "integer"}}}
    for _ in range(depth):
        schema = {"allOf": [schema], "unevaluatedProperties": False}
    return schema


@pytest.mark.parametrize(
    ("schema", "fitting", "unfit"),
    [
        ({"items": {"oneOf": [{"const": n, "title": f"No. {n}"} for n in range(250)]}}, [249] * 5000, [True]),
        ({"items": {"enum": [*range(1000), [1], {"a": 1}]}}, [999, [1], {"a": 1}] * 1000, [[True]]),
        ({"items": {"$ref": "#/$defs/n"}, "$defs": {"n": {"type": "integer"}}}, [1] * 20_002, ["1"]),
        ({"oneOf": [{"type": "integer"}, {"minimum": 5}]}, 1, 7),
        (nested(12), {"a": 1}, {"a": 1, "b": 2}),
    ],
    ids=["labelled options", "enum", "references", "one of two", "unevaluated"],
)
def test_valid_data_fits_the_budget_of_an_objects_schema(api, make_worktype, schema, fitting, unfit):
    item = {"worktype": make_worktype({"key": "data", "type": "object", "schema": schema}).id, "name": "Reading"}
    assert api.post("items", item | {"values": {"data": fitting}})["values"] == {"data": fitting}
    api.post("items", item | {"values": {"data": unfit}}, expect=422)


def test_a_check_past_its_limit_is_refused_with_the_reason(api, make_worktype):
    doubling = {f"d{n}": {"allOf": [{"$ref": f"#/$defs/d{n + 1}"}] * 2} for n in range(40)} | {"d40": {}}
    worktype = make_worktype(
        {"key": "data", "type": "object", "schema": {"$ref": "#/$defs/d0", "$defs": doubling}},
        {"key": "code", "type": "longtext", "pattern": "(.?){1000}(.?){1000}c"},
    )
    values = {"data": 1, "code": "ab" * 25_000}
    refusal = str(api.post("items", {"worktype": worktype.id, "name": "Reading", "values": values}, expect=422))
    assert "takes too long" in refusal
    assert "too long to be checked against the field’s pattern" in refusal


def test_slow_checks_run_outside_the_write_lock(api, monkeypatch):
    verdicts._verdicts.clear()
    in_lock = []

    def watched(check):
        return lambda *given: in_lock.append(db.in_transaction()) or check(*given)

    monkeypatch.setattr(guarded_schema, "_schema_fault", watched(guarded_schema._schema_fault))
    monkeypatch.setattr(guarded_schema, "_value_fault", watched(guarded_schema._value_fault))
    fields = [{"key": key, "type": "object", "schema": {"minimum": n}} for n, key in enumerate("ab")]
    worktype = api.post(
        "worktypes", {"name": "Log", "schema": api.post("schemas", {"name": "Log", "fields": fields})["id"]}
    )

    item = api.post("items", {"worktype": worktype["id"], "name": "One", "values": {"a": 5, "b": 6}})
    api.patch(f"items/{item['id']}", {"values": {"a": 7}})
    api.patch(f"items/{item['id']}", {"values": {"a": 8, "b": 0}}, expect=422)
    assert api.get(f"items/{item['id']}")["values"] == {"a": 7, "b": 6}
    assert (item["number"], api.get("items")["total"], in_lock) == (1, 1, [False] * 7)


def test_automations_and_a_change_of_unit_check_outside_the_write_lock(api, monkeypatch):
    fields = {"key": "code", "type": "text", "pattern": "ab"}, {"key": "mass", "type": "number", "unit": "kg"}
    schema = api.post("schemas", {"name": "Log", "policy": "live", "fields": fields})
    worktype = api.post("worktypes", {"name": "Log", "schema": schema["id"]})["id"]
    rule = {"name": "Fill", "on": {"event": "created"}, "then": [{"set": {"values.code": '"ab"'}}]}
    automation = api.post("automations", rule | {"worktype": worktype})
    item = api.post("items", {"worktype": worktype, "name": "One", "values": {"mass": 5}})
    in_lock = []

    def watched(subject, check):
        return verdicts.judged_once(subject, lambda: in_lock.append(db.in_transaction()) or check())

    monkeypatch.setattr(patterns, "_SLOW_COST", 0)
    monkeypatch.setattr(patterns, "judged_once", watched)
    in_grams = schema | {"fields": [schema["fields"][0], schema["fields"][1] | {"unit": "g"}], "units": {"mass": 1000}}

    for work in (
        lambda: rehearse(OPERATOR, automation["id"]),
        queue.work,
        lambda: api.put(f"schemas/{schema['id']}", in_grams),
    ):
        verdicts._verdicts.clear()
        in_lock.clear()
        work()
        assert in_lock == [False]
    assert api.get(f"items/{item['id']}")["values"] == {"code": "ab", "mass": 5000}
    assert len(api.get(f"automations/{automation['id']}/runs")["data"]) == 1
