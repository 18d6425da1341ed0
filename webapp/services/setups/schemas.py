"""Applies the shared lists and the schemas of a set-up file, which can read each other's fields in any order."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from webapp.errors import Conflict, Invalid, Malformed
from webapp.phrases import plural, quoted
from webapp.schema.definition import Policy, State
from webapp.schema.documents import definition_document
from webapp.schema.envelope import SETTINGS_SHAPE, SchemaInput
from webapp.schema.policy import Outcome
from webapp.services.actor import Actor
from webapp.services.changes import list_changes
from webapp.services.design import dependent_effects, plan_wording, plans, publishing, schema_files, shared_lists
from webapp.services.design.plans import Plan
from webapp.services.lists.filters import Filter
from webapp.services.lookup import named
from webapp.services.setups.portable import all_fields, schemas_of
from webapp.services.setups.reading import Document, folded
from webapp.services.setups.steps import Detail, SetupPlan, Step, about
from webapp.services.structure import worktypes
from webapp.services.work.directory import Links
from webapp.store.catalog import catalog
from webapp.store.entities import Schema, Space, Worktype

_READING = ("formula", "default_formula", "checks", "when", "rollup", "narrow", "related_columns")
"""The rules that can name another field."""


class SchemaApplier:
    def __init__(self, actor: Actor, space: Space, plan: SetupPlan, note: str) -> None:
        self.actor, self.space, self.plan, self.note = actor, space, plan, note

    def name_here(self, name: str) -> str:
        """A schema's name is unique in the install, so one that another space has taken gets this space's added."""
        if named(schemas_of(self.space), name):
            return name
        longer = f"{name.strip()} ({self.space.name})"
        others = (each for each in catalog().schemas.values() if not each.latest.definition.deleted)
        return longer if named(others, name) or named(schemas_of(self.space), longer) else name

    def find(self, name: str) -> Schema | None:
        return next(iter(named(schemas_of(self.space), self.name_here(name))), None)

    def apply_lists(self, setup: Document) -> None:
        own = list(filter(None, (self.find(each["name"]) for each in setup.get("schemas", ()))))
        for sent in setup.get("option_lists", ()):
            with about("option_lists", sent["name"]):
                if held := next(iter(named(shared_lists.all_lists(), sent["name"])), None):
                    self._change_list(held.number, list_changes.ListInput(held.name, sent["options"]), own)
                else:
                    made = shared_lists.create_list(self.actor, sent["name"], sent["options"])
                    self.plan.steps.append(Step("option_lists", made.name, True))

    def _change_list(self, number: int, sent: list_changes.ListInput, own: Sequence[Schema]) -> None:
        review = list_changes.review(self.actor, number, sent, own)
        if not review.changes:
            return
        Conflict.raise_if(review.refusals)
        details = tuple(Detail(each.message, each.breaking) for each in review.changes)
        self.plan.steps.append(Step("option_lists", sent.name, False, details=details))
        for planned in filter(None, (each.plan for each in review.reached)):
            self.plan.outside.append(planned.definition.name)
            self._note(planned)
        list_changes.publish(self.actor, number, sent, own)

    def apply_schemas(self, setup: Document, made: Mapping[str, Worktype]) -> None:
        """`made` has the file's worktypes, by the keys that it gives them.

        A new schema that reads other worktypes starts as a draft without its rules, so that others can name its fields.
        """
        waiting, fresh = [], set()
        for sent in setup.get("schemas", ()):
            with about("schemas", sent["name"]):
                document = _with_keys_here(sent | {"name": self.name_here(sent["name"])}, made)
                schema = self.find(sent["name"])
                if schema is None:
                    schema = self._create(document)
                    fresh.add(schema.number)
                elif schema.state is State.INACTIVE:
                    schema = self._set_state(schema, State(sent.get("state", State.ACTIVE)), fresh)
            for each in setup.get("worktypes", ()):
                if folded(each.get("schema", "")) == folded(sent["name"]):
                    with about("worktypes", each["name"]):
                        worktypes.update_worktype(self.actor, made[each["key"]].number, schema=schema.number)
            waiting.append((schema.number, document))
        self._publish_all([each for each in waiting if each[0] not in fresh or _reads_others(each[1])], fresh)
        for number, document in waiting:
            with about("schemas", document["name"]):
                self._set_state(catalog().schemas[number], State(document.get("state", State.ACTIVE)), fresh)

    def _create(self, document: Document) -> Schema:
        is_staged = _reads_others(document)
        sent = self._input(document | {"fields": _without_rules(document["fields"])} if is_staged else document, None)
        state = State.DRAFT if is_staged or document.get("state") == State.DRAFT else State.ACTIVE
        schema = publishing.create_schema(self.actor, replace(sent, state=state, spaces=[self.space.id]))
        fields = plural(len(document["fields"]), "It has {n} field.", "It has {n} fields.")
        self.plan.steps.append(Step("schemas", schema.name, True, details=(Detail(fields),)))
        return schema

    def _publish_all(self, waiting: list[tuple[int, Document]], fresh: set[int]) -> None:
        """One that names a field which another has yet to gain waits for it. If all wait, the new fields go first."""
        has_added = False
        while waiting:
            refused: list[tuple[tuple[int, Document], Invalid]] = []
            for number, document in waiting:
                try:
                    self._publish(number, document, is_fresh=number in fresh)
                except Invalid as error:
                    refused.append(((number, document), error))
            if len(refused) == len(waiting):
                if has_added:
                    Invalid.raise_if(problem for _, error in refused for problem in error.problems)
                for number, document in (each for each in waiting if each[0] not in fresh):
                    self._add_plain_fields(number, document)
                has_added = True
            waiting = [each for each, _ in refused]

    def _add_plain_fields(self, number: int, document: Document) -> None:
        held = catalog().schemas[number].latest.definition
        added = [
            field | {"required": False}
            for field in _with_ids(document["fields"], definition_document(held)["fields"])
            if "id" not in field and not any(rule in each for each in all_fields([field]) for rule in _READING)
        ]
        so_far = definition_document(held)
        self._publish(number, so_far | {"fields": [*so_far["fields"], *added]}, is_fresh=False)

    def _publish(self, number: int, document: Document, *, is_fresh: bool) -> None:
        with about("schemas", document["name"]):
            sent = self._input(document, catalog().schemas[number])
            planned = plans.plan_change(self.actor, number, sent)
            if merges := _merges_in(planned):
                sent = replace(sent, mapping=merges)
                planned = plans.plan_change(self.actor, number, sent)
            Conflict.raise_if(planned.refusals)
            if planned.outcome is not Outcome.UNCHANGED:
                if not is_fresh:
                    self._note(planned)
                publishing.publish(self.actor, number, sent)

    def _input(self, document: Document, schema: Schema | None) -> SchemaInput:
        own = {name: each for name, each in document.items() if name not in ("policy", "state")}
        if unknown := sorted(own.keys() & SETTINGS_SHAPE.keys() - {"units"}):
            raise Malformed(f"{quoted(unknown[0])} has no place in a set-up file. Take it out.")
        held = definition_document(schema.latest.definition)["fields"] if schema else []
        own["fields"] = _with_ids(own["fields"], held)
        links = Links(self.actor, self.space)
        for field in all_fields(own["fields"]):
            if isinstance(rollup := field.get("rollup"), dict) and isinstance(rollup.get("filter"), list):
                rollup["filter"] = [self._with_people(each, rollup.get("worktype"), links) for each in rollup["filter"]]
        own["fields"] = schema_files.with_own_defaults(own["fields"], schema, links)
        sent = schema_files.Incoming(schema, own).sent
        return replace(
            sent, policy=Policy(document["policy"]) if "policy" in document else None, note=self.note, purge=True
        )

    def _with_people(self, text: Any, key: Any, links: Links) -> Any:
        """A roll-up's filter takes a person by id, and a file has their email."""
        source = next((each for each in catalog().worktypes_in(self.space) if each.key == key), None)
        if not (source and isinstance(text, str)):
            return text
        wanted = Filter.parse(text)
        if (column := source.column_at(wanted.path)) is None or column.field.type.links_to != "user":
            return text
        people = (link.id if (link := links.find("user", each)) else each for each in wanted.texts)
        return Filter.written(wanted.path, wanted.operator, *people)

    def _set_state(self, schema: Schema, state: State, fresh: set[int]) -> Schema:
        """No schema goes back to being a draft."""
        if state in (schema.state, State.DRAFT):
            return schema
        if schema.number not in fresh:
            self.plan.steps.append(Step("schemas", schema.name, False, details=(Detail(f"It becomes {state}."),)))
        if schema.state is State.DRAFT and state is State.INACTIVE:
            publishing.set_state(self.actor, schema.number, State.ACTIVE)
        return publishing.set_state(self.actor, schema.number, state)

    def _note(self, planned: Plan) -> None:
        name = planned.definition.name
        self.plan.steps.append(Step("schemas", name, False, details=tuple(self._details(planned))))
        self.plan.losses += [
            f"The values of {quoted(field.title)} in {quoted(name)} are deleted for good." for field in planned.purges
        ]

    def _details(self, planned: Plan) -> Iterator[Detail]:
        yield Detail(plan_wording.headline(planned, upgrades=False))
        for change in planned.changes:
            said = (*plan_wording.effect(self.actor, planned, change), *plan_wording.senders_of(planned, change))
            yield Detail(" ".join([change.message, *plan_wording.before_and_after(change), *said]), change.breaking)
        for each in (each for each in dependent_effects.touched_by(self.actor, planned) if each.said):
            if each.is_private:
                yield Detail("It touches a private view or setting of someone else.", each.breaks)
            else:
                said = tuple(effect.message for effect in each.said)
                yield Detail(" ".join([f"{each.kind.label} {quoted(each.name)}.", *said]), each.breaks)


