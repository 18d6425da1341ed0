"""How texts are compared: by a search, by `eq` and `unique`, and by a sort.

The results are stored in the indexes, so a change here needs a migration that has them rebuilt.
"""

import re
from unicodedata import normalize

_SORTED_CHARACTERS = 600
"""How much of a text decides its place in an order. The index keeps less than this."""
# Accents of the Latin, Greek and Cyrillic scripts, Hebrew and Arabic vowel points, and characters without width.
# The breve of й stays, as do the marks of other scripts, because there they make another letter.
_IGNORED = re.compile(
    "[\u0300-\u0305\u0307-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u064b-\u065f\u0670"
    "\u00ad\u200b-\u200f\u2060\ufe00-\ufe0f\ufeff]|(?<!\u0438)\u0306"
)
# Unicode does not describe these as a plain letter with an accent.
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "’": "'"}
_NOT_PLAIN = re.compile(f"[{''.join(_PLAIN)}]")
_BLANK = re.compile(r"[\s\x00-\x1f\x7f]")
_DIGITS = re.compile("[0-9]+")
_LEADING_ZERO = re.compile("(?<![0-9])0[0-9]")


def fold(text: str) -> str:
    """Returns the text as a search sees it: without case, accents or width, and with every blank a plain space."""
    if text.isascii():
        text = text.lower()
    else:
        bare = _IGNORED.sub("", normalize("NFKD", normalize("NFKD", text).casefold()))
        text = _NOT_PLAIN.sub(lambda found: _PLAIN[found[0]], normalize("NFC", bare))
    return text if text.isprintable() else _BLANK.sub(" ", text)


def has_part(text: str, part: str, *, at_start: bool = False, keeps_case: bool = False) -> bool:
    """Whether a filter's `contains`, or with `at_start` its `starts`, finds the text."""
    pairs = [(fold(text), fold(part))]
    if keeps_case and part.lower() != part.upper():
        pairs.append((normalize("NFC", text), normalize("NFC", part)))
    return all(whole.startswith(piece) if at_start else piece in whole for whole, piece in pairs)


def text_key(text: str, *, keeps_case: bool = False) -> bytes:
    """Returns bytes that sort alphabetically (Apple, Ärmel, Zinc) and naturally (Pump 2, Pump 10).

    Two texts have one key if they differ only in outer spaces, in Unicode normalisation form or in case. The key is
    the folded text, followed by the exact one where folding lost something.
    """
    exact = text.strip()
    if exact.isascii():
        exact = exact if keeps_case else exact.lower()
    else:
        exact = normalize("NFC", exact if keeps_case else normalize("NFD", exact).casefold())
    folded = fold(exact[:_SORTED_CHARACTERS])
    sortable, numbers = _DIGITS.subn(_with_length, folded)
    if folded == exact and not (numbers and _LEADING_ZERO.search(exact)):
        return sortable.encode()
    return f"{sortable}\0{exact}".encode()


def _with_length(digits: re.Match[str]) -> str:
    """A number sorts where the digit 0 does, and among other numbers by its length first."""
    number = digits[0].lstrip("0") or "0"
    return f"0{chr(len(number))}{number}"
