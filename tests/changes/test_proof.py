"""Random publishes, writes, upgrades and undos under each policy, held to the model in `model.py`.

The publishes change limits, options, conditions, units and types.

FIELDKEEP_TEST_EXAMPLES sets how many runs each policy gets.
"""

import os
from collections import Counter
from dataclasses import replace
from itertools import count
from uuid import uuid4

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.changes import model
from webapp.errors import Conflict, Invalid
from webapp.schema.documents import definition_document
from webapp.schema.envelope import SchemaInput, read_envelope
from webapp.services.background import jobs
from webapp.services.changes import undo, upgrades
from webapp.services.design import impact, plans, publishing, purging
from webapp.services.lists import search, skipped_items
from webapp.services.lists.filters import Filter
from webapp.services.structure import worktypes
from webapp.services.structure.schemas import get_schema
from webapp.services.work import history, items
from webapp.services.work.writer import ItemInput
from webapp.store import records
from webapp.store.database import db, sql
from webapp.store.index import volumes
from webapp.store.models.schemas import RevisionRow

pytestmark = pytest.mark.usefixtures("small_volumes")

EXAMPLES = int(os.environ.get("FIELDKEEP_TEST_EXAMPLES", "12"))
KEYS = ["a", "b", "c", "1"]
VALUES = {
    "text": ["a", "A", "b", "1", "2", "02", "a, b", "long"],
    "integer": [0, 1, 2, 9],
    "enum": KEYS,
    "multienum": [["a"], ["1"], ["b", "a"], ["c", "1"]],
}
BOUNDS = {"text": ["max_length"], "integer": ["min", "max"], "enum": [], "multienum": ["max_items"]}
FORBIDDEN = {
    "versioned": set(),
    "strict": {"field_removed", "option_removed", "type_changed", "narrowed"},
    "live": {"type_changed"},
}
EDITS = ["add", "remove", "retype", "bound", "bound", "option", "option", "required", "unique", "title"]
EDITS += ["when", "when", "unit"]
UNIT_CHOICES = [None, "convert", "convert", "relabel", 2]
dice = st.randoms(use_true_random=False)


