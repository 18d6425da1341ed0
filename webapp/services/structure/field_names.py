"""The fields that a worktype's own rules can name, across all versions, as one role knows them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property

from webapp.errors import Unfit
from webapp.fields import ADMIN, Field
from webapp.phrases import quoted, suggestion
from webapp.schema import builtins, calculation
from webapp.schema.definition import Definition
from webapp.schema.paths import Path
from webapp.store.entities import Worktype


class FieldNames:
    """A custom field is named by its latest key, and a built-in by `@` and its key. What is stored is the id."""

    def __init__(self, worktype: Worktype, role: str = ADMIN) -> None:
        self.worktype, self.role = worktype, role
        self._known = worktype.known_fields

    @cached_property
    def definition(self) -> Definition:
        """Each field that the role may see, as it last stood. One whose key another has taken goes by its id."""
        fields = []
        for field in self._known.values():
            column = self.worktype.columns[Path.custom(field.key)]
            if field.is_visible_to(self.role):
                named = column.field if column.field.id == field.id else replace(field, key=field.id)
                seen = [each for each in named.columns if each.is_visible_to(self.role)]
                fields.append(named.with_columns(seen) if named.columns else named)
        return Definition(fields=tuple(fields))

    @cached_property
    def by_id(self) -> dict[str, Field]:
        return self.definition.by_id | builtins.BY_ID

    def is_hidden(self, field_id: str) -> bool:
        return field_id in self._known and field_id not in self.by_id

    def name(self, field_id: str) -> str:
        return f"@{field_id}" if field_id in builtins.BY_ID else self.by_id[field_id].key

    def names(self, field_ids: Iterable[str]) -> list[str]:
        """Fields that the role may not see, and those that have been purged, are left out."""
        return [self.name(each) for each in field_ids if each in self.by_id]

    def titles(self, field_ids: Iterable[str]) -> list[str]:
        return [self.by_id[each].title for each in field_ids if each in self.by_id]

    def find(self, name: str) -> Field:
        """A former key serves too, and so does a built-in's bare key where no custom field has it."""
        column = self.worktype.columns.get(name) if Path(name).is_custom else None
        column = column or self.worktype.columns.get(Path.custom(name))
        for field_id in (column.field.id if column else "", name.removeprefix("@")):
            if field_id in self.by_id:
                return self.by_id[field_id]
        raise Unfit("unknown", f"There is no field {quoted(name)}.{suggestion(name, self.names(self.by_id))}")

    def offered(self, fits: Callable[[Field], bool], chosen: Iterable[str] = ()) -> list[Field]:
        """For a menu: the fitting fields that new items have, and any others that are `chosen` already."""
        current = {*self.worktype.definition(self.worktype.version).by_id, *builtins.BY_ID, *chosen}
        return [field for field in self.by_id.values() if field.id in current and fits(field)]

    def formula_by_id(self, formula: str) -> str:
        return calculation.keys_to_ids(formula, self.definition.fields)

    def formula_by_key(self, formula: str) -> str:
        return calculation.ids_to_keys(formula, self.definition.fields)

    def formula_by_title(self, formula: str) -> str:
        """`formula` is as it is stored, by id."""
        return calculation.in_titles(self.definition, self.formula_by_key(formula))
