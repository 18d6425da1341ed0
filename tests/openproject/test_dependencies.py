"""A client that joins `_dependencies` to the schema predicts what the server does, on schemas drawn from a seed."""

import random

import pytest

from tests.openproject.packages import choice

OPTIONS = ("a", "b", "c")
VALUES = {"enum": OPTIONS, "multienum": OPTIONS, "checkbox": (True, False), "integer": (0, 1, 2), "text": OPTIONS}


def draw_fields(chance):
    fields = []
    for at in range(5):
        kind = chance.choice([*VALUES, "enum"])
        field = choice(f"f{at}", *OPTIONS, type=kind) if "enum" in kind else {"key": f"f{at}", "type": kind}
        when = [draw_condition(chance, field, chance.choice(fields)) for _ in range(chance.randint(1, 3) if at else 0)]
        fields.append(field | {"required": chance.random() < 0.2, "when": when})
    return fields


def draw_condition(chance, field, controller):
    effects = {"visible": True, "required": True, "readonly": True}
    if "options" in field:
        effects["options"] = chance.sample(OPTIONS, chance.randint(1, 2))
    then = dict(chance.sample(list(effects.items()), chance.randint(1, 2)))
    return {"field": controller["key"], "is": chance.sample([*VALUES[controller["type"]], None], 2), "then": then}


def keys_of(value):
    entries = value if isinstance(value, list) else [value]
    return [each["href"] if isinstance(each, dict) else "" if each is None else str(each).lower() for each in entries]


def hrefs(aspects):
    return {each["href"] for each in aspects["_links"]["allowedValues"]} if "_links" in aspects else None


def joined(schema, name, values):
    """As docs/openproject.md tells a client to. None where the property does not exist."""
    parts, offered = [schema.get(name, {})], hrefs(schema.get(name, {}))
    for dependency in schema["_dependencies"]:
        added = [dependency["dependencies"].get(key, {}).get(name, {}) for key in keys_of(values.get(dependency["on"]))]
        parts += added
        if None not in (lists := list(map(hrefs, added))):
            offered = set().union(*lists) if offered is None else offered & set().union(*lists)
    if not any("type" in part for part in parts):
        return None
    writable = all(part.get("writable", True) for part in parts)
    return writable, writable and any(part.get("required") for part in parts), offered


@pytest.mark.parametrize("seed", range(8))
def test_joining_the_dependencies_gives_what_the_server_enforces(packages, op, seed):
    chance = random.Random(seed)
    fields = draw_fields(chance)
    work = packages(*fields)
    schema, outcomes = work.schema(), set()
    for _ in range(15):
        held, body, expected = {}, work.new(), set()
        for field in fields:
            name, pool = work[field["key"]], VALUES[field["type"]]
            is_link = "options" in field
            pool = [work.option(field["key"], each) for each in pool] if is_link else pool
            value = chance.sample(pool, chance.randint(1, 2)) if field["type"] == "multienum" else chance.choice(pool)
            value = value if chance.random() < 0.7 else None
            (body["_links"] if is_link else body)[name] = value
            writable, required, offered = joined(schema, name, held) or (False, False, None)
            held[name] = value if writable else None
            if (
                required
                if value is None
                else not writable or (is_link and offered is not None and set(keys_of(value)) - offered)
            ):
                expected.add(name)
            outcomes.add(name in expected)
        assert set(op.post("work_packages/form", body)["_embedded"]["validationErrors"]) == expected
        op.post("work_packages", body, expect=422 if expected else 201)
    assert outcomes == {True, False}


def test_a_dependency_only_adds_to_the_schema(packages):
    on_repair = {"field": "kind", "is": ["repair"]}
    work = packages(
        choice("kind", "repair", "check"),
        {"key": "cost", "type": "number", "when": [on_repair | {"then": {"visible": True, "required": True}}]},
        {"key": "note", "type": "text", "when": [on_repair | {"then": {"readonly": True}}]},
    )

    schema = work.schema()

    [dependency] = schema["_dependencies"]
    repair, check = (dependency["dependencies"][work.option("kind", each)["href"]] for each in ("repair", "check"))
    assert (dependency["_type"], dependency["on"]) == ("SchemaDependency", work["kind"])
    assert work["cost"] not in schema
    assert "writable" not in schema[work["note"]]
    assert (repair[work["cost"]]["required"], repair[work["note"]]) == (True, {"writable": False})
    assert check == dependency["dependencies"][""] == {work["note"]: {"writable": True}}
