"""Pieces of the sentences that Fieldkeep writes."""

import difflib
from collections.abc import Iterable
from itertools import islice


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 item`, `1,204 items`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def quoted(text: object, longest: int = 60) -> str:
    """Somebody's text in quotation marks, shortened so that it cannot swamp a message."""
    text = str(text)
    return f"“{text if len(text) <= longest else text[: longest - 1] + '…'}”"


def listing(words: Iterable[str], last: str = "and", most: int = 12) -> str:
    """`a, b and c`, or `a, b and 40 more`."""
    words = list(words)
    if len(words) > most + 1:  # “1 more” would take as much room as the word that it hides.
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def suggestion(word: str, known: Iterable[str]) -> str:
    """` Did you mean “cost”?`, or nothing where no known word is near."""
    folded = {candidate.casefold(): candidate for candidate in islice(known, 1000)}
    nearest = difflib.get_close_matches(word[:200].casefold(), folded, n=1, cutoff=0.5)
    return f" Did you mean {quoted(folded[nearest[0]])}?" if nearest else ""
