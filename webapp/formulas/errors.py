"""The two ways in which a formula fails: it is written wrongly, or one item's values give it no result."""

from webapp.errors import Problem, Unfit


class FormulaError(Unfit):
    """A formula is written wrongly. `start` and `end` count characters from 0, and enclose the mistake."""

    def __init__(self, message: str, start: int, end: int) -> None:
        super().__init__("formula", message)
        self.start, self.end = start, end

    def at(self, field: str, path: str = "") -> Problem:
        details = {"position": self.start + 1, "length": self.end - self.start}
        return Problem(field, self.code, self.message, path, details)


class UnknownNameError(Exception):
    """A scope raises this, with a message for the designer, when a name in braces cannot be used."""


class CalculationError(Exception):
    """A sound formula has no result for these values, as in a division by zero. The message says why."""
