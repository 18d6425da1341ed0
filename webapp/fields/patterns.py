"""Users' patterns, which run in linear time, and some that are ready to use."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import re2

from webapp.errors import Unfit
from webapp.fields.verdicts import judged_once

# White space of every kind, the no-break space among them, and the characters that have no width.
_BLANKS = "\t\n\v\f\r \x85\xa0\xad\u1680\u2028\u2029\u202f\u205f\u2060\u3000\u3164\ufeff"
_BLANKS += "".join(map(chr, range(0x2000, 0x2010)))
NOT_BLANK = f"[^{_BLANKS}]"
MAX_COST = 500_000_000
"""At worst a match takes time in proportion to its cost: the text's bytes times the compiled pattern's instructions."""
_SLOW_COST = 100_000

_ESCAPE = re.compile(
    r"""\\Q.*?(?:\\E|\Z)
      | \\u(?P<high>[dD][89abAB][0-9a-fA-F]{2})\\u(?P<low>[dD][c-fC-F][0-9a-fA-F]{2})
      | \\u(?P<code>[0-9a-fA-F]{4}|\{[0-9a-fA-F]+\})
      | \\.""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class ReadyPattern:
    label: str
    pattern: str
    message: str


READY_MADE = (
    ReadyPattern("Digits only", r"^[0-9]+$", "Use digits only."),
    ReadyPattern("Letters and digits only", r"^[A-Za-z0-9]+$", "Use letters and digits only, with no spaces."),
    ReadyPattern("A code like ABC-123", r"^[A-Z]+-[0-9]+$", "Enter capitals, a dash and digits, like ABC-123."),
    ReadyPattern("Phone number", r"^\+?[0-9(][0-9 ().-]{4,24}$", "Enter a phone number, like +44 20 7946 0000."),
    ReadyPattern("US ZIP code", r"^[0-9]{5}(-[0-9]{4})?$", "Enter a ZIP code, like 15213."),
    ReadyPattern(
        "UK postcode", r"^[A-Za-z]{1,2}[0-9][A-Za-z0-9]? ?[0-9][A-Za-z]{2}$", "Enter a postcode, like M1 1AE."
    ),
)


def in_re2(pattern: str) -> str:
    r"""Rewrite `\u00C0`, as JSON Schema and most languages write a character, as RE2's `\x{00C0}`."""

    def rewritten(escape: re.Match[str]) -> str:
        if escape["high"]:
            return bytes.fromhex(escape["high"] + escape["low"]).decode("utf-16-be")
        return rf"\x{{{escape['code'].strip('{}')}}}" if escape["code"] else escape[0]

    return _ESCAPE.sub(rewritten, pattern)


@lru_cache(maxsize=512)
def compiled(pattern: str) -> Any:
    options = re2.Options()
    options.log_errors = False
    try:
        return re2.compile(in_re2(pattern), options)
    except re2.error as error:
        reason = error.args[0].decode(errors="replace") if isinstance(error.args[0], bytes) else error.args[0]
        raise Unfit("pattern", f"This pattern cannot be used: {reason}.") from None


def matches(pattern: str, text: str) -> bool:
    """As in JSON Schema, a pattern may match anywhere unless it is anchored with `^` and `$`."""
    if pattern == NOT_BLANK:  # Every item's name is held to it.
        return bool(text.strip(_BLANKS))
    # Given bytes, RE2 does not work out which character the match starts at.
    program, encoded = compiled(pattern), text.encode()
    cost = program.programsize * len(encoded)
    if cost < _SLOW_COST:
        return program.search(encoded) is not None
    if cost > MAX_COST:
        raise Unfit("pattern", "This text is too long to be checked against the field’s pattern. Shorten it.")
    return not judged_once(("pattern", pattern, text), lambda: "" if program.search(encoded) else "no match")
