"""A write that would change more than it was asked to says so first, and then does just what it said."""

import random
from collections import Counter

import pytest

from tests.forms.reading import HTMX, choice, posted, when
from webapp.errors import Invalid
from webapp.services.background import jobs
from webapp.services.design import working_copies
from webapp.services.lists import bulk
from webapp.services.lists.search import Search
from webapp.services.work import items
from webapp.services.work.side_effects import Unconfirmed, preview_update
from webapp.services.work.writer import ItemInput

REPAIR = {"kind": "repair", "part": "Seal"}
HIDDEN = "Something that your role may not see will be cleared"


@pytest.fixture
def orders(desk):
    return desk(
        choice("kind", "repair", "survey", title="Kind"),
        {"key": "part", "title": "Part", "type": "text", "when": when("kind", "repair", visible=True)},
        {"key": "margin", "type": "integer", "visible_to": ["admin"], "when": when("kind", "repair", visible=True)},
    )


def values(desk, made):
    return [held for _, held in desk.read(made)]


def test_a_bulk_edit_names_the_fields_and_counts_the_items_before_it_clears_them(visitor, orders, bulk_form):
    made = orders.add(REPAIR, REPAIR, {"kind": "repair"})
    asked = visitor.submit(bulk_form(1, 2, 3), "Change 3 items", {"change": "values.kind", "values.kind": "survey"})
    assert "“Part” will be cleared on 2 items. #1 #2" in asked.text
    assert values(orders, made) == [REPAIR, REPAIR, {"kind": "repair"}]

    orders.api.patch(f"items/{made[2]['id']}", {"values": {"part": "Belt"}})
    asked_again = visitor.submit(asked, "Change 3 items anyway")
    assert "“Part” will be cleared on 3 items" in asked_again.text
    assert "3 changed" in visitor.submit(asked_again, "Change 3 items anyway").text
    assert values(orders, made) == [{"kind": "survey"}] * 3


def test_a_waiting_bulk_edit_leaves_an_item_that_has_since_gained_a_value(visitor, orders, bulk_form, monkeypatch):
    monkeypatch.setattr(jobs, "QUICK_ITEMS", 0)
    made = orders.add({"kind": "repair"}, {"kind": "repair"})
    job = visitor.submit(bulk_form(1, 2), "Change 2 items", {"change": "values.kind", "values.kind": "survey"})
    orders.api.patch(f"items/{made[1]['id']}", {"values": {"part": "Seal"}})
    jobs.run_pending()
    assert "which was not announced" in visitor.get(job.url).text
    assert values(orders, made) == [{"kind": "survey"}, REPAIR]


def test_a_revert_asks_before_it_clears_what_was_entered_later(visitor, orders):
    [item] = orders.add({"kind": "survey"})
    orders.api.patch(f"items/{item['id']}", {"values": {"kind": "repair"}})
    orders.api.patch(f"items/{item['id']}", {"values": {"part": "Seal"}})
    asked = visitor.submit(visitor.get("/items/1"), "Revert this change")
    assert "“Part” will be cleared. It holds “Seal”." in asked.text
    assert values(orders, [item]) == [REPAIR]
    assert "The change is reverted" in visitor.submit(asked, "Revert anyway").text
    assert values(orders, [item]) == [{"kind": "survey"}]


@pytest.mark.parametrize(
    ("address", "headers"), [("?only=values.kind&in_place=full", HTMX), ("?only=values.kind", {}), ("", {})]
)
def test_an_edit_asks_first_and_names_no_hidden_field(visit_as, orders, address, headers):
    made, member, url = orders.add(REPAIR | {"margin": 7}), visit_as("member"), f"/items/1/edit{address}"
    asked = member.post(url, posted(member.get(url, headers=headers)) | {"values.kind": "survey"}, headers=headers)
    assert "“Part” will be cleared. It holds “Seal”." in asked.text
    assert f"{HIDDEN}, if it is filled in." in asked.text
    assert "margin" not in asked.html.select_one("[data-item-form]").decode()
    assert values(orders, made) == [REPAIR | {"margin": 7}]
    member.post(url, posted(asked), headers=headers)
    assert values(orders, made) == [{"kind": "survey"}]


def test_a_bulk_edit_warns_of_a_hidden_field_whether_or_not_it_is_filled_in(cast, orders):
    made = orders.add({"kind": "repair", "margin": 7}, {"kind": "repair"}, {"kind": "survey"}, {})
    edit = cast["member"], Search([1]), [bulk.FieldChange(orders.schema["fields"][0]["id"], "survey")]
    with pytest.raises(Unconfirmed, match=f"^{HIDDEN} on 2 items") as asked:
        bulk.start_editing(*edit)
    jobs.run_pending(bulk.start_editing(*edit, confirmed=asked.value.announcement.digest))
    assert values(orders, made) == [{"kind": "survey"}] * 4


