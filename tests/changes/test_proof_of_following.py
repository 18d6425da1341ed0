"""Random named changes, each published with its upgrade, among random items and saved views."""

from collections import Counter
from dataclasses import replace
from uuid import uuid4

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from tests.changes.graphs import graph_of
from tests.changes.test_proof import EXAMPLES, dice
from webapp.schema import named_changes
from webapp.schema.documents import definition_document
from webapp.schema.editing import with_field, without_field
from webapp.schema.envelope import SchemaInput, read_envelope
from webapp.schema.named_changes import Reshaped
from webapp.services.background import jobs
from webapp.services.changes import one_step, undo
from webapp.services.design import dependent_effects, plans, publishing
from webapp.services.lists import search, views
from webapp.services.lists.filter_tree import parse_filters
from webapp.services.structure import worktypes
from webapp.services.work import items, public_forms
from webapp.services.work.writer import ItemInput
from webapp.store import records
from webapp.store.database import db

FIELDS = [
    {"key": "kind", "type": "enum", "options": list("abcd")},
    {"key": "tags", "type": "multienum", "options": list("abcd")},
    {"key": "weight", "type": "number", "unit": "kg"},
    {"key": "zone", "type": "text"},
]
TEXTS = {"n-1": "North", "N-1": "North", "n-2": "North", "s-1": "South"}
CHANGES = ["merge", "merge", "unit", "choice", "split", "limit", "remove"]


