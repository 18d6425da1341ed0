"""Every kind of thing that names fields and follows a change to them."""

from collections.abc import Iterator, Mapping
from functools import cache
from pkgutil import resolve_name
from typing import Any

from webapp.phrases import quoted
from webapp.schema.builtins import BY_ID
from webapp.schema.dependencies import Dependent, Use
from webapp.schema.units import changes_unit
from webapp.services.actor import Actor
from webapp.services.design.relating import dependents_elsewhere
from webapp.services.lists import views
from webapp.services.lists.filter_following import follow_view
from webapp.services.structure.following import DependentKind, Follower, Stored
from webapp.store.entities import Worktype
from webapp.store.models.imports import ImportMappingRow
from webapp.store.models.public_forms import PublicFormRow
from webapp.store.models.views import ViewRow

KINDS = (
    "webapp.services.design.dependent_kinds:VIEWS",
    "webapp.services.design.dependent_kinds:PUBLIC_FORMS",
    "webapp.services.design.dependent_kinds:IMPORT_MAPPINGS",
    "webapp.services.design.dependent_kinds:LOOKUPS",
    "webapp.services.design.dependent_kinds:ROLLUPS",
    "webapp.services.design.dependent_kinds:PICKERS",
    "webapp.services.design.rule_dependents:STATUS_RULES",
    "webapp.services.design.rule_dependents:OWN_ITEMS",
    "webapp.services.design.name_dependents:NAME_FORMULAS",
    "webapp.services.automations.following:AUTOMATIONS",
)
"""Each is `module:DependentKind`. They are named, not imported, so that a service of any layer can supply one."""
_COPIES_GO = "The values and names that were worked out from it are deleted from history too."


@cache
def dependent_kinds() -> Mapping[str, DependentKind]:
    return {kind.name: kind for kind in map(resolve_name, KINDS)}


def _find_views(actor: Actor, worktype: Worktype) -> Iterator[Stored]:
    known = {view.id for view in views.list_views(actor)}
    found = views.everybodys_dependents(worktype)
    rows = {row.id: row for row in ViewRow.filter(id__in=[each.id for each in found])}
    for each in found:
        row = rows[each.id]
        setting = {"layout": row.layout, "arguments": row.arguments, "fields": row.fields}
        yield Stored(each, setting, each.id not in known, f"/views/{row.number}")


def _save_view(actor: Actor, worktype: Worktype, view_id: str, setting: Any) -> None:
    ViewRow.update(**setting).where(ViewRow.id == view_id).execute()


def _find_public_forms(actor: Actor, worktype: Worktype) -> Iterator[Stored]:
    for row in PublicFormRow.filter(worktype=worktype.number).order_by(PublicFormRow.number):
        dependent = Dependent(kind="public_form", id=row.id, name=row.title, uses=frozenset(map(Use, row.fields)))
        yield Stored(dependent, row.fields, path=f"/worktypes/{worktype.key}/public-form?form={row.number}")


def _follow_public_form(chosen: list[str], follower: Follower) -> list[str]:
    return list(dict.fromkeys(new for each in chosen for new in follower.field_ids(each)))


def _save_public_form(actor: Actor, worktype: Worktype, form_id: str, chosen: list[str]) -> None:
    PublicFormRow.update(fields=chosen).where(PublicFormRow.id == form_id).execute()


def _find_import_mapping(actor: Actor, worktype: Worktype) -> Iterator[Stored]:
    """The fields to which later imports will send their columns, as earlier ones did."""
    if targets := _import_targets(worktype):
        uses = frozenset(map(Use, targets.values()))
        yield Stored(Dependent(kind="import_mapping", id=worktype.id, name=worktype.name, uses=uses), targets)


def _import_targets(worktype: Worktype) -> dict[str, str]:
    fields = BY_ID | (worktype.schema.known_fields if worktype.schema else {})
    return {row.header: row.target for row in ImportMappingRow.filter(worktype=worktype.number) if row.target in fields}


def _follow_import_mapping(targets: dict[str, str], follower: Follower) -> dict[str, str]:
    return {header: new for header, target in targets.items() if (new := follower.field_id(target))}


def _save_import_mapping(actor: Actor, worktype: Worktype, _id: str, targets: dict[str, str]) -> None:
    replaced = ImportMappingRow.header.in_([*_import_targets(worktype), *targets])
    ImportMappingRow.delete().where(ImportMappingRow.worktype == worktype.number, replaced).execute()
    for header, target in targets.items():
        ImportMappingRow.insert(worktype=worktype.number, header=header, target=target).execute()


def _reading_from_elsewhere(name: str, label: str) -> DependentKind:
    """These are rules of another schema. They name fields by id, and only a publish of their own rewrites them."""

    def find(actor: Actor, worktype: Worktype) -> Iterator[Stored]:
        found = (each for each in dependents_elsewhere(actor, worktype) if each.kind == name)
        return (Stored(each, sorted([use.field, use.option] for use in each.uses)) for each in found)

    return DependentKind(
        name=name,
        label=label,
        find=find,
        follow=_check_uses,
        save=lambda *_: None,
        can_drop=False,
        when_purged="" if name == "narrow" else _COPIES_GO,
    )


def _check_uses(uses: list[list[str]], follower: Follower) -> list[list[str]]:
    for field_id, option in uses:
        old, new = follower.old.by_id.get(field_id), follower.new.by_id.get(field_id)
        if old and new and option in old.options_by_key and option not in new.options_by_key:
            title = quoted(old.options_by_key[option].title)
            if merged := new.options_by_key.get(new.option_aliases.get(option, "")):
                follower.note(old, f"It uses {quoted(merged.title)} in place of {title}.")
            else:
                follower.lose(old, f"It names {title}, which {quoted(new.title)} no longer has.", uses)
        elif old and new and option in old.option_aliases and option not in new.option_aliases | new.options_by_key:
            follower.lose(old, f"It names {quoted(option)}, a former key that {quoted(new.title)} no longer has.", uses)
        elif old and new and changes_unit(old, new):
            follower.lose(old, f"It reads {quoted(old.title)} in {old.unit}, and the unit changes.", uses)
    return uses


LOOKUPS = _reading_from_elsewhere("lookup", "Formula of a related item")
ROLLUPS = _reading_from_elsewhere("rollup", "Roll-up")
PICKERS = _reading_from_elsewhere("narrow", "Narrowed picker")
VIEWS = DependentKind(name="view", label="Saved view", find=_find_views, follow=follow_view, save=_save_view)
PUBLIC_FORMS = DependentKind(
    name="public_form",
    label="Public form",
    find=_find_public_forms,
    follow=_follow_public_form,
    save=_save_public_form,
    makes_items=True,
)
IMPORT_MAPPINGS = DependentKind(
    name="import_mapping",
    label="Remembered import columns",
    find=_find_import_mapping,
    follow=_follow_import_mapping,
    save=_save_import_mapping,
    makes_items=True,
)
