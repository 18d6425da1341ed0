"""Functions on text. Positions count characters from 1, as in a spreadsheet."""

from decimal import Decimal

from webapp.formulas.errors import CalculationError
from webapp.formulas.numbers import whole
from webapp.phrases import quoted

MAX_LENGTH = 100_000
_ONE = Decimal(1)


def check_length(length: int) -> None:
    """Callers work out the length first, so that no text past the limit is ever built."""
    if length > MAX_LENGTH:
        raise CalculationError(f"The formula makes a text of more than {MAX_LENGTH:,} characters.")


def left(text: str, length: Decimal = _ONE) -> str:
    return text[: _at_least(0, length)]


def right(text: str, length: Decimal = _ONE) -> str:
    return text[max(len(text) - _at_least(0, length), 0) :]


def middle(text: str, start: Decimal, length: Decimal) -> str:
    return text[_at_least(1, start) - 1 :][: _at_least(0, length)]


def find(part: str, text: str, start: Decimal = _ONE) -> Decimal:
    position = text.find(part, min(_at_least(1, start) - 1, len(text) + 1))
    if position < 0:
        raise _absent(part, text)
    return Decimal(position + 1)


def trim(text: str) -> str:
    return " ".join(filter(None, text.split(" ")))


def substitute(text: str, old: str, new: str, occurrence: Decimal | None = None) -> str:
    if not old:
        return text
    if occurrence is None:
        check_length(len(text) + text.count(old) * (len(new) - len(old)))
        return text.replace(old, new)
    number = _at_least(1, occurrence)
    if number > text.count(old):
        return text
    before, after = _around(text, old, number)
    return before + new + after


def join(separator: str, texts: list[str]) -> str:
    check_length(sum(map(len, texts)) + len(separator) * (len(texts) - 1))
    return separator.join(texts)


def before(text: str, separator: str, occurrence: Decimal = _ONE) -> str:
    return text and _around(text, separator, whole(occurrence))[0]


def after(text: str, separator: str, occurrence: Decimal = _ONE) -> str:
    return text and _around(text, separator, whole(occurrence))[1]


def _around(text: str, separator: str, number: int) -> tuple[str, str]:
    """The text on each side of one occurrence of a separator. A negative number counts from the end."""
    if not number:
        raise CalculationError("Occurrences are counted from 1, or from -1 at the end.")
    if not separator:
        return ("", text) if number > 0 else (text, "")
    if abs(number) > text.count(separator):
        raise _absent(separator, text)
    if number > 0:
        tail = text.split(separator, number)[-1]
        return text[: len(text) - len(tail) - len(separator)], tail
    head = text.rsplit(separator, -number)[0]
    return head, text[len(head) + len(separator) :]


def _at_least(least: int, number: Decimal) -> int:
    if number < least:
        raise CalculationError(f"A position or length in a text is less than {least}.")
    return whole(number)


def _absent(part: str, text: str) -> CalculationError:
    return CalculationError(f"{quoted(part)} was not found in {quoted(text)}.")
