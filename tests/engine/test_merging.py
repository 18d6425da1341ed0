"""Merging two random working copies keeps every change, or reports a clash."""

import os
from collections import Counter
from dataclasses import replace
from itertools import combinations
from random import Random
from uuid import uuid4

from webapp.fields import TYPES, Condition, Field, Option
from webapp.schema import editing
from webapp.schema.definition import Policy
from webapp.schema.documents import read_definition
from webapp.schema.merge import merge
from webapp.schema.soundness import settle
from webapp.schema.type_changes import retyped

RUNS = 50 * int(os.environ.get("FIELDKEEP_TEST_EXAMPLES", "12"))
CHOICE = {"type": "enum", "options": ["a", "b", "c"]}
OFFERS = [{"field": "region", "is": [key], "then": {"visible": True, "options": [key]}} for key in "ab"]
BASE = read_definition(
    {
        "name": "Sites",
        "fields": [
            CHOICE | {"key": "region"},
            CHOICE | {"key": "city", "when": OFFERS},
            {"key": "why", "type": "text", "when": [{"field": "city", "is": ["a", "b"], "then": {"required": True}}]},
            {"key": "cost", "type": "number"},
            CHOICE | {"key": "kind"},
        ],
    }
)


def edited(definition, rng):
    """After one of the edits that the editor offers."""
    field, other = rng.sample(definition.fields, 2)

    def changed(**rules):
        return editing.pruned(editing.with_field(definition, replace(field, **rules)))

    match rng.choice(["rule", "key", "add", "remove", "move", "move", "type", "condition", *["option", "city"] * 2]):
        case "rule":
            return changed(**rng.choice([{"required": True}, {"help": rng.choice("xy")}, {"title": rng.choice("XY")}]))
        case "key":
            return changed(key=rng.choice(["k", "l"]))
        case "add":
            title = rng.choice(["Notes", "Size", "Owner"])
            return editing.with_field(definition, Field(str(uuid4()), title.lower(), title, TYPES["text"]))
        case "remove" if len(definition.fields) > 3:
            return editing.without_field(definition, field.id)
        case "move":
            return editing.placed(definition, field.id, "", other.id)
        case "type":
            return editing.with_field(definition, retyped(field, TYPES["date"], False, Policy.VERSIONED))
        case "condition" if other.options:
            effect = {rng.choice(["visible", "readonly"]): True}
            return changed(when=(*field.when, Condition(other.key, (rng.choice(other.options).key,), **effect)))
        case "option" if field.options:
            option, rest = field.options[-1], field.options[:-1]
            return changed(options=rng.choice([rest, (option, *rest), (*rest, replace(option, colour="red"))]))
        case "city" if field.options:
            title = rng.choice(["D+", "D-", "E"])
            key, under = editing.option_key(title, {*field.options_by_key, *"abc"}), rng.choice([None, *field.when])
            when = (replace(c, options=(*c.options, key)) if c is under and c.options else c for c in field.when)
            return changed(options=(*field.options, Option(key, title)), when=tuple(when))
    return definition


def working_copy(rng):
    copy = BASE
    for _ in range(rng.randint(1, 4)):
        proposed = edited(copy, rng)
        titles = [(each.id, option.title) for each in proposed.fields for option in each.options]
        titles += [each.title for each in proposed.fields]
        if not settle(proposed)[1] and len(set(titles)) == len(titles):
            copy = proposed
    return copy


def facts(definition):
    """All that a definition says, in statements that do not depend on keys of fields or options."""
    found = set()
    for field in definition.fields:
        titles = {each.key: each.title for each in field.options}
        found |= {(field.id, name, getattr(field, name)) for name in ("key", "title", "type", "required", "help")}
        found |= {(field.id, "option", each.title, each.colour) for each in field.options}
        for condition in field.when:
            controller = definition.by_key[condition.field]
            effects = [name for name in ("visible", "required", "readonly") if getattr(condition, name)]
            for value in condition.values:
                premise = (field.id, "when", controller.id, controller.options_by_key[value].title)
                found |= {(*premise, each) for each in (*effects, *(titles[key] for key in condition.options or ()))}
    return found


def swaps(definition):
    def pairs(each):
        options = (combinations([(field.id, option.key) for option in field.options], 2) for field in each.fields)
        return {*combinations(each.by_id, 2), *(pair for own in options for pair in own)}

    return {(second, first) for first, second in pairs(BASE)} & pairs(definition), pairs(definition)


