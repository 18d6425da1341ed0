"""The items that every system is loaded with: a name, and four fields of each of five types."""

from collections.abc import Callable, Iterator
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
