"""Whatever is typed, cleared, checked or refused, and whoever else saves meanwhile: a form saves what it shows."""

import random
from decimal import Decimal
from io import BytesIO

import pytest

from tests.forms.reading import HTMX, NEW, choice, controls, errors, posted, when
from webapp.errors import Invalid
from webapp.services.access import users
from webapp.services.work import items
from webapp.services.work.writer import ItemInput

EDIT = "/items/1/edit"
FIELDS = (
    choice("kind", "pump", "valve", default="pump"),
    {"key": "serial", "type": "text", "default": "P-0", "when": when("kind", "pump", visible=True)},
    {"key": "notes", "type": "longtext", "default": "None yet"},
    {"key": "cost", "type": "number", "default": 5, "max": 2000},
    {"key": "count", "type": "integer", "default": 1},
    {"key": "day", "type": "date", "default": "2025-01-31"},
    {"key": "at", "type": "datetime"},
    {"key": "safe", "type": "checkbox", "default": True},
    {"key": "site", "type": "url"},
    choice("steps", "drain", "flush", "refill", type="multienum", default=["drain"]),
    {"key": "labels", "type": "tag", "default": ["new"]},
)
REFUSED = object()
MEANINGS = {
    "kind": {"pump": "pump", "valve": "valve"},
    "serial": {"P-0": "P-0", "P-1": "P-1", "P-2": "P-2"},
    "notes": {"None yet": "None yet", "One\r\ntwo": "One\ntwo"},
    "cost": {"5": 5, "1250.75": Decimal("1250.75"), "1,250.75": Decimal("1250.75"), "12,50": REFUSED, "9999": REFUSED},
    "count": {"1": 1, "1000": 1000, "1,000": 1000, "1.000": REFUSED},
    "day": {"2025-01-31": "2025-01-31", "2027-03-31": "2027-03-31", "0027-03-31": REFUSED},
    "at": {"2025-06-20T09:30": "2025-06-20T09:30:00.000Z", "2025-06-21T00:00": "2025-06-21T00:00:00.000Z"},
    "safe": {"Yes": True, "No": False},
    "site": {"www.a.org": "https://www.a.org", "https://www.a.org": "https://www.a.org", "a b": REFUSED},
}
"""What each text that can be typed, or shown, stands for."""
ENTRIES = {"steps": ("drain", "flush", "refill"), "labels": ("new", "old", '"big" pipe')}


class Person:
    """Someone at a form. They know only what it shows them."""

    def __init__(self, visitor, url):
        self.visitor, self.url, self.saw_conflict = visitor, url, False
        self.look(visitor.get(url))

    def look(self, page):
        self.boxes = posted(page)
        self.saw_conflict |= page.status == 409
        self.visible = {name.removeprefix("values.") for name in controls(page)}

    def shown(self, key):
        if key not in self.visible:
            return None
        if key in ENTRIES:
            return {*self.boxes.get(f"values.{key}", ()), *self.boxes.get(f"values.{key}.kept", ())} - {""}
        (text,) = self.boxes[f"values.{key}"]
        return MEANINGS[key][text] if text else None

    def enter(self, key, chance):
        if key not in ENTRIES:
            self.boxes[f"values.{key}"] = [chance.choice(["", *MEANINGS[key]])]
            return
        name, entry = f"values.{key}", chance.choice(ENTRIES[key])
        was_there = entry in self.shown(key)
        for box in (name, f"{name}.kept"):
            self.boxes[box] = [each for each in self.boxes.get(box, ()) if each != entry]
        self.boxes[name] += [] if was_there else [entry]

    def check(self):
        """As the script does: only the fields are drawn again."""
        answer = self.visitor.post(self.url, self.boxes | {"intent": "check"}, headers=HTMX)
        around = {name: self.boxes[name] for name in ("csrf_token", "once", "revision") if name in self.boxes}
        answer.source = f"<form data-item-form>{answer.source}</form>"
        self.look(answer)
        self.boxes |= around

    def post(self, **more):
        return self.visitor.post(self.url, self.boxes | more, follow=False)


def held(admin, number):
    values = items.get_item(admin, number).values
    return {key: values.get(key) for key in MEANINGS} | {key: set(values.get(key, ())) for key in ENTRIES}


