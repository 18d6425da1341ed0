"""Translates an RE2 pattern into Ruby's dialect, which OpenProject's schemas use."""

import re

_PART = re.compile(
    r"""\\Q(?P<literal>.*?)(?:\\E|\Z)
      | \\x\{(?P<code>\w+)\}
      | \\(?P<property>[pP])(?P<letter>[A-Z])
      | \(\?(?P<flags>[imsU-]+)(?P<after>[:)])
      | \[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]
      | \(\?P< | \\. | [$^]""",
    re.VERBOSE | re.DOTALL,
)


def in_ruby(pattern: str) -> str:
    """In Ruby, `^` and `$` always match at the ends of a line, and the flag `m` means RE2's `s`."""
    by_line = any("m" in (each["flags"] or "").partition("-")[0] for each in _PART.finditer(pattern))
    words = {"(?P<": "(?<"} | ({} if by_line else {"^": r"\A", "$": r"\z"})

    def respelled(part: re.Match[str]) -> str:
        if part["literal"] is not None:
            return re.escape(part["literal"])
        if part["code"]:
            return rf"\u{{{part['code']}}}"
        if part["property"]:
            return rf"\{part['property']}{{{part['letter']}}}"
        if part["flags"]:
            # The flag `U` is dropped: greediness never changes whether a text matches.
            flags = re.sub("[mU]", "", part["flags"]).replace("s", "m").removesuffix("-")
            return f"(?{flags}{part['after']}" if flags or part["after"] == ":" else ""
        return words.get(part[0], part[0])

    return _PART.sub(respelled, pattern)