def test_the_warning_of_a_hidden_field_does_not_depend_on_hidden_values(cast, desk):
    hidden = {"type": "integer", "visible_to": ["admin"]}
    cells = [{"key": "qty", "type": "integer"}, hidden | {"key": "rebate"}]
    cells[1]["when"] = [{"formula": "{qty} > 9", "then": {"visible": True}}]
    orders = desk(
        {"key": "cost", "type": "integer"},
        hidden | {"key": "budget"},
        hidden | {"key": "over", "formula": "{cost} - {budget}"},
        hidden | {"key": "fine", "when": [{"formula": "{over} > 0", "then": {"visible": True}}]},
        {"key": "lines", "type": "table", "columns": cells},
    )
    (item,) = orders.add({"cost": 9, "budget": 5, "fine": 1, "lines": [{"qty": 10, "rebate": 1}]})
    row = {"@id": item["values"]["lines"][0]["@id"]}

    def warns(**sent):
        return [HIDDEN in each.sentence for each in preview_update(cast["member"], 1, ItemInput(values=sent))]

    assert warns(cost=4) == warns(cost=6) == [True]
    assert (warns(lines=[row | {"qty": 2}]), warns(lines=[row | {"qty": 20}])) == ([True], [])
    assert preview_update(cast["member"], 1, ItemInput({"name": "Another"})) == []


def test_replacing_the_values_that_block_a_publish_asks_too(admin, visitor, desk):
    part = {"key": "part", "title": "Part", "type": "text", "when": when("kind", "repair", "refit", visible=True)}
    orders = desk(choice("kind", "repair", "refit", "survey"), part, policy="live")
    made = orders.add(REPAIR)
    changes = {"kind": choice("kind", "refit", "survey"), "part": {"when": when("kind", "refit", visible=True)}}
    working_copies.put_document(admin, orders.id, orders.changed(**changes))
    form = visitor.click(visitor.get("/schemas/1/review"), "Replace the value")
    asked = visitor.submit(form, "Replace on 1 item", {"value": "survey"})
    assert ("“Part” will be cleared on 1 item." in asked.text, values(orders, made)) == (True, [REPAIR])
    visitor.submit(asked, "Replace on 1 item")
    assert values(orders, made) == [{"kind": "survey"}]


OPTIONS = ["a", "b", "c"]


def random_fields(chance):
    """Choices that hide, lock, require and narrow one another, in chains."""
    fields = []
    for place in range(6):
        field = choice(f"f{place}", *OPTIONS, type=chance.choice(["enum", "enum", "multienum"]))
        if place:
            effect = chance.choice([{"visible": True}] * 4 + [{"options": ["a", "b"]}, {"readonly": True}])
            field["when"] = when(f"f{chance.randrange(place)}", *chance.sample(OPTIONS, 2), **effect)
        fields.append(field)
    return fields


def random_value(chance, field):
    return chance.sample(OPTIONS, chance.randint(1, 2)) if field.is_list else chance.choice(OPTIONS)


def everything(admin, numbers):
    return {(n, key): value for n in numbers for key, value in items.get_item(admin, n).values.items()}


def differences(before, after, asked):
    return {
        place: after.get(place)
        for place in before | after
        if before.get(place) != after.get(place) and place[1] != asked
    }


@pytest.mark.parametrize("seed", range(6))
def test_the_effect_announced_is_the_effect_had(admin, make_worktype, seed):
    chance = random.Random(seed)
    worktype = make_worktype(*random_fields(chance))
    fields, announced_in_all = worktype.definition(1).fields, 0
    numbers = [items.create_item(admin, worktype.id, ItemInput({"name": "Pump"})).number for _ in range(6)]

    for turn in range(150):
        field, before = chance.choice(fields), everything(admin, numbers)
        value = None if chance.random() < 0.1 else random_value(chance, field)
        if turn % 15 < 14:
            number, sent = chance.choice(numbers), ItemInput(values={field.key: value})
            try:
                announced = {(number, each.field.key): each.new for each in preview_update(admin, number, sent)}
            except Invalid:
                with pytest.raises(Invalid):
                    items.update_item(admin, number, sent)
                continue
            assert everything(admin, numbers) == before
            items.update_item(admin, number, sent)
            assert differences(before, everything(admin, numbers), field.key) == announced
        else:
            edit, announced = (admin, Search([worktype.number]), [bulk.FieldChange(field.id, value)]), {}
            try:
                bulk.start_editing(*edit)
            except Unconfirmed as asked:
                announced = {(each.path, each.cleared): each.items for each in asked.announcement.effects}
                bulk.start_editing(*edit, confirmed=asked.announcement.digest)
            jobs.run_pending()
            had = differences(before, everything(admin, numbers), field.key)
            assert Counter((f"values.{key}", new is None) for (_, key), new in had.items()) == announced
        announced_in_all += len(announced)
    assert announced_in_all
