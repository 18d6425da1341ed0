"""The text of a cell: tidying it on the way in, and keeping it from becoming a formula on the way out."""

import re
import unicodedata

# Fixed-width exports pad with NUL, and joined files carry byte-order marks.
_PADDING = " \t\n\r\v\f\0\xa0\u2007\u202f\u200b\u3000\ufeff"
# Text that already starts with apostrophes is guarded too, so that taking one off is always right.
_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]|'*[\t\r]")


class Exact(str):
    """A workbook's number or date, in plain notation. It was never typed text, so no convention applies to it."""

    __slots__ = ()

    # The typed 1.234 and the text 1.234 must stay apart when a column's cells are counted.
    def __eq__(self, other: object) -> bool:
        return type(other) is Exact and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def tidy(text: str) -> str:
    """Strip stray spaces, and use one kind of line end and one spelling of each accented letter."""
    text = text.strip(_PADDING)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def western_digits(text: str) -> str:
    """Replace the digits of other scripts, such as ١٢ or １２, with 0 to 9."""
    return re.sub(r"(?![0-9])\d", lambda digit: str(unicodedata.decimal(digit[0])), text)


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def folded(text: str) -> str:
    """Drop a name's case, spacing and separators, so that `Due date` equals `due_date`."""
    return re.sub(r"[\s_\-]+", "", unicodedata.normalize("NFKC", text).casefold())


def words(text: str) -> list[str]:
    """The words of a header, in lower case and without accents: `DueDate` and `due_date` give the same two."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())
