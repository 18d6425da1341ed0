"""An RE2 pattern as Ruby would write it."""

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
    """There `^` and `$` always mean a line's ends, and the flag `m` is RE2's `s`."""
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
            # Greed decides what is matched, never whether.
            flags = re.sub("[mU]", "", part["flags"]).replace("s", "m").removesuffix("-")
            return f"(?{flags}{part['after']}" if flags or part["after"] == ":" else ""
        return words.get(part[0], part[0])

    return _PART.sub(respelled, pattern)
