"""All that a formula in one place can name, by keys as it is kept and by titles as people read it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from functools import cached_property

from webapp import formulas
from webapp.fields import Field
from webapp.formulas import FUNCTIONS, Formula, FormulaError, Kind, Type, Variable, braced, compile_formula
from webapp.formulas.functions import Function
from webapp.schema import calculation
from webapp.schema.builtins import BY_ID
from webapp.schema.definition import Definition
from webapp.schema.formula_scope import FieldScope


@dataclass(frozen=True)
class Subject:
    """Something that a menu offers: a field, the total of a column, an option, today."""

    formula: str
    title: str
    type: Type
    is_builtin: bool = False
    options: Mapping[str, str] | None = None
    """A choice's titles, by the text that stands for each in a formula."""


@dataclass(frozen=True)
class Vocabulary:
    definition: Definition
    target: Field | None = None
    """The field that takes the result. With none, the result is yes or no."""
    at_save: bool = False
    """Whether the formula runs at a save, and so may use `NOW()` and `ME()`."""
    builtins: Definition | None = None
    """One worktype's. Its statuses and workbins are then kept by id."""
    known_names: Mapping[str, Sequence[str]] = attribute(default_factory=dict)
    """Without `builtins`: the names to offer for `status` and `workbin`."""

    @property
    def wanted(self) -> Type:
        return calculation.result_type(self.target)

    def compiled(self, kept: str) -> Formula:
        return compile_formula(kept, FieldScope(self.definition, builtins=self.builtins), self.wanted)

    def in_keys(self, typed: str) -> str:
        """Raises `FormulaError`, with the place in what was typed."""
        formula = compile_formula(typed, self._by_title, self.wanted)
        calculation.check_calls(formula, at_save=self.at_save)
        return calculation.in_keys(formula)

    def in_titles(self, kept: str) -> str:
        titles = {variable.id: variable.title for variable in self.variables}
        try:
            return self.compiled(kept).spelled(lambda each: titles.get(each.id, each.title), lambda each: each.title)
        except FormulaError:
            return formulas.renamed(kept, lambda name: titles.get(name, name))

    @cached_property
    def variables(self) -> list[Variable]:
        """Every name that can stand in braces, with the built-ins last."""
        named = (variable for field in self.definition.fields for variable in self._by_title.variables_of(field))
        return [*named, *(self._by_title(f"@{key}") for key in BY_ID)]

    @property
    def functions(self) -> list[Function]:
        return [each for each in FUNCTIONS.values() if self.at_save or each.name not in calculation.OF_THE_SAVE]

    @cached_property
    def subjects(self) -> dict[str, Subject]:
        """The result is keyed by each subject's formula."""
        return {subject.formula: subject for variable in self.variables for subject in self._subjects(variable)}

    def values_for(self, wanted: Type, options: Mapping[str, str] | None, but: str = "") -> dict[str, Subject]:
        """What can be set against a value of this type, or give one, other than the subject `but`."""
        kinds = {Kind.DATE, Kind.DATETIME} if wanted.kind in (Kind.DATE, Kind.DATETIME) else {wanted.kind}
        offered = [Subject(formulas.text_literal(key), title, wanted) for key, title in (options or {}).items()]
        offered += [each for each in _OF_THE_MOMENT if each.type.kind in kinds and self._allows(each.formula)]
        if wanted.kind is not Kind.CHOICE:
            offered += [each for each in self.subjects.values() if each.type.kind in kinds and not each.type.many]
        return {each.formula: each for each in offered if each.formula != but}

    @cached_property
    def _by_title(self) -> FieldScope:
        return FieldScope(self.definition, by_title=True, builtins=self.builtins)

    def _allows(self, formula: str) -> bool:
        return self.at_save or formulas.functions_in(formula).isdisjoint(calculation.OF_THE_SAVE)

    def _subjects(self, variable: Variable) -> Iterator[Subject]:
        name, type_ = braced(variable.id), variable.type
        key, _, part = variable.id.partition(".")
        whole = self.definition.by_key.get(key)
        title = variable.title.removeprefix("@") if whole is None else whole.title
        if whole and part:
            title += " › " + variable.title.removeprefix(self._by_title.title_of(whole) + ".")
        if type_.many and type_.kind is Kind.NUMBER:
            yield Subject(f"SUM({name})", f"Total of {title}", replace(type_, many=False))
        options = type_.options or {each: each for each in self.known_names.get(key.removeprefix("@"), ()) if not whole}
        yield Subject(name, title, type_, whole is None, options or None)
        if whole and whole.columns and not part:
            yield Subject(f"COUNT({name})", f"Number of rows in {title}", Type(Kind.NUMBER))


_OF_THE_MOMENT = (
    Subject("TODAY()", "today", Type(Kind.DATE)),
    Subject("NOW()", "the moment of saving", Type(Kind.DATETIME)),
    Subject("ME()", "me (whoever is saving)", Type(Kind.PERSON)),
)
