"""What a search finds, and how texts are compared and sorted."""

import random
from decimal import Decimal
from unicodedata import normalize

import pytest

from webapp.fields.collation import fold
from webapp.services.lists import item_suggestions, suggestions
from webapp.store import query
from webapp.store.models.accounts import UserRow

TRADES = [{"key": "t1", "title": "Plumbing"}, {"key": "t2", "title": "Électricité"}]
FIELDS = (
    {"key": "note", "type": "longtext"},
    {"key": "code", "type": "identifier", "unique": True},
    {"key": "labels", "type": "tag"},
    {"key": "trade", "type": "enum", "options": TRADES},
    {"key": "cost", "type": "number"},
    {"key": "owner", "type": "user"},
)


@pytest.fixture
def worktype(make_worktype):
    return make_worktype(*FIELDS)


@pytest.fixture
def add(api, worktype):
    def create(name, expect=None, **values):
        return api.post("items", {"worktype": worktype.id, "name": name, "values": values}, expect=expect)

    return create


def names(api, **arguments):
    return [item["name"] for item in api.get("items", **{"sort": "number", "limit": 500} | arguments)["data"]]


def test_a_search_ignores_case_accents_and_width_and_finds_any_part_of_a_word(api, add):
    found_by = {
        "Peña": ["pena", "PEÑA", normalize("NFD", "peña"), "eñ"],
        "Straße in Łódź": ["strasse", "lodz", "lodz STRASSE"],
        "ＡＢＣ－７７": ["abc-77", "c-7"],
        "ポンプ室の漏水を確認": ["漏水", "室", "ﾎﾟﾝﾌﾟ", "室の漏水を確"],
        'Say "100%_sure" (OR* NOT)': ['"100%_', "(or*", "%_"],
        "Donaudampfschifffahrtsgesellschaft": ["dampfschifffahrtsgesell", "schaft"],
    }
    for name in found_by:
        add(name)
    for name, searches in found_by.items():
        assert {words: names(api, q=words) for words in searches} == {words: [name] for words in searches}
    for words in ("pena lodz", "ホンプ", "漏水室", "室の漏ポンプ", "dampfschifffdonaudampfsc", "1%sure"):
        assert names(api, q=words) == [], words


def test_a_search_reaches_choices_tags_codes_numbers_people_and_comments(api, add, cast):
    UserRow.set_by_id(cast["member"].number, {"name": "Zoë Müller"})
    add("choice", trade="t2")
    add("tag", labels=["north wing", "Roof"])
    add("code", code="SN-00417")
    add("cost", cost=Decimal("1250.50"))
    add("owner", owner=cast["member"].id)
    api.patch(f"items/{add('assignee')['id']}", {"assignee": cast["member"].id})
    api.post(f"items/{add('comment')['id']}/comments", {"text": "The *gasket* has perished"})
    found = {
        "electric": ["choice"],
        "roof wing": ["tag"],
        "sn-004": ["code"],
        "1250.5": ["cost"],
        "1,250.50": ["cost"],
        "muller": ["owner", "assignee"],
        "gasket comment": ["comment"],
        "5": ["owner"],
        "#5": ["owner"],
        "t2": [],
        "open": [],
    }
    assert {words: names(api, q=words) for words in found} == found


def test_a_search_follows_edits_the_trash_and_comments_as_they_change(api, add, cli):
    path = f"items/{add('A', note='first')['id']}"
    comment = f"{path}/comments/{api.post(f'{path}/comments', {'text': 'before'})['id']}"
    api.patch(path, {"values": {"note": "second"}})
    api.patch(comment, {"text": "afterwards-and-longer"})

    def found():
        return [word for word in ("first", "second", "before", "afterwards-and-longer") if names(api, q=word)]

    assert found() == ["second", "afterwards-and-longer"]
    api.delete(path)
    assert found() == []
    api.post(f"{path}/restore")
    api.delete(comment)
    assert found() == ["second"]
    assert cli("check").output == "No damage found.\n"


def test_a_field_is_not_searched_for_those_who_may_not_see_it(api, api_as, add, worktype, cast):
    add("A", note="hush", code="X-9", labels=["quiet"], trade="t1", cost=77, owner=cast["designer"].id)
    member, words = api_as("member"), ["hush", "x-9", "quiet", "plumb", "77", "designer"]
    assert [word for word in words if names(member, q=word)] == words
    schema = api.get(f"schemas/{worktype.schema.id}")
    api.put(f"schemas/{schema['id']}", schema | {"fields": [f | {"visible_to": ["admin"]} for f in schema["fields"]]})
    assert [word for word in words if names(member, q=word)] == []
    assert [word for word in words if names(api, q=word)] == words


