"""After any change that the diff calls compatible, whatever was valid is still valid."""

from itertools import product

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.engine.strategies import (
    DRAWN_APART,
    FEW,
    condition_lists,
    documents,
    field_documents,
    rule_choices,
    settings_of,
    sound,
)
from webapp.schema.diff import diff
from webapp.schema.documents import definition_document
from webapp.schema.registry import rules
from webapp.schema.values import check_stored


@st.composite
def edited(draw, document):
    fields = list(document["fields"])
    at = draw(st.integers(0, len(fields) - 1))
    choices = rule_choices(fields[at]["type"])
    match draw(
        st.sampled_from(["rule", "rule", "rule", "conditions", "conditions", "fewer conditions", "add", "replace"])
    ):
        case "rule":
            rule = draw(st.sampled_from(list(choices)))
            fields[at] = fields[at] | {rule: draw(st.sampled_from(choices[rule]))}
        case "conditions":
            fields[at] = fields[at] | {"when": fields[at]["when"] + draw(condition_lists(fields[at], fields[:at]))[:1]}
        case "fewer conditions":
            fields[at] = fields[at] | {"when": fields[at]["when"][1:]}
        case "add":
            fields.append(draw(field_documents(f"f{len(fields)}", fields)))
        case "replace":
            fields[at] = draw(field_documents(fields[at]["key"], fields[:at]))
    return document | {"fields": fields}


def candidates(field):
    few = list(FEW[field.type.name])
    return [None, *([[each] for each in few] + [few[:2], few[1:3], few[:3]] if field.is_list else few)]


@settings(max_examples=400)
@given(documents(), st.data())
def test_every_item_that_was_valid_stays_valid(document, data):
    old = sound(document)
    assume(old)
    new = sound(data.draw(edited(document)), old)
    assume(new)
    if any(change.breaking for change in diff(old, new)):
        return

    for combination in product(*map(candidates, old.fields)):
        values = {field.id: value for field, value in zip(old.fields, combination, strict=True) if value is not None}
        if not check_stored(old, values):
            assert not check_stored(new, values)
            assert values.keys() <= new.by_id.keys()


@settings(max_examples=100)
@given(documents(), st.data())
def test_the_diff_is_empty_only_between_equal_definitions(document, data):
    old = sound(document)
    assume(old)
    new = sound(data.draw(edited(document)), old)
    assume(new)

    assert sound(definition_document(old)) == old
    assert bool(diff(old, new)) == (old != new)


def test_the_generated_fields_try_every_rule_of_the_registry():
    drawn = (rule for rule in rules().values() if rule.name not in DRAWN_APART)

    assert [rule.name for rule in drawn if not settings_of(rule, "text")] == []
