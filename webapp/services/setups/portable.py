"""Each part of a space's set-up as a document that names things by key, name or email, and so suits any install."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from webapp import exactjson
from webapp.fields import ADMIN
from webapp.fields.links import UUID_PATTERN
from webapp.schema.definition import State
from webapp.schema.paths import Path
from webapp.schema.values import Typed
from webapp.services.actor import OPERATOR
from webapp.services.automations.documents import rule_document
from webapp.services.automations.rule import Automation, load_automations
from webapp.services.design import schema_files, shared_lists
from webapp.services.lists import dashboards, views
from webapp.services.lists.filters import Filter
from webapp.services.lists.view_arguments import SAVED, with_filters
from webapp.services.setups import retired
from webapp.services.setups.reading import Document
from webapp.services.structure.documents import worktype_document
from webapp.services.work import public_forms
from webapp.services.work.directory import Links
from webapp.store.catalog import catalog
from webapp.store.entities import Schema, Space, Workbin, Worktype

ID = re.compile(UUID_PATTERN)


@dataclass(frozen=True)
class Part:
    section: str
    """The list of the file in which it stands."""
    id: str
    document: Document
    parent: Worktype | Workbin | None = None

    @property
    def name(self) -> str:
        return str(self.document["name"])


def schemas_of(space: Space) -> list[Schema]:
    return [each for each in catalog().schemas.values() if space in each.spaces and not each.latest.definition.deleted]


def all_fields(fields: Any) -> Iterator[Document]:
    """Yields the fields of a document, and the columns of its tables."""
    for field in (each for each in (fields if isinstance(fields, list) else ()) if isinstance(each, dict)):
        yield field
        yield from all_fields(field.get("columns"))


class Snapshot:
    """The set-up of a space as it stands. It hides nothing, so the caller decides who may see it."""

    def __init__(self, space: Space) -> None:
        self.space, self.worktypes, self.links = space, catalog().worktypes_in(space), Links(OPERATOR, space)
        self.workbins = workbins_in(space)
        self.names = {each.id: each.name for each in self.workbins}
        self.names |= {each.id: each.name for worktype in self.worktypes for each in worktype.statuses.values()}
        self.names |= {each.id: each.key for each in catalog().worktypes.values()}

    def parts(self) -> Iterator[Part]:
        """All but the schemas, and the lists and roles that they name."""
        for workbin in self.workbins:
            words = {"name": workbin.name, "description": workbin.description}
            yield Part("workbins", workbin.id, words | _brief({"former_names": [*workbin.former_names]}))
        for worktype in self.worktypes:
            yield from self.worktype_parts(worktype)
            for form in public_forms.list_public_forms(OPERATOR, worktype.number):
                yield Part("public_forms", f"form {form.number}", form_document(form), worktype)
        own = {each.number: each for each in self.worktypes}
        for view in (each for each in views.list_views(OPERATOR) if each.space.number == self.space.number):
            yield Part("views", view.id, self.view(view), view.source)
        for automation in (each for each in load_automations() if each.worktype in own):
            worktype = own[automation.worktype]
            yield Part("automations", automation.id, self._automation(worktype, automation), worktype)
        for dashboard in dashboards.list_dashboards(OPERATOR):
            if parts := self.dashboard_parts(dashboard):
                yield Part("dashboards", dashboard.id, {"name": dashboard.name, "parts": parts})

    def schema(self, schema: Schema) -> Document:
        document = schema_files.portable_document(OPERATOR, schema)
        for field in all_fields(document["fields"]):
            del field["id"]
            if field.get("option_list"):
                del field["options"]
            if filters := field.get("rollup", {}).get("filter"):
                field["rollup"]["filter"] = [str(self._filter(Filter.parse(each))) for each in filters]
        state = {} if schema.state is State.ACTIVE else {"state": schema.state}
        return _brief({"name": schema.name, **state, "description": document.pop("description")}) | document

    def view(self, view: views.View) -> Document:
        arguments = with_filters(retired.without_retired_columns(view.source, view.arguments), self._filter)
        document: Document = {"name": view.name, "layout": view.layout}
        for name in (each for each in SAVED if any(arguments.get(each, ()))):
            given = [exactjson.parse(each) if name == "where" else each for each in arguments[name] if each]
            document[name] = given if len(given) > 1 else given[0]
        return document

    def dashboard_parts(self, dashboard: dashboards.Dashboard) -> list[Document]:
        """Those that show a view of this space."""
        shown = ((part.view, part.display) for part in dashboard.parts if part.view)
        return [
            source_of(view.source) | {"view": view.name, "display": display}
            for view, display in shown
            if view.space.number == self.space.number
        ]

    def worktype_parts(self, worktype: Worktype) -> Iterator[Part]:
        """The worktype itself, and then its statuses."""
        held, schema = worktype_document(worktype), worktype.schema
        own = {
            **{name: held[name] for name in ("key", "name", "description")},
            "schema": schema.name if schema and not schema.latest.definition.deleted else "",
            "workbin": worktype.default_workbin.name,
            "default_status": worktype.default_status.name if worktype.default_status else "",
            **{name: held[name] for name in ("hidden_builtins", "name_formula", "own_items", "extras")},
        }
        yield Part("worktypes", worktype.id, _brief(own))
        for status in held["statuses"]:
            members = {
                name: each for name, each in status.items() if name not in ("id", "number", "start", "trash")
            } | {
                "destinations": [self.names[each] for each in status["destinations"]],
                "movers": _brief(status["movers"] or {}),
                "former_names": [*worktype.statuses[status["id"]].former_names],
            }
            flags = _if_off(start=status["start"], trash=status["trash"])
            yield Part("statuses", status["id"], _brief(members) | flags, worktype)

    def _automation(self, worktype: Worktype, automation: Automation) -> Document:
        rule = self._without_ids(rule_document(OPERATOR, worktype, automation.rule))
        return {"name": automation.name, **_if_off(enabled=automation.enabled), **_brief(rule)}

    def _filter(self, wanted: Filter) -> Filter:
        texts = [Typed(self._without_ids(each)) for each in wanted.texts]
        if not any(map(ID.fullmatch, wanted.texts)):
            return wanted
        return replace(wanted, value=texts if wanted.operator == "in" else texts[0])

    def _without_ids(self, value: Any) -> Any:
        """An id that stands for an item, or for something that is gone, stays as it is."""
        if isinstance(value, dict):
            return {name: self._without_ids(each) for name, each in value.items()}
        if isinstance(value, list):
            return list(map(self._without_ids, value))
        if isinstance(value, str):
            return self.names.get(value) or ID.sub(lambda found: self._email(found[0]), value)
        return value

    def _email(self, given: str) -> str:
        link = self.links.get("user", given)
        return link.handle if link and not link.gone else given


def source_of(source: Worktype | Workbin) -> Document:
    return {"worktype": source.key} if isinstance(source, Worktype) else {"workbin": source.name}


def workbins_in(space: Space) -> list[Workbin]:
    return [each for each in catalog().workbins.values() if each.space.number == space.number]


def form_document(form: public_forms.PublicForm) -> Document:
    fields = [Path(path) for path in form.fields if path != "name"]
    words = {"name": form.title, "introduction": form.introduction, "closing": form.closing, "in_steps": form.in_steps}
    names = [each.key if each.is_custom else f"@{each}" for each in fields]
    return _brief(words | {"fields": names}) | _if_off(enabled=bool(form.secret))


def lists_named(schemas: Iterable[Document]) -> list[Document]:
    names = {field.get("option_list") for schema in schemas for field in all_fields(schema["fields"])}
    used = (each for each in shared_lists.all_lists() if each.name in names)
    return [{"name": each.name, "options": shared_lists.options_document(each.options)} for each in used]


def roles_named(schemas: Iterable[Document], parts: Iterable[Part]) -> list[Document]:
    fields = [field for schema in schemas for field in all_fields(schema["fields"])]
    keys = {key for field in fields for rule in ("visible_to", "editable_by") for key in field.get(rule, ())}
    keys |= {
        key
        for part in parts
        for rule in ("own_items", "movers")
        for key in part.document.get(rule, {}).get("roles", ())
    }
    used = (role for key, role in catalog().roles.items() if key in keys - {ADMIN})
    return [{"key": role.key, "name": role.title, "permissions": sorted(role.permissions)} for role in used]


def _brief(members: Mapping[str, Any]) -> Document:
    return {name: each for name, each in members.items() if each}


def _if_off(**flags: bool) -> Document:
    """These are on unless a file says otherwise."""
    return {name: False for name, is_on in flags.items() if not is_on}
