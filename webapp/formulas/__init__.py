"""The formula language: a spreadsheet's, with fields in place of cells, and types that are checked beforehand.

This package knows nothing of fields. Its caller says what each name in braces stands for, and how to read its value.
"""

from webapp.formulas.compiler import Formula, compile_formula
from webapp.formulas.errors import CalculationError, FormulaError, UnknownNameError
from webapp.formulas.functions import FUNCTIONS
from webapp.formulas.syntax import (
    MAX_LENGTH,
    MAX_TEXT_LENGTH,
    braced,
    fields_in,
    functions_in,
    length_of,
    names_in,
    passes_when_empty,
    renamed,
    text_literal,
    without_layout,
)
from webapp.formulas.values import Context, Kind, Scope, Type, Variable

__all__ = [
    "FUNCTIONS",
    "MAX_LENGTH",
    "MAX_TEXT_LENGTH",
    "CalculationError",
    "Context",
    "Formula",
    "FormulaError",
    "Kind",
    "Scope",
    "Type",
    "UnknownNameError",
    "Variable",
    "braced",
    "compile_formula",
    "fields_in",
    "functions_in",
    "length_of",
    "names_in",
    "passes_when_empty",
    "renamed",
    "text_literal",
    "without_layout",
]
