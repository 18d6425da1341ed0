"""The fields that an automation can name, and its formulas with ids as they are stored, or with keys."""

from dataclasses import replace
from functools import lru_cache

from webapp import formulas
from webapp.errors import Unfit
from webapp.fields import ADMIN, Field
from webapp.formulas import Formula, FormulaError, Kind, Type, UnknownNameError, Variable, compile_formula
from webapp.phrases import quoted, suggestion
from webapp.schema.builtins import BY_ID, RECORDED
from webapp.schema.calculation import YES_OR_NO, ids_to_keys, in_keys, keys_to_ids
from webapp.schema.formula_scope import FieldScope, type_of
from webapp.schema.paths import Path
from webapp.store.entities import Worktype

_GIVEN_AS_TEXT = (Kind.PERSON, Kind.ITEM, Kind.OTHER)
"""A formula has no way to write these, so it may give what a person would type, such as an email address."""


class Names:
    """Every field of a worktype that one role sees, in any version. Those of `version` have the type that it gives."""

    def __init__(self, worktype: Worktype, role: str, version: int | None) -> None:
        self.worktype = worktype
        own = worktype.definition(version)
        by_key: dict[str, Field] = {}
        custom = (each for each in worktype.columns.values() if each.path.is_custom and not each.path.column)
        for field in {each.field.id: each.field for each in custom}.values():
            then = own.by_id.get(field.id, field)
            if (then.type, then.is_list) != (field.type, field.is_list):
                field = replace(then, key=field.key, visible_to=field.visible_to)
            if field.columns:
                field = field.with_columns(each for each in field.columns if each.is_visible_to(role))
            if field.is_visible_to(role):
                by_key.setdefault(field.key, field)
        self.definition = replace(own, fields=tuple(by_key.values()))
        self.by_id = worktype.builtins.by_id | {each.id: each for each in RECORDED} | self.definition.by_id
        self._keys = {field.id: key for key, field in by_key.items()}
        self._ids = {key: field.id for key, field in by_key.items()}
        self._compiled: dict[tuple[object, ...], Formula] = {}

    def field(self, field_id: str) -> Field:
        if field_id not in self.by_id:
            raise Unfit("field", "It uses a field that has been removed, or that its owner's role may not see.")
        return self.by_id[field_id]

    def field_at(self, path: str) -> Field:
        """Takes `due` or `values.cost`. A custom field's bare key serves where no built-in has it."""
        name = Path(path).name
        if path in BY_ID:
            return self.by_id[path]
        if name in self._ids:
            return self.by_id[self._ids[name]]
        raise Unfit("unknown", f"There is no field {quoted(path)}.{suggestion(path, map(self.path_of, self.by_id))}")

    def path_of(self, field_id: str) -> str:
        return field_id if field_id in BY_ID else Path.custom(self._keys.get(field_id, field_id))

    def title_of(self, field_id: str) -> str:
        return self.by_id[field_id].title if field_id in self.by_id else "a removed field"

    def compiled(self, stored: str, target: Field | None = None) -> Formula:
        """A stored formula, whose result goes into `target` or else is yes or no. Raises `Unfit`."""
        key = (stored, target and (target.id, target.type.name, target.is_list, target.options, target.visible_to))
        if key not in self._compiled:
            for field_id in fields_read(stored):
                self.field(field_id)
            self._compiled[key] = self._compile(ids_to_keys(stored, self.definition.fields), target)
        return self._compiled[key]

    def stored(self, text: str, target: Field | None = None) -> str:
        """A formula that was written with keys, as it is stored. Raises `FormulaError`."""
        return keys_to_ids(in_keys(self._compile(text, target)), self.definition.fields)

    def with_keys(self, stored: str) -> str:
        """A stored formula with keys for its fields. Its statuses and workbins stay ids."""
        return ids_to_keys(stored, self.definition.fields)

    def in_keys(self, stored: str, target: Field | None = None) -> str:
        """A status or a workbin has no key, and so goes by its name."""
        try:
            formula = self.compiled(stored, target)
        except Unfit:
            return ids_to_keys(stored, self.definition.fields)
        return formula.spelled(lambda each: each.id, lambda o: o.title if o.choice.owner in BY_ID else o.key)

    def _variable(self, name: str) -> Variable:
        key, dot, _ = name.partition(".")
        # Reading a related item directly would pass by the rules on who may see it.
        if dot and (field := self.definition.by_key.get(key.strip())) and field.type.links_to == "item":
            raise UnknownNameError("An automation cannot read a related item. Look it up in a calculated field first.")
        return FieldScope(self.definition, builtins=self.worktype.builtins)(name)

    def _compile(self, text: str, target: Field | None) -> Formula:
        scope = self._variable
        if target is None:
            return compile_formula(text, scope, YES_OR_NO)
        wanted = type_of(target)
        if target.options:
            options = {each.key: each.title for each in target.options}
            wanted = Type(Kind.CHOICE, target.is_list, options, owner=target.id)
        if wanted.kind in _GIVEN_AS_TEXT and compile_formula(text, scope).type.kind is Kind.TEXT:
            wanted = Type(Kind.TEXT)
        formula = compile_formula(text, scope, wanted)
        for node, variable in formula.names:
            read = self.definition.by_key.get(variable.id.partition(".")[0])
            if read and any(gives_away(each, target) for each in (read, *read.columns)):
                message = f"{quoted(target.title)} would show {quoted(read.title)} to roles that may not see it."
                raise FormulaError(message, node.start, node.end)
        return formula


@lru_cache(maxsize=256)
def names_of(worktype: Worktype, role: str, version: int | None = None) -> Names:
    return Names(worktype, role, version or worktype.version)


def fields_read(stored: str) -> list[str]:
    """The ids of the fields that a stored formula names."""
    return [name.removeprefix("@") for name in formulas.fields_in(stored)]


def gives_away(read: Field, target: Field) -> bool:
    return bool(read.visible_to) and not (target.visible_to and {ADMIN, *read.visible_to}.issuperset(target.visible_to))