def _merges_in(planned: Plan) -> Document:
    """The mapping of the options that a new version has as aliases of others, so that whatever names them follows."""
    if not (planned.schema and planned.outcome is Outcome.NEW_VERSION and planned.schema.policy is Policy.VERSIONED):
        return {}
    held, mapping = planned.schema.latest.definition.listed, {}
    for field in (each for each in planned.definition.listed.values() if each.id in held):
        if merges := {key: heir for key, heir in field.option_aliases.items() if key in held[field.id].options_by_key}:
            mapping[field.key] = {"options": merges}
    return mapping


def _reads_others(document: Document) -> bool:
    fields = list(all_fields(document["fields"]))
    has_rules = any(rule in field for field in fields for rule in _READING)
    return has_rules and any("rollup" in field or field.get("type") == "reference" for field in fields)


def _without_rules(fields: list[Document]) -> list[Document]:
    fields = deepcopy(fields)
    for field in all_fields(fields):
        for rule in _READING:
            field.pop(rule, None)
    return fields


def _with_keys_here(document: Document, made: Mapping[str, Worktype]) -> Document:
    """A worktype's key is unique in the install, so it can be another here than in the file."""

    def here(key: Any) -> Any:
        return made[key].key if isinstance(key, str) and key in made else key

    document = deepcopy(document)
    for field in all_fields(document["fields"]):
        if isinstance(field.get("worktypes"), list):
            field["worktypes"] = list(map(here, field["worktypes"]))
        if isinstance(rollup := field.get("rollup"), dict) and "worktype" in rollup:
            rollup["worktype"] = here(rollup["worktype"])
    return document


def _with_ids(fields: list[Document], held: Sequence[Document]) -> list[Document]:
    """Gives each field the id of the one that has its key, or else of one whose key it lists as an alias."""
    fields, by_key = deepcopy(fields), {each["key"]: each for each in held}
    free = by_key.keys() - {str(each.get("key")) for each in fields}
    for field in fields:
        field.pop("id", None)
        aliases = field["aliases"] if isinstance(field.get("aliases"), list) else ()
        former = next((str(each) for each in aliases if str(each) in free), "")
        if old := by_key.get(str(field.get("key"))) or by_key.get(former):
            free.discard(old["key"])
            field["id"] = old["id"]
        if isinstance(columns := field.get("columns"), list) and all(isinstance(each, dict) for each in columns):
            field["columns"] = _with_ids(columns, old.get("columns", ()) if old else ())
    return fields
