"""Helps to write messages that can later be translated.

A message is a whole sentence with parameters. Its parameters are values, such as a name, a number or a list of names,
and never a piece of grammar. Babel supplies the plural rules and the way in which lists are joined.
"""

import difflib
from collections.abc import Iterable
from itertools import islice
from typing import Literal

from babel import Locale
from babel.lists import format_list

from webapp import formats

LANGUAGE = Locale("en", "GB")
"""The language in which the messages are written."""


def plural(n: int, one: str, other: str, /, **parameters: object) -> str:
    """Choose the form of a message that suits a number, and fill in `{n}` and the parameters.

    `plural(1204, "{name} has {n} item.", "{name} has {n} items.", name="Repairs")` gives "Repairs has 1,204 items."
    Both forms must be literals, so that braces in a user's text are never read as placeholders.
    """
    form = one if LANGUAGE.plural_form(n) == "one" else other
    return form.format(n=number(n), **parameters)


def number(n: int) -> str:
    """A count, as the reader of the page writes it: `1,204` or `1.204`."""
    return formats.of_page.get().number(n)


def quoted(text: object, longest: int = 60) -> str:
    """Somebody's text in quotation marks, shortened so that it cannot swamp a message."""
    return f"“{shortened(str(text), longest)}”"


def shortened(text: str, longest: int) -> str:
    """The closing ellipsis counts towards `longest`."""
    return text if len(text) <= longest else text[: longest - 1] + "…"


def listing(words: Iterable[str], last: Literal["and", "or"] = "and", most: int = 12) -> str:
    """`a, b and c`, or `a, b and 40 more`."""
    words = list(words)
    if len(words) > most + 1:  # “1 more” would take as much room as the word that it hides.
        words = [*words[:most], f"{number(len(words) - most)} more"]
    return format_list(words, "or" if last == "or" else "standard", LANGUAGE)


def suggestion(word: str, known: Iterable[str]) -> str:
    """` Did you mean “cost”?`, or nothing where no known word is near."""
    folded = {candidate.casefold(): candidate for candidate in islice(known, 1000)}
    nearest = difflib.get_close_matches(word[:200].casefold(), folded, n=1, cutoff=0.5)
    return f" Did you mean {quoted(folded[nearest[0]])}?" if nearest else ""
