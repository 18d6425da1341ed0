"""Each short cut against the general way that it stands in for."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from webapp.api.v1.items import ITEM_CHANGES, NEW_ITEM
from webapp.fields import patterns
from webapp.schema.shapes import closed, shape_problems

NESTED = closed({"name": {"type": "string", "minLength": 1}, "extras": closed({"revision": {"type": "integer"}})})
NAMES = st.sampled_from(["worktype", "name", "values", "extras", "revision", "priority", "other"])
DOCUMENTS = st.dictionaries(
    NAMES, st.recursive(st.sampled_from([None, True, 1, "", "a", []]), lambda inner: st.dictionaries(NAMES, inner))
)


@pytest.mark.parametrize("shape", [NEW_ITEM, ITEM_CHANGES, NESTED], ids=["new item", "changes", "nested"])
@given(document=DOCUMENTS)
def test_a_shape_is_found_to_fit_only_where_jsonschema_agrees(shape, document):
    assert (not shape_problems(shape, document)) == Draft202012Validator(shape).is_valid(document)


def test_blank_means_what_it_does_to_re2():
    texts = ["", " a ", *map(chr, range(0x3001))]
    general = patterns.compiled(patterns.NOT_BLANK)
    assert [text for text in texts if patterns.matches(patterns.NOT_BLANK, text) != bool(general.search(text))] == []


def test_a_remembered_part_never_takes_text_for_markup(app):
    page = '{% import "parts/ui.html" as ui %}{{ ui.badge(text | safe) }} {{ ui.badge(text) }}'
    with app.test_request_context():
        markup, text = app.jinja_env.from_string(page).render(text="<b>").split("</span> ")
    assert ("<b>" in markup, "&lt;b&gt;" in text) == (True, True)