class Machine(RuleBasedStateMachine):
    def __init__(self, admin, policy, seen):
        super().__init__()
        self.admin, self.policy, self.seen = admin, policy, seen
        self.types = [each for each in VALUES if policy != "strict" or each != "multienum"]
        # Each run is rolled back, or the later ones would pay for the schemas of the earlier.
        db.session_start()
        self.names = count()
        self.versions = {}
        self.items = {}
        self.ever_held = set()
        self.revisions = {}
        self.undoable = []
        self.writes = {}
        """For each item, the jobs that have changed it and stand, with None for a person's edit."""

    # What is done at random.

    @initialize(rng=dice)
    def begin(self, rng):
        document = {"name": str(uuid4()), "policy": self.policy, "fields": list(map(self.new_field, self.types))}
        shown = {"field": document["fields"][2]["key"], "is": ["a", "b"], "then": {"visible": True}}
        document["fields"].append(self.new_field("text") | {"when": [shown]})
        self.schema = publishing.create_schema(self.admin, read_envelope(document))
        self.worktype = worktypes.create_worktype(self.admin, name=self.schema.name, schema=self.schema.id)
        self.learn()
        for _ in range(3):
            self.create(rng)

    @rule(rng=dice)
    def create(self, rng):
        fields = self.latest.values()
        values = {f["id"]: rng.choice(VALUES[f["type"]]) for f in fields if f.get("required") or rng.randrange(4)}
        values = model.without_hidden(self.latest, values) if rng.randrange(5) else values
        sent = ItemInput({"name": "Item"}, {self.latest[each]["key"]: value for each, value in values.items()})
        item = model.Item(max(self.versions), values)
        if made := self.attempt(self.fits(None, item), Invalid, items.create_item, self.worktype.id, sent):
            self.hold(made.number, item, None)

    @precondition(lambda self: self.present)
    @rule(rng=dice)
    def edit(self, rng):
        self.edit_item(rng.choice(list(self.present)), rng)

    def edit_item(self, number, rng):
        before = self.items[number]
        fields = list(self.versions[before.version].values())
        controlling = {each["field"] for field in fields for each in field.get("when", ())}
        field = rng.choice(fields + [each for each in fields if each["key"] in controlling] * 3)
        value = rng.choice([None, *VALUES[field["type"]]])
        typed = {k: v for k, v in (before.values | {field["id"]: value}).items() if v is not None}
        after = replace(before, values=model.without_hidden(self.versions[before.version], typed))
        allowed = self.fits(number, after) and after.values.get(field["id"]) == value
        sent = ItemInput(values={field["key"]: value})
        if self.attempt(allowed, Invalid, items.update_item, number, sent) and after != before:
            self.seen["cleared by a condition"] += len(typed) - len(after.values)
            self.hold(number, after, None)

    @precondition(lambda self: len(self.items) > 3)
    @rule(rng=dice)
    def trash_or_restore(self, rng):
        number = rng.choice(list(self.items))
        after = replace(self.items[number], trashed=not self.items[number].trashed)
        if not after.trashed:
            after = replace(after, values=model.without_hidden(self.versions[after.version], after.values))
        action = items.trash_item if after.trashed else items.restore_item
        if self.attempt(after.trashed or self.fits(number, after), Invalid, action, number):
            self.hold(number, after, None)

    @rule(rng=dice, edits=st.lists(st.sampled_from(EDITS), min_size=1, max_size=3), confirmed=st.booleans())
    def publish(self, rng, edits, confirmed):
        fields = list(self.latest.values())
        for edit in edits:
            suited = {
                "unit": [at for at, each in enumerate(fields) if each["type"] == "integer"],
                "when": [len(fields) - 1],
            }
            at = rng.choice(suited.get(edit) or range(len(fields)))
            fields[at : at + 1] = self.edited(fields[at], edit, rng, fields[:at], alone=len(fields) == 1)
        fields = self.with_sound_conditions(fields)
        units = {field["key"]: choice for field in fields if (choice := rng.choice(UNIT_CHOICES))}
        sent = SchemaInput({"name": self.schema.name, "fields": fields}, self.schema.latest.number, purge=confirmed)
        sent = replace(sent, units=units)
        plan = plans.plan_change(self.admin, self.schema.id, sent)
        conflicts = self.check_preview(plan)
        removed = self.latest.keys() - {field["id"] for field in fields} if self.policy == "live" else set()
        refused = FORBIDDEN[self.policy] & {change.kind for change in plan.changes} or (
            self.policy == "live" and conflicts
        )
        converted = self.in_new_units(fields, units) if self.policy == "live" and not refused else {}
        allowed = not refused and (confirmed or not removed) and converted is not None
        if not self.attempt(allowed, Conflict, publishing.publish, self.schema.id, sent):
            return
        starts_version = any(self.policy == "strict" or (self.policy != "live" and c.breaking) for c in plan.changes)
        expected = max(self.versions) + starts_version
        self.learn()
        assert max(self.versions) == expected
        for number, item in converted.items():
            self.hold(number, item, None)
        self.seen["converted"] += len(converted)
        self.purge(removed)

    @rule(rng=dice)
    def change_a_unit(self, rng):
        self.publish(rng, ["unit"], confirmed=False)

    @precondition(lambda self: len(self.versions) > 1 or self.policy == "live")
    @rule(rng=dice)
    def upgrade(self, rng):
        if self.policy != "versioned":
            self.attempt(False, Conflict, upgrades.plan_upgrade, self.schema.id, 1, 2, upgrades.Scope())
            return
        before = rng.choice(sorted({item.version for item in self.present.values()} - {max(self.versions)}) or [1])
        after = rng.randint(before + 1, max(self.versions))
        mapping = self.some_mapping(self.versions[before], self.versions[after], rng)
        planned = upgrades.plan_upgrade(self.admin, self.schema.id, before, after, upgrades.Scope())
        tried = self.run(upgrades.start_upgrade(planned, mapping, dry_run=True))
        job = self.run(upgrades.start_upgrade(planned, mapping))
        were, left = {}, set()
        for number, item in self.present.items():
            if item.version == before:
                moved = self.carried(item, after, mapping)
                if moved and self.fits(number, moved):
                    were[number] = item
                    self.hold(number, moved, job.id)
                else:
                    left.add(number)
        assert self.left_by(tried) == self.left_by(job) == left
        self.seen.update(moved=len(were), stayed=len(left))
        self.undoable += [(job, were)] if were else []

    @precondition(lambda self: self.undoable)
    @rule(rng=dice)
    def undo_upgrade(self, rng):
        job, were = self.undoable.pop(rng.randrange(len(self.undoable)))
        for number in were:
            if number in self.present and rng.randrange(3) == 1:
                self.edit_item(number, rng)
        undone = self.run(undo.start_undo(self.admin, job.id))
        left = {each.number: each.reasons[0] for each in skipped_items.left_items(self.admin, undone, 500)}
        for number, item in were.items():
            if self.writes[number][-1] != job.id:
                assert left[number].code == "edited"
                self.seen["edited since"] += 1
            elif number not in left:
                self.items[number] = item
                self.writes[number].pop()
                self.seen["undone"] += 1
        for number in (each for each in left if self.writes[each][-1] == job.id):
            assert left[number].code == "unique"
            assert not self.fits(number, were[number])

    # What must hold after every step.

    @invariant()
    def items_are_as_in_the_model_and_keep_the_rules_of_their_version(self):
        for record in self.stored():
            fields = self.versions[record.version]
            values = {each: value for each, value in record.values.items() if each in fields}
            assert model.Item(record.version, values, bool(record.trashed_at)) == self.items[record.number]
            assert record.trashed_at or model.is_valid(fields, values)

    @invariant()
    def a_list_finds_each_item_or_says_that_it_left_it_out(self):
        for field in self.latest.values():
            if field["type"] != "integer" or field.get("unit") or purging.pending(self.schema):
                continue
            held = {
                n: (self.versions[i.version].get(field["id"]), i.values.get(field["id"]))
                for n, i in self.present.items()
            }
            numbers = {
                n: model.convert(value, source, field) for n, (source, value) in held.items() if value is not None
            }
            asked = search.Search([self.worktype.id], [Filter(f"values.{field['key']}", "gte", 1)])
            page = search.find_items(self.admin, asked, limit=500)
            found, left_out = {item.number for item in page.items}, set(page.left_out.numbers)
            assert found == {n for n, value in numbers.items() if value is not model.LOST and value >= 1} - left_out
            assert {n for n, value in numbers.items() if value is model.LOST} <= left_out
            assert all(held[n][0]["type"] != "integer" for n in left_out)
            self.seen["left out"] += len(left_out)

    @invariant()
    def old_revisions_never_change(self):
        rows = RevisionRow.select().where(RevisionRow.schema == self.schema.number)
        now = {row.revision: (row.version, row.document) for row in rows}
        assert {number: now[number] for number in self.revisions} == self.revisions
        self.revisions = now

    def teardown(self):
        try:
            jobs.run_pending()
            self.no_value_is_lost_but_by_a_confirmed_purge()
            self.the_index_equals_the_documents()
        finally:
            db.session_rollback()

    def no_value_is_lost_but_by_a_confirmed_purge(self):
        remembered = {
            (number, change.field.id, repr(change.new))
            for number in self.items
            for event in history.item_history(self.admin, number)
            for change in event.changes
            if change.path.startswith("values.") and change.new is not None
        }
        assert remembered == self.ever_held
        for record in self.stored():
            assert {each for each in record.values if "-" in each} == self.items[record.number].values.keys()

    @invariant()
    def the_index_equals_the_documents(self):
        if not self.items or purging.pending(self.schema):
            return
        worktype = worktypes.get_worktype(self.admin, self.worktype.id)
        wanted = {
            (worktype.slots[field.id, field.type.name], field.type.key(entry), number)
            for number, item in self.present.items()
            for field in worktype.definition(item.version).fields
            for entry in model.entries(item.values.get(field.id))
        }
        slots = [slot for (field_id, _), slot in worktype.slots.items() if "-" in field_id]
        held = sql(f"SELECT {volumes.SLOT}, key, item FROM fk_entry WHERE {volumes.within(slots)}")
        assert set(held.fetchall()) == wanted

    def check_preview(self, plan):
        """Whether any item conflicts with a change other than a removal."""
        proposed, conflicts = {f["id"]: f for f in definition_document(plan.definition)["fields"]}, False
        for change in (each for each in plan.changes if each.breaking):
            own = change.field.id
            held = {n: (self.versions[item.version], item.values) for n, item in self.present.items()}
            expected = model.affected(change, self.latest, proposed, held)
            found = impact.misfits(self.admin, plan.schema, plan.definition, change)
            assert {number for numbers in found.numbers.values() for number in numbers} == expected, change.message
            assert found.count == len(expected)
            self.seen["misfits"] += len(expected)
            self.seen[f"misfits of {change.rule}"] += len(expected)
            is_converted_first = change.rule in ("unit", "min", "max") and model.changes_unit(
                self.latest[own], proposed[own]
            )
            conflicts |= bool(expected) and change.kind != "field_removed" and not is_converted_first
        return conflicts

    # The model's side.

    @property
    def latest(self):
        return self.versions[max(self.versions)]

    @property
    def present(self):
        return {number: item for number, item in self.items.items() if not item.trashed}

    def learn(self):
        self.schema = get_schema(self.admin, self.schema.id)
        fields = definition_document(self.schema.latest.definition)["fields"]
        self.versions[self.schema.latest.version] = {field["id"]: field for field in fields}

    def hold(self, number, item, job):
        self.items[number] = item
        self.writes.setdefault(number, []).append(job)
        self.ever_held |= {(number, field_id, repr(value)) for field_id, value in item.values.items()}

    def purge(self, field_ids):
        kept = {each for each in self.ever_held if each[1] not in field_ids}
        self.seen["purged"] += len(self.ever_held - kept)
        self.ever_held = kept
        for number, item in self.items.items():
            self.items[number] = replace(item, values={k: v for k, v in item.values.items() if k not in field_ids})

    def fits(self, number, item):
        fields = self.versions[item.version].values()
        if not model.is_valid(self.versions[item.version], item.values):
            return False
        for field in fields:
            last = next(each[field["id"]] for each in reversed(self.versions.values()) if field["id"] in each)
            if last.get("unique") and field["type"] in ("text", "integer") and field["id"] in item.values:
                holders = {n for n, other in self.present.items() if self.same(field, item, other)}
                if holders and number not in holders:
                    return False
        return True

    def same(self, field, item, other):
        alike = self.versions[other.version].get(field["id"], {}).get("type") == field["type"]
        return alike and model.identity(other.values.get(field["id"])) == model.identity(item.values[field["id"]])

    def carried(self, item, version, mapping):
        old, values = self.versions[item.version], {}
        for field in self.versions[version].values():
            given = mapping.get(field["key"], {})
            source = (
                next(f for f in old.values() if f["key"] == given["from"]) if "from" in given else old.get(field["id"])
            )
            value = item.values.get(source["id"]) if source else None
            value = given.get("options", {}).get(value, value) if isinstance(value, str) else value
            value = model.convert(value, source, field)
            if value is not None and model.changes_unit(source, field):
                value = model.in_unit(value, source, field, given.get("unit"))
                self.seen["converted"] += value is not model.LOST
            if value is model.LOST:
                return None
            applies = model.is_visible(field, self.versions[version], values)
            values[field["id"]] = given.get("fill") if value is None and applies else value
        return model.Item(version, {each: value for each, value in values.items() if value is not None})

    def in_new_units(self, fields, choices):
        """The items that a live publish converts, by number, or None if any value cannot follow."""
        converted = {}
        for field in (each for each in fields if model.changes_unit(self.latest.get(each["id"]), each)):
            for number, item in (self.items | converted).items():
                if (value := item.values.get(field["id"])) is None:
                    continue
                new = model.in_unit(value, self.latest[field["id"]], field, choices.get(field["key"]))
                if new is model.LOST or (not item.trashed and model.broken_rules(field, new)):
                    return None
                if new != value:
                    converted[number] = replace(item, values=item.values | {field["id"]: new})
        return converted

    # Making things up.

    def new_field(self, type_name):
        field = {"id": str(uuid4()), "key": f"f{next(self.names)}_{type_name}", "type": type_name}
        field |= {"unit": "kg"} if type_name == "integer" and not self.versions else {}
        return field | ({"options": [{"key": key} for key in KEYS]} if "enum" in type_name else {})

    def edited(self, field, edit, rng, earlier, alone):
        """What takes the field's place."""
        if edit == "add":
            return [field, self.new_field(rng.choice(self.types)) | {"required": rng.random() < 0.3}]
        if edit == "remove" and not alone:
            return []
        if edit == "retype":
            return [self.new_field(rng.choice(self.types)) | {"id": field["id"], "key": field["key"]}]
        if edit == "bound" and BOUNDS[field["type"]]:
            bound = rng.choice(BOUNDS[field["type"]])
            return [field | {bound: rng.randint(0, 1) if bound == "min" else rng.randint(1, 9)}]
        if edit == "option" and "options" in field:
            return [field | {"options": [{"key": key} for key in sorted(rng.sample(KEYS, rng.randint(2, 4)))]}]
        if edit == "when" and (choices := [each for each in earlier if each["type"] == "enum"]):
            choice, effect = rng.choice(choices), rng.choice(["visible", "visible", "required"])
            condition = {"field": choice["key"], "is": rng.sample(model.options(choice), 2), "then": {effect: True}}
            return [field | {"when": [] if field.get("when") and rng.randrange(2) else [condition]}]
        if edit == "unit" and field["type"] == "integer":
            return [field | {"unit": "g" if field.get("unit") == "kg" else "kg"}]
        if edit == "required" or (edit == "unique" and "options" not in field):
            return [field | {edit: not field.get(edit)}]
        return [field | {"title": f"Title {next(self.names)}"}]

    def with_sound_conditions(self, fields):
        offered = {each["key"]: set(model.options(each)) for each in fields if each["type"] == "enum"}
        return [
            field
            | {"when": [each for each in field.get("when", ()) if set(each["is"]) <= offered.get(each["field"], set())]}
            for field in fields
        ]

    def some_mapping(self, old, new, rng):
        mapping = {}
        for field in new.values():
            before, choice = old.get(field["id"], {}), rng.randrange(4)
            fills = [value for value in VALUES[field["type"]] if not model.broken_rules(field, value)]
            if model.changes_unit(before, field) and (unit := rng.choice(UNIT_CHOICES)):
                mapping[field["key"]] = {"unit": unit}
            elif choice == 1 and fills:
                mapping[field["key"]] = {"fill": rng.choice(fills)}
            elif choice == 2 and before.get("type") == "enum" and model.options(field):
                mapping[field["key"]] = {
                    "options": {rng.choice(model.options(before)): rng.choice(model.options(field))}
                }
            elif choice == 3 and field["type"] == "text":
                mapping[field["key"]] = {"from": rng.choice(list(old.values()))["key"]}
        return mapping

    # Fieldkeep's side.

    def attempt(self, allowed, refusal, action, *arguments):
        if allowed:
            return action(self.admin, *arguments)
        with pytest.raises(refusal):
            action(self.admin, *arguments)
        self.seen["refused"] += 1
        return None

    def run(self, job):
        jobs.run_pending(job)
        job = jobs.get_job(self.admin, job.id)
        assert job.state == "succeeded", job.error
        return job

    def left_by(self, job):
        return {each.number for each in skipped_items.left_items(self.admin, job, 500)}

    def stored(self):
        return records.by_numbers(list(self.items))


@pytest.mark.parametrize(
    ("policy", "must_happen"),
    [
        ("versioned", {"moved", "stayed", "undone", "edited since", "converted", "misfits of when", "misfits of type"}),
        ("strict", {"refused", "cleared by a condition"}),
        ("live", {"refused", "purged", "converted", "misfits of when"}),
    ],
    ids=["versioned", "strict", "live"],
)
def test_no_sequence_of_changes_loses_a_value_or_miscounts(admin, two_at_a_time, monkeypatch, policy, must_happen):
    monkeypatch.setattr(purging, "AT_ONCE", 4)
    seen = Counter()
    run_state_machine_as_test(
        lambda: Machine(admin, policy, seen), settings=settings(max_examples=EXAMPLES, stateful_step_count=25)
    )
    assert set(+seen) >= {"misfits", *must_happen}, seen
