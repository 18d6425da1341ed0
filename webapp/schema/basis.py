"""What a worktype's calculated values rest on in the set-up, as a digest that changes when they may."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256

from webapp.fields import Field
from webapp.formulas import Formula, Kind
from webapp.schema import calculation
from webapp.schema.definition import Definition
from webapp.schema.documents import field_document
from webapp.schema.naming import Naming

_DECISIVE = ("id", "type", "places", "multiple", "options", "when", "formula", "rollup")
"""The members of a calculated field's document on which its value can depend."""


@dataclass(frozen=True)
class Basis:
    digest: str
    """Empty for a worktype that calculates nothing."""
    formulas: Sequence[Formula]

    @classmethod
    def of(cls, versions: Iterable[Definition], builtins: Definition, naming: Naming | None, zone: str) -> "Basis":
        parts: list[object] = []
        formulas: list[Formula] = []
        for definition in versions:
            own = list(_formulas(definition))
            for _, field in calculated_in(definition):
                parts.append({name: each for name, each in field_document(field).items() if name in _DECISIVE})
            if any(Kind.CHOICE in formula.titles for formula in own):
                parts.append([field.options for field in (*builtins.fields, *definition.listed.values())])
            formulas += own
        if naming:
            read = (*naming.fields, *(each for each in builtins.fields if each.id in naming.reads))
            parts += [naming.formula.text, [(f.type.name, f.is_list, f.options, bool(f.visible_to)) for f in read]]
            formulas.append(naming.formula)
        return cls(digest_of([zone, *parts]) if parts else "", formulas)


def digest_of(parts: Sequence[object]) -> str:
    return sha256(repr(parts).encode()).hexdigest()


def calculated_in(definition: Definition) -> Iterator[tuple[Definition, Field]]:
    """Each calculated field and column, with the definition that its formula refers to."""
    for own in (definition, *map(definition.row_of, definition.tables)):
        yield from ((own, field) for field in own.calculated_fields)


def _formulas(definition: Definition) -> Iterator[Formula]:
    for own, field in calculated_in(definition):
        yield from formulas_behind(own, field)


def formulas_behind(own: Definition, field: Field) -> Iterator[Formula]:
    """Those that decide the field's value, which its checks do not."""
    for place, text, target in calculation.formulas_of(field):
        if not place.startswith("checks"):
            yield calculation.compiled(own, text, target)