@pytest.mark.parametrize("probe_cost", [0, 10**6], ids=["probing", "reading"])
def test_contains_and_starts_agree_with_plain_comparison_on_random_texts(api, add, monkeypatch, probe_cost):
    monkeypatch.setattr(query, "PROBE_COST", probe_cost)
    dice = random.Random(3)
    texts = ["".join(dice.choices('aaaaaaaaaAé漏水 \n"^:', k=dice.randint(1, 40))) + "." for _ in range(30)]
    for place, text in enumerate(texts):
        add(str(place), note=text)
    for text in texts * 2:
        start = dice.choice([0, dice.randrange(len(text))])
        part = text[start : start + dice.choice([1, 2, 4, 13, 30])]
        for operator, test in (("contains", str.__contains__), ("starts", str.startswith)):
            expected = [str(place) for place, each in enumerate(texts) if test(fold(each), fold(part))]
            assert names(api, filter=["number:gt:0", f"values.note:{operator}:{part}"]) == expected, (operator, part)


def test_texts_sort_alphabetically_and_naturally(api, add):
    ordered = ["1", "2", "007", "10", "Apple", "Armel", "Ärmel", "Øre", "Pump", "pump 2", "Pump 2b", "Pump 10", "Zinc"]
    for text in random.Random(1).sample(ordered, len(ordered)):
        add(text, code=text)
    assert names(api, sort="name") == names(api, sort="values.code") == ordered
    assert names(api, sort="-name") == ordered[::-1]


def test_equality_ignores_outer_spaces_and_normalisation_and_keeps_accents_and_zeros_apart(api, add):
    decomposed = normalize("NFD", " Peña ")
    assert add(decomposed, code="Dé1")["name"] == decomposed
    for same in ("Dé1 ", normalize("NFD", "Dé1")):
        assert [each["code"] for each in add("Twin", code=same, expect=422)["errors"]] == ["unique"]
    for other in ("De1", "dé1", "Dé01"):
        add("Pena", code=other)
    assert names(api, filter="name:eq:PEÑA") == [decomposed]
    assert names(api, filter="values.code:contains:Dé") == [decomposed, "Pena"]


def test_pickers_ignore_accents_and_offer_numbered_tags_in_order(admin, add, worktype, cast):
    UserRow.set_by_id(cast["member"].number, {"name": "Zoë Müller"})
    add("Peña", labels=["Bay 10", "Bay 2", "Bay 1", "Bäy 100"])
    assert [each.label for each in suggestions.suggest_users(admin, worktype.space, "zoe mull")] == ["Zoë Müller"]
    assert [each.label for each in item_suggestions.suggest_items(admin, [], "pena")] == ["#1 Peña"]
    offered = suggestions.suggest_tags(admin, worktype, "labels", "bay 1")
    assert [each.value for each in offered] == ["Bay 1", "Bay 10", "Bäy 100"]


@pytest.mark.parametrize("layout", ["", "/board"])
def test_a_page_shows_where_each_item_matched(api, visit_as, make_worktype, cast, layout):
    worktype = make_worktype(*FIELDS, {"key": "secret", "type": "text", "visible_to": ["admin"]})
    values = {
        "note": "It began on Monday, and by the end of the week the <b>Straße</b> was under water. " + "More. " * 30,
        "trade": "t2",
        "cost": 77,
        "owner": cast["viewer"].id,
        "secret": "gasket",
    }
    item = api.post("items", {"worktype": worktype.id, "name": "Leak at Peña’s", "values": values})
    api.post(f"items/{item['id']}/comments", {"text": "The gasket has perished"})
    member = visit_as("member")

    def shown(words):
        results = member.get(f"/worktypes/{worktype.key}{layout}?q={words}").html.select_one("#results")
        return [each.text for each in results.select("mark")], [each.text for each in results.select(".excerpt")]

    assert shown("pena+gask") == (["Peña", "gask"], ["Comment: The gasket has perished"])
    assert shown("elec+77") == (["Élec", "77"], ["trade: Électricité", "cost: 77"])
    assert shown("view")[0] == ["view"]
    marks, [excerpt] = shown("strasse+water")
    assert marks == ["Straße", "water"]
    assert excerpt.startswith("note: …of the week the <b>Straße</b> was under water.")


def test_a_search_reaches_the_cells_of_a_table_and_shows_which(api, visitor, make_worktype):
    worktype = make_worktype({"key": "lines", "type": "table", "columns": [{"key": "part", "type": "text"}, FIELDS[3]]})
    rows = [{"part": "Hose"}, {"part": "Gasket ring", "trade": "t1"}]
    api.post("items", {"worktype": worktype.id, "name": "A", "values": {"lines": rows}})
    assert [names(api, q=words) for words in ("hose ring plumb", "valve")] == [["A"], []]
    assert visitor.get(f"/worktypes/{worktype.key}?q=ring").html.select_one(".excerpt").text.endswith(": Gasket ring")