def few_keys(chance):
    """Both people keep to these, so that their changes often meet."""
    return chance.choice([["kind", "serial"], [*chance.sample([*MEANINGS, *ENTRIES], 2), "kind"]])


def colleague_saves(admin, chance, keys):
    key = chance.choice(keys)
    if key in ENTRIES:
        value = chance.sample(ENTRIES[key], chance.randint(0, 2))
    else:
        value = chance.choice([None, *(each for each in MEANINGS[key].values() if each is not REFUSED)])
    try:
        items.update_item(admin, 1, ItemInput(values={key: value}))
    except Invalid:
        assert key == "serial"


def fiddle(person, chance, among, *others):
    """Returns the keys of the fields that were typed into."""
    keys = set()
    for _ in range(chance.randint(1, 7)):
        step = chance.choice(["enter", "enter", "enter", "check", "refresh", "resume", "fail", *others])
        before = {key: person.shown(key) for key in person.visible.intersection(among)}
        if step == "enter":
            keys.add(key := chance.choice(sorted(before)))
            person.enter(key, chance)
        elif step == "check":
            person.check()
        elif step == "fail":
            person.look(person.post(name=" "))
            person.boxes["name"] = ["Pump"]
        elif callable(step):
            step()
        else:
            person.look(person.post(intent=step))
        if step != "enter" and not others:
            assert all(person.shown(key) == shown for key, shown in before.items() if key in person.visible)
    return keys


def save(person, chance):
    """Until it is saved, correcting each mistake that is shown. Returns the last answer."""
    for _ in range(20):
        answer = person.post(name="Pump")
        if answer.status in (303, 409):
            return answer
        person.look(answer)
        for name in errors(answer):
            key = name.removeprefix("values.")
            assert person.shown(key) is REFUSED
            person.enter(key, chance)
    raise AssertionError("The form was never saved.")


@pytest.mark.parametrize("seed", range(2))
def test_a_new_item_is_what_the_form_last_showed(seed, visitor, make_worktype, admin):
    make_worktype(*FIELDS)
    chance = random.Random(seed)
    for number in range(1, 9):
        person = Person(visitor, NEW)
        fiddle(person, chance, few_keys(chance))
        assert save(person, chance).status == 303
        shown = {key: person.shown(key) for key in (*MEANINGS, *ENTRIES)}
        if shown["kind"] != "pump":
            shown["serial"] = None  # Without JavaScript, a field that no longer applies is still on the page.
        assert held(admin, number) == shown


@pytest.mark.parametrize("seed", range(3))
def test_an_edit_is_what_the_form_last_showed_or_a_conflict(seed, visitor, make_worktype, make_item, admin):
    make_item(make_worktype(*FIELDS))
    chance = random.Random(seed)
    for _ in range(20):
        items.update_item(admin, 1, ItemInput(values={"kind": "pump"}))
        person, past, keys = Person(visitor, EDIT), [held(admin, 1)], few_keys(chance)

        def other(past=past, keys=keys):
            colleague_saves(admin, chance, keys)
            past.append(held(admin, 1))

        typed = fiddle(person, chance, keys, other, other, other)
        entered = person.shown("serial") if "serial" in typed else None
        before, answer = held(admin, 1), save(person, chance)
        after = held(admin, 1)
        if answer.status == 409:
            assert after == before
            assert "Someone else" in answer.text
            assert any(each != past[0] for each in past)
        if answer.status == 409 or person.saw_conflict:
            continue
        for key in MEANINGS:
            shown, theirs = person.shown(key), {str(each[key]) for each in past} != {str(before[key])}
            if key == "serial" and after["kind"] != "pump":
                # It may go only because of this person's own answer, and never with a colleague's new value in it.
                assert after[key] is None
                assert not (theirs and before[key])
                assert "kind" in typed or entered in (None, *(each[key] for each in past))
            elif after[key] != before[key]:
                assert (after[key], key in typed, theirs) == (shown, True, False)
            else:
                assert shown == after[key] or shown in (each[key] for each in past)
        for key, entries in ENTRIES.items():
            for entry in entries:
                was, shown = {entry in each[key] for each in past}, entry in person.shown(key)
                if len(was) == 1 or key not in typed:
                    assert (entry in after[key]) == (shown if len(was) == 1 else entry in before[key])


