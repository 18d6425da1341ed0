"""The fields that an automation can name, and its formulas with ids as they are stored, or with keys."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from webapp import formulas
from webapp.errors import Unfit
from webapp.fields import ADMIN, Field
from webapp.fields.links import is_uuid
from webapp.formulas import Formula, FormulaError, Kind, Type, compile_formula
from webapp.phrases import quoted, suggestion
from webapp.schema.builtins import BY_ID, RECORDED
from webapp.schema.calculation import YES_OR_NO, ids_to_keys, in_keys, keys_to_ids, with_keys
from webapp.schema.formula_scope import FieldScope, type_of
from webapp.schema.paths import Path
from webapp.schema.related import fields_behind, is_reference, targets_of
from webapp.schema.soundness import gives_away
from webapp.schema.units import changes_unit
from webapp.services.structure.neighbours import as_seen_by, neighbours_of
from webapp.store.entities import Worktype

_GIVEN_AS_TEXT = (Kind.PERSON, Kind.ITEM, Kind.OTHER)
"""A formula has no way to write these, so it may give what a person would type, such as an email address."""


class Names:
    """Every field of a worktype that one role sees, in any version. Those of `version` have its types and units."""

    def __init__(self, worktype: Worktype, role: str, version: int | None, neighbours: tuple[Worktype, ...]) -> None:
        self.worktype, self._neighbours = worktype, neighbours
        own = worktype.definition(version)
        by_key: dict[str, Field] = {}
        custom = (each for each in worktype.columns.values() if each.path.is_custom and not each.path.column)
        for field in {each.field.id: each.field for each in custom}.values():
            then = own.by_id.get(field.id, field)
            if (then.type, then.is_list) != (field.type, field.is_list) or changes_unit(then, field):
                field = replace(then, key=field.key, visible_to=field.visible_to)
            if field.columns:
                field = field.with_columns(each for each in field.columns if each.is_visible_to(role))
            if field.is_visible_to(role):
                by_key.setdefault(field.key, field)
        self.definition = replace(own, fields=tuple(by_key.values()), related=as_seen_by(role, neighbours))
        self.by_id = worktype.builtins.by_id | {each.id: each for each in RECORDED} | self.definition.by_id
        self._keys = {field.id: key for key, field in by_key.items()}
        self._ids = {key: field.id for key, field in by_key.items()}
        # A related item's field is stored by id too, after the dot.
        behind = [
            (via.key, field)
            for via in filter(is_reference, by_key.values())
            for theirs in targets_of(self.definition, via)
            for field in theirs.fields
        ]
        self._related_ids = {f"{key}.{field.key}": field.id for key, field in behind}
        self._related_keys = {f"{key}.{field.id}": field.key for key, field in behind}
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
            text = self.with_keys(stored)
            try:
                self._compiled[key] = self._compile(text, target)
            except FormulaError as error:
                if is_uuid(text[error.start : error.end].strip('"')):
                    raise Unfit("option", "It names a status or a workbin that has been deleted.") from None
                raise
        return self._compiled[key]

    def stored(self, text: str, target: Field | None = None) -> str:
        """A formula that was written with keys, as it is stored. Raises `FormulaError`."""
        return keys_to_ids(with_keys(in_keys(self._compile(text, target)), self._related_ids), self.definition.fields)

    def with_keys(self, stored: str) -> str:
        """A stored formula with keys for its fields. Its statuses and workbins stay ids."""
        return with_keys(ids_to_keys(stored, self.definition.fields), self._related_keys)

    def in_keys(self, stored: str, target: Field | None = None) -> str:
        """A status or a workbin has no key, and so goes by its name."""
        try:
            formula = self.compiled(stored, target)
        except Unfit:
            return self.with_keys(stored)
        return formula.spelled(lambda each: each.id, lambda o: o.title if o.choice.owner in BY_ID else o.key)

    def behind(self, name: str) -> Iterator[tuple[Worktype, Field]]:
        """What a name such as `customer.phone` reads in each worktype that the reference can point to."""
        key, _, part = name.partition(".")
        if part and (via := self.definition.by_key.get(key)) and is_reference(via):
            for worktype_id, field in fields_behind(self.definition, via, part).items():
                yield from ((each, field) for each in self._neighbours if worktype_id in ("", each.id))

    def _compile(self, text: str, target: Field | None) -> Formula:
        scope = FieldScope(self.definition, builtins=self.worktype.builtins)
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
            key, _, part = variable.id.partition(".")
            read = self.definition.by_key.get(key)
            columns = (each for each in (read.columns if read else ()) if part in ("", each.key))
            if read and any(gives_away(target, each) for each in (read, *columns)):
                message = f"{quoted(target.title)} would show {quoted(read.title)} to roles that may not see it."
                raise FormulaError(message, node.start, node.end)
            for theirs, field in self.behind(variable.id):
                kept_out = [role for role in theirs.own_items.roles if target.is_visible_to(role)]
                if kept_out or gives_away(target, field):
                    message = f"{quoted(target.title)} would show {quoted(field.title)} to roles that may not see it."
                    raise FormulaError(message, node.start, node.end)
        return formula


_names = lru_cache(maxsize=256)(Names)


def names_of(worktype: Worktype, role: str, version: int | None = None) -> Names:
    return _names(worktype, role, version or worktype.version, neighbours_of(worktype))


def fields_read(stored: str) -> list[str]:
    """The ids of the fields that a stored formula names."""
    return [name.removeprefix("@") for name in formulas.fields_in(stored)]


def require_kept_from_others(own: Worktype, stored: str, theirs: Worktype, target: Field) -> None:
    """Refuses to copy a value to where it is seen by a role that has only its own items here. Raises `Unfit`."""
    kept_out = (role for role in own.own_items.roles if role not in theirs.own_items.roles)
    if any(map(target.is_visible_to, kept_out)) and (read := fields_read(stored)):
        title, where = quoted(names_of(own, ADMIN).title_of(read[0])), quoted(theirs.name)
        raise Unfit("restricted", f"An item of {where} would show {title} to roles that see only their own items here.")