class Machine(RuleBasedStateMachine):
    def __init__(self, admin, seen):
        super().__init__()
        self.admin, self.seen, self.is_undone = admin, seen, False
        self.options = {}
        """For each item, the options that it holds or would hold once upgraded, by field key."""
        db.session_start()

    def teardown(self):
        db.session_rollback()

    @property
    def worktype(self):
        return worktypes.get_worktype(self.admin, self.worktype_id)

    @property
    def definition(self):
        return self.worktype.schema.latest.definition

    @initialize(rng=dice)
    def begin(self, rng):
        schema = publishing.create_schema(self.admin, read_envelope({"name": str(uuid4()), "fields": FIELDS}))
        self.worktype_id = worktypes.create_worktype(self.admin, name=schema.name, schema=schema.id).id
        public_forms.publish_form(self.admin, self.worktype_id, "Report", "", list(self.definition.by_id))
        for _ in range(6):
            self.create(rng)
            self.save_view(rng)

    @rule(rng=dice)
    def create(self, rng):
        values = {field.key: self.some_value(field, rng) for field in self.definition.fields if rng.randrange(5)}
        values = {key: value for key, value in values.items() if key != "weight" or self.fits(value)}
        made = items.create_item(self.admin, self.worktype_id, ItemInput({"name": "Item"}, values))
        self.options[made.number] = {
            field.key: set(field.entries(values.get(field.key))) for field in self.definition.fields
        }

    @rule(rng=dice)
    def save_view(self, rng):
        field = rng.choice(self.definition.fields)
        operator = rng.choice(["eq", "eq", "ne", "notempty", *(["gt", "lte"] if field.unit else [])])
        value = "" if operator == "notempty" else field.entries(self.some_value(field, rng))[0]
        arguments = {"filter": [f"values.{field.key}:{operator}:{value}"], "column": [f"values.{field.key}"]}
        views.save_view(self.admin, self.worktype_id, str(uuid4()), views.Layout.LIST, arguments)

    @precondition(lambda self: not self.is_undone)
    @rule(rng=dice, name=st.sampled_from(CHANGES))
    def change(self, rng, name):
        schema, reshaped = self.worktype.schema, self.reshaped(name, rng)
        if reshaped is None:
            return
        sent = SchemaInput(definition_document(reshaped.definition), schema.latest.number, mapping=reshaped.mapping)
        plan = plans.plan_change(self.admin, schema.id, sent)
        broken = {each.stored.dependent.id for each in dependent_effects.touched_by(self.admin, plan) if each.breaks}
        before, stored = {view.id: (view, self.found_by(view)) for view in self.views()}, self.stored()
        rehearsal = one_step.rehearse(self.admin, plan)
        assert self.stored() == stored

        job = one_step.publish(self.admin, schema.id, replace(sent, dropped=True)).job

        for key, given in reshaped.mapping.items():
            for held in self.options.values():
                held[key] = {given.get("options", {}).get(each, each) for each in held.get(key, ())}
        self.check_views(before, broken)
        job = self.run(job)
        self.check_views(before, broken)
        self.check_outcome(rehearsal, job)
        self.check_that_nothing_gone_is_named()
        self.seen.update({name: 1, "broken": len(broken), "left": rehearsal.left})
        if rng.randrange(6) == 1 and undo.why_not(job) is None:
            self.run(undo.start_undo(self.admin, job.id))
            assert self.stored() == stored
            assert [view.arguments for view in self.views()] == [view.arguments for view, _ in before.values()]
            self.is_undone = True
            self.seen["undone"] += 1

    def check_views(self, before, broken):
        """One that follows finds the same items as before, and those that were merged in."""
        for view in (each for each in self.views() if each.id not in broken):
            earlier, found = before[view.id]
            expected = set(found)
            for wanted in parse_filters(view.arguments.get("filter", ())):
                key = wanted.path.removeprefix("values.")
                if wanted.operator in ("eq", "in") and self.definition.by_key[key].options:
                    expected |= {n for n, held in self.options.items() if held.get(key, set()) & set(wanted.texts)}
            assert self.found_by(view) == expected, (earlier.arguments, view.arguments)
            self.seen.update({"rewritten": view.arguments != earlier.arguments, "merged in": len(expected - found)})

    def check_outcome(self, rehearsal, job):
        result = job.result
        assert (rehearsal.moved, rehearsal.left, rehearsal.dropped) == (
            result["moved"],
            result["left"],
            result["dropped"],
        )
        for sample in rehearsal.samples:
            item = items.get_item(self.admin, sample.number)
            assert sample.after == (item.values if item.version == self.worktype.version else None)

    def check_that_nothing_gone_is_named(self):
        fields = self.definition.by_id
        for dependent in graph_of(self.admin, self.worktype).dependents:
            for use in dependent.uses:
                assert use.field in fields
                assert not use.option or use.option in fields[use.field].options_by_key
        assert not any(view.dropped or "removed." in str(view.arguments) for view in self.views())

    def reshaped(self, name, rng):
        definition = self.definition
        zone, weight = definition.by_key.get("zone"), definition.by_key.get("weight")
        if name == "merge" and (choices := [each for each in definition.fields if len(each.options) > 1]):
            field = rng.choice(choices)
            return named_changes.merge_options(definition, field, rng.sample(list(field.options_by_key), 2), "")
        if name == "unit" and weight:
            return named_changes.convert_unit(definition, weight, "g" if weight.unit == "kg" else "kg", "convert")
        if name == "limit" and weight and weight.max is None:
            return Reshaped(with_field(definition, replace(weight, max=2)), {})
        if name == "choice" and zone and not zone.options:
            return named_changes.into_choice(definition, zone, TEXTS)
        if name == "split" and zone and not zone.options:
            return named_changes.split_field(definition, zone, "zone", "-", ["Area", "Bay"])
        if name == "remove" and len(definition.fields) > 2:
            return Reshaped(without_field(definition, rng.choice(definition.fields).id), {})
        return None

    def some_value(self, field, rng):
        if keys := list(field.options_by_key):
            return rng.sample(keys, min(len(keys), 2)) if field.is_list else rng.choice(keys)
        return rng.choice([1, 2, 5, 2000] if field.unit else list(TEXTS))

    def fits(self, weight):
        most = self.definition.by_key["weight"].max
        return most is None or weight <= most

    def views(self):
        return [each for each in views.list_views(self.admin) if each.source.id == self.worktype_id]

    def found_by(self, view):
        asked = search.Search([self.worktype_id], parse_filters(view.arguments.get("filter", ())))
        return {item.number for item in search.find_items(self.admin, asked, limit=500).items}

    def stored(self):
        return [(record.version, record.values) for record in records.by_numbers(list(self.options))]

    def run(self, job):
        jobs.run_pending(job)
        job = jobs.get_job(self.admin, job.id)
        assert job.state == "succeeded", job.error
        return job


def test_the_rehearsal_equals_the_outcome_and_dependents_follow(admin):
    seen = Counter()
    # Shrinking a failure would take minutes, and the steps that are printed are few already.
    limits = settings(max_examples=EXAMPLES, stateful_step_count=12, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Machine(admin, seen), settings=limits)
    assert set(+seen) >= {*CHANGES, "broken", "left", "rewritten", "merged in", "undone"}, seen