def test_two_people_each_add_a_file_and_a_tag(visitor, visit_as, make_worktype, make_item, stored):
    make_item(make_worktype({"key": "photos", "type": "attachment"}, FIELDS[-1]), {"labels": ["new", "old"]})
    forms = [(who, who.get(EDIT)) for who in (visitor, visit_as("member"))]
    for (who, form), word, kept in zip(forms, ("mine", "yours"), (["new"], ["new", "old"]), strict=True):
        entered = {"values.photos.upload": (BytesIO(b"x"), f"{word}.txt"), "values.labels": word}
        assert "Saved." in who.submit(form, "Save", entered | {"values.labels.kept": kept}).text
    assert stored()["labels"] == ["new", "mine", "yours"]
    assert [each["name"] for each in stored()["photos"]] == ["mine.txt", "yours.txt"]


@pytest.mark.parametrize(
    ("theirs", "mine", "message"),
    [
        ({"kind": "valve"}, {"values.serial": "P-2"}, "serial: Someone else changed another answer, so this no longer"),
        ({"serial": "P-2"}, {"values.kind": "valve"}, "serial: Someone else changed this to “P-2”"),
    ],
)
def test_a_value_that_the_other_person_would_lose_is_shown(
    theirs, mine, message, visitor, make_worktype, make_item, admin, stored
):
    make_item(make_worktype(*FIELDS[:2]))
    form = visitor.get(EDIT)
    items.update_item(admin, 1, ItemInput(values=theirs))
    page = visitor.submit(form, "Save", mine)
    assert (page.status, message in page.text, "“P-2”" in page.text) == (409, True, True)
    page = visitor.submit(page, "Save")
    if page.html.find(attrs={"name": "announced"}):
        visitor.submit(page, "Save")
    assert stored() == {"kind": "valve"}


def test_a_default_that_changes_under_the_form_is_saved_as_it_was_shown(visitor, make_worktype, republish, stored):
    worktype = make_worktype(FIELDS[3])
    form = visitor.get(NEW)
    republish(worktype, lambda fields: fields["cost"].update(default=7))
    visitor.submit(form, "Save", {"name": "Pump"})
    assert stored() == {"cost": 5}


def test_a_name_that_starts_with_a_number_means_that_item(visitor, make_worktype, make_item, stored):
    worktype = make_worktype({"key": "part", "type": "reference"})
    parts = [make_item(worktype, name=name) for name in ("Pump", "Seal", "2 inch valve")]
    for number, (typed, meant) in enumerate({"2 inch valve": 2, "2": 1, "#2 inch valve": 1, "1 Pump": 0}.items(), 4):
        visitor.submit(visitor.get(NEW), "Save", {"name": "Job", "values.part": typed})
        assert stored(number) == {"part": parts[meant].id}
    assert (
        "No single item" in errors(visitor.submit(visitor.get(NEW), "Save", {"values.part": "2 taps"}))["values.part"]
    )


@pytest.mark.parametrize("name", ["\xa0", "\u200b \u3000"])
def test_a_name_must_have_something_to_see(name, api, make_worktype):
    answer = api.post("items", {"worktype": make_worktype().id, "name": name}, expect=422)
    assert answer["errors"][0]["message"] == "Give the item a name."


def test_a_removed_person_is_marked(visitor, make_worktype, make_item, cast, admin):
    make_item(make_worktype(), assignee=cast["member"].id)
    users.remove_user(admin, cast["member"].number)
    for url in ("/items/1", EDIT, "/worktypes/work_order"):
        assert "member (removed)" in visitor.get(url).text


def test_reloading_after_making_a_token_makes_no_other(visitor):
    page = visitor.submit(visitor.get("/account/tokens"), "Create token", {"name": "Report"})
    token = page.html.find(id="token")["value"]
    assert visitor.client.get("/api/v1/items", headers={"Authorization": f"Bearer {token}"}).status_code == 200
    again = visitor.get(page.url)
    assert (token in again.source + page.url, again.text.count("Report ")) == (False, 1)