def test_every_change_is_kept_or_a_clash_is_reported():
    rng, seen, before = Random(1), Counter(), facts(BASE)
    for run in range(RUNS):
        mine, theirs = working_copy(rng), working_copy(rng)
        result = merge(BASE, mine, theirs, Policy.VERSIONED)
        after, (_, order) = facts(result.definition), swaps(result.definition)
        disputed = {each for clash in result.clashes for each in (clash.subject, *clash.others)}
        seen["clash" if result.clashes else "clean"] += 1

        assert len({each.title for each in result.definition.fields}) == len(result.definition.fields), run
        for side in (mine, theirs):
            lost = (facts(side) - before) - after
            assert not [fact for fact in lost if disputed.isdisjoint(fact)], run
            if not result.clashes:
                assert not (before - facts(side)) & after, run
                assert not {(second, first) for first, second in swaps(side)[0]} & order, run
        if not result.clashes:
            assert before & facts(mine) & facts(theirs) <= after <= facts(mine) | facts(theirs), run
        else:
            # Whoever wins every clash loses nothing, but for the title or key of a namesake.
            # An answer can bring another clash to light, which is then asked about too.
            disputed |= {each.subject for each in merge(BASE, mine, theirs, Policy.VERSIONED, disputed).clashes}
            yielded = merge(BASE, mine, theirs, Policy.VERSIONED, disputed).definition
            assert all(fact[1] in ("key", "title") for fact in (facts(mine) - before) - after), run
            assert facts(theirs) - before <= facts(yielded), run
    assert min(seen["clean"], seen["clash"]) > 50, seen


def test_cities_added_under_different_regions_are_both_kept():
    def with_city(title, at):
        city = BASE.by_key["city"]
        when = tuple(replace(c, options=(*c.options, "d")) if c is city.when[at] else c for c in city.when)
        return editing.with_field(BASE, replace(city, options=(*city.options, Option("d", title)), when=when))

    result = merge(BASE, with_city("D+", 0), with_city("D-", 1), Policy.VERSIONED)

    city = result.definition.by_key["city"]
    assert result.clashes == []
    assert [[city.options_by_key[key].title for key in each.options] for each in city.when] == [
        ["a", "D+"],
        ["b", "D-"],
    ]


def test_a_field_that_comes_back_leaves_its_conditions_on_a_field_of_another_type():
    city, region = BASE.by_key["city"], BASE.by_key["region"]
    mine = editing.with_field(BASE, replace(city, help="Where?"))
    theirs = editing.with_field(
        editing.without_field(BASE, city.id), retyped(region, TYPES["date"], False, Policy.VERSIONED)
    )

    result = merge(BASE, mine, theirs, Policy.VERSIONED)

    [clash] = result.clashes
    assert (clash.subject, "has another type now" in clash.note) == (city.id, True)
    assert (result.definition.by_key["city"].when, settle(result.definition)[1]) == ((), [])


def test_the_columns_of_a_table_merge_as_fields_do():
    def in_table(definition):
        table = Field("lines", "lines", "Lines", TYPES["table"]).with_columns(definition.fields)
        return replace(definition, fields=(table,))

    rng = Random(2)
    for run in range(RUNS // 6):
        sides = (BASE, working_copy(rng), working_copy(rng))
        as_fields, as_columns = merge(*sides, Policy.VERSIONED), merge(*map(in_table, sides), Policy.VERSIONED)

        assert as_columns.definition.fields[0].columns == as_fields.definition.fields, run
        assert as_columns.clashes == as_fields.clashes, run


def test_formulas_follow_the_keys_that_the_other_side_gave_to_columns_and_fields():
    qty, rate = {"key": "qty", "type": "number"}, {"key": "rate", "type": "number"}
    base = read_definition({"name": "Job", "fields": [rate, {"key": "lines", "type": "table", "columns": [qty]}]})
    lines = base.by_key["lines"]
    amount = Field("amount", "amount", "Amount", TYPES["number"], settings={"formula": "{qty} * {rate}"})
    total = Field("total", "total", "Total", TYPES["number"], settings={"formula": "SUM({lines.qty})"})
    mine = editing.with_field(editing.with_field(base, lines.with_columns([*lines.columns, amount])), total)
    theirs = editing.with_field(base, lines.with_columns([replace(lines.columns[0], key="hours")]))
    theirs = editing.with_field(theirs, replace(base.by_key["rate"], key="price"))

    result = merge(base, mine, theirs, Policy.VERSIONED)

    _, lines, total = result.definition.fields
    assert (result.clashes, settle(result.definition)[1]) == ([], [])
    assert [each.settings["formula"] for each in (lines.columns[1], total)] == [
        "{hours} * {price}",
        "SUM({lines.hours})",
    ]
