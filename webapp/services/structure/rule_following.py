"""How the conditions and formulas in a schema's own fields follow a change to what they name."""

from collections.abc import Collection
from dataclasses import replace

from webapp.fields import PLAIN, Condition, Field
from webapp.schema.definition import Definition
from webapp.schema.mapping import Document
from webapp.services.structure.following import Follower


def with_rules_following(before: Definition, after: Definition, mapping: Document) -> Definition:
    """`after` still has the rules of `before`. What cannot follow stays as it is, for the schema's checks to report."""
    # The formulas of a split or a join read the published keys, which need not be those of `before`.
    routes = {key: given for key, given in mapping.items() if "formula" not in given}
    follower = Follower.of(before, after, routes, PLAIN)

    def followed(field: Field) -> Field:
        if field.columns and (earlier := before.by_id.get(field.id)) and earlier.columns:
            in_row = _routes_in_row(field, routes)
            of_row = Follower.of(before.row_of(earlier), after.row_of(field), in_row, PLAIN)
            field = field.with_columns(_following(column, of_row, in_row) for column in field.columns)
        return _following(field, follower, routes)

    return replace(after, fields=tuple(map(followed, after.fields)))


def _routes_in_row(table: Field, routes: Document) -> Document:
    """In a row, a column goes by its own key, and hides a field that has the same one."""
    own = {table.qualified(column).key: column.key for column in table.columns}
    around = {key: given for key, given in routes.items() if "." not in key and key not in own.values()}
    return around | {own[key]: given for key, given in routes.items() if key in own}


def _following(field: Field, follower: Follower, mapped: Collection[str]) -> Field:
    def formula(text: str, target: Field | None = None) -> str:
        return (text and follower.formula(text, target)) or text

    def condition(each: Condition) -> Condition:
        if (controller := follower.old.by_key.get(each.field)) is None or each.field not in mapped:
            return replace(each, formula=formula(each.formula))
        values = (follower.value(controller.id, [one] if controller.is_list else one) for one in each.values)
        return replace(each, values=tuple(dict.fromkeys(one for value in values for one in controller.entries(value))))

    settings = dict(field.settings)
    for name in settings.keys() & {"formula", "default_formula"}:
        settings[name] = formula(settings[name], follower.old.by_id.get(field.id, field))
    if "checks" in settings:
        settings["checks"] = tuple(replace(each, formula=formula(each.formula)) for each in settings["checks"])
    return replace(field, when=tuple(map(condition, field.when)), settings=settings)
