"""The items that every system is loaded with: a name, and four fields of each of five types."""

from collections.abc import Callable, Iterator
from itertools import accumulate
from random import Random

Row = dict[str, str | int | bool]

WORDS = (
    *("pump", "valve", "motor", "belt", "filter", "sensor", "cable", "panel"),
    *("door", "light", "leak", "noise", "heat", "smoke", "crack", "rust"),
)
OPTIONS = [f"opt{number}" for number in range(12)]

_DRAW: dict[str, Callable[[Random], str | int | bool]] = {
    "text": lambda dice: " ".join(dice.choices(WORDS, k=3)),
    "integer": lambda dice: dice.randrange(100_000),
    "enum": lambda dice: dice.choice(OPTIONS),
    "date": lambda dice: f"{dice.randint(2020, 2025)}-{dice.randint(1, 12):02}-{dice.randint(1, 28):02}",
    "checkbox": lambda dice: dice.random() < 0.5,
}
FIELDS = {f"f{position}_{kind}": kind for position, kind in enumerate([*_DRAW] * 4)}
"""Type names by key."""
CHANGED = ("f0_text", "f1_integer")
"""What a change of one item sends."""


def rows(how_many: int, seed: int = 1) -> Iterator[Row]:
    dice = Random(seed)
    for number in range(1, how_many + 1):
        yield {"name": f"Item {number}", **{key: _DRAW[kind](dice) for key, kind in FIELDS.items()}}


PROSE_FIELDS = {"notes": "longtext"}
_LETTERS, _LETTER_SHARES = "etaoinshrdlcumwfgypbvk", range(23, 1, -1)
_VOCABULARY = 20_000


def prose_rows(how_many: int) -> Iterator[Row]:
    """A name and 30 to 300 invented words, which are as common as Zipf's law says, the commonest being the shortest."""
    dice = Random(3)
    invented = ("".join(dice.choices(_LETTERS, _LETTER_SHARES, k=dice.randint(2, 11))) for _ in range(_VOCABULARY))
    words = sorted(invented, key=lambda word: len(word) + dice.gauss(0, 3))
    shares = list(accumulate(1 / rank for rank in range(1, _VOCABULARY + 1)))
    for number in range(1, how_many + 1):
        drawn = dice.choices(words, cum_weights=shares, k=dice.randint(30, 300))
        sentences = (" ".join(drawn[start : start + 14]).capitalize() for start in range(0, len(drawn), 14))
        yield {"name": f"Item {number}", "notes": ". ".join(sentences) + "."}
