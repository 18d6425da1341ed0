"""Translates an RE2 pattern into ECMA-262 with the `u` flag, which is the dialect of JSON Schema."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from webapp.errors import Unfit
from webapp.fields import patterns

_ESCAPE = r"\\[pP](?:\{[^}]*\}|.)|\\x\{\w+\}|\\x\w\w|\\[0-7]{1,3}|\\."
_TOKEN = re.compile(
    rf"""\\Q(?P<quoted>.*?)(?:\\E|\Z)
      | \(\?(?P<flags>[imsU-]*)(?P<scope>[:)])
      | (?P<group>\((?:\?P?<\w+>)?)
      | \[(?P<negated>\^?)(?P<members>\]?(?:\[:\^?\w+:\]|\\.|[^\]])*)\]
      | (?P<repeat>(?:[*+?]|\{{(?:0|[1-9][0-9]*)(?:,(?:0|[1-9][0-9]*)?)?\}})\??)
      | {_ESCAPE} | .""",
    re.VERBOSE | re.DOTALL,
)
_MEMBER = re.compile(
    rf"(?P<set>\[:\^?\w+:\]|\\[dDsSwW]|\\[pP](?:\{{[^}}]*\}}|.))|(?P<low>{_ESCAPE}|.)(?:-(?P<high>{_ESCAPE}|.))?",
    re.DOTALL,
)
_CONTROLS = {"a": "\a", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
_ANCHORS = {"^": "^", "$": "$", r"\A": "^", r"\z": "$", r"\b": r"\b", r"\B": r"\B"}
_LINE_ANCHORS = {"^": r"(?<![^\n])", "$": r"(?![^\n])"}
# ECMA-262 counts more characters as white space, and as ends of lines, than RE2 does.
_SETS = {".": r"[^\n]", r"\s": r"[\t\n\f\r ]", r"\S": r"[^\t\n\f\r ]"}
_SAME_SETS = (r"\d", r"\D", r"\w", r"\W")
_SCHEMAS_BY_NAME = ("properties", "$defs", "definitions", "dependentSchemas")
_DATA = ("const", "enum", "default", "examples")
_LAST_CHARACTER = "\U0010ffff"


class _UntranslatableError(Exception):
    pass


@lru_cache(maxsize=512)
def in_ecma(pattern: str) -> str | None:
    """Return a pattern that matches the same texts, or None if there is none."""
    try:
        patterns.compiled(pattern)
        return "".join(_translated(patterns.in_re2(pattern)))
    except (Unfit, _UntranslatableError):
        return None


def with_ecma_patterns(schema: Any) -> Any:
    """Translate every `pattern` in a JSON Schema. One that cannot be translated is replaced by a `$comment`."""
    if isinstance(schema, list):
        return list(map(with_ecma_patterns, schema))
    if not isinstance(schema, dict):
        return schema
    translated: dict[str, Any] = {}
    for keyword, value in schema.items():
        if keyword in _SCHEMAS_BY_NAME and isinstance(value, dict):
            translated[keyword] = {name: with_ecma_patterns(each) for name, each in value.items()}
        elif keyword != "pattern" or not isinstance(value, str):
            translated[keyword] = value if keyword in _DATA else with_ecma_patterns(value)
    if not isinstance(pattern := schema.get("pattern"), str):
        return translated
    return translated | pattern_keyword(pattern)


def pattern_keyword(pattern: str) -> dict[str, str]:
    """The keyword that states a pattern in a JSON Schema, or a `$comment` where it cannot be translated."""
    if (translated := in_ecma(pattern)) is None:
        return {"$comment": f"The RE2 pattern {pattern} is left out: ECMA-262 cannot express it."}
    return {"pattern": translated}


def _translated(pattern: str) -> Iterator[str]:
    flags: list[set[str]] = [set()]  # There is one set for each open group.
    repeatable = False
    for token in _TOKEN.finditer(pattern):
        text = token[0]
        if text == r"\C" or (token["repeat"] and not repeatable):
            raise _UntranslatableError
        repeatable = False
        if token["repeat"] or text == "|":
            yield text
        elif token["scope"]:
            on, _, off = token["flags"].partition("-")
            changed = (flags[-1] | set(on)) - set(off)
            if token["scope"] == ":":
                flags.append(changed)
                yield "(?:"
            else:
                flags[-1] = changed
        elif token["group"]:
            flags.append(flags[-1])
            yield "("
        elif text in _ANCHORS:
            yield (_ANCHORS | _LINE_ANCHORS if "m" in flags[-1] else _ANCHORS)[text]
        else:
            repeatable = True
            if text == ")":
                flags.pop()
            yield ")" if text == ")" else _atom(token, flags[-1])


def _atom(token: re.Match[str], flags: set[str]) -> str:
    text, any_case = token[0], "i" in flags
    if token["quoted"] is not None:
        return "".join(_literal(each, any_case) for each in token["quoted"])
    if token["members"] is not None:
        return _class(token["members"], any_case, negated=token["negated"])
    if text in _SETS or text in _SAME_SETS:
        return r"[\s\S]" if text == "." and "s" in flags else _SETS.get(text, text)
    if text.startswith((r"\p", r"\P")):
        return _class(text, any_case)
    return _literal(_character(text), any_case)


def _literal(character: str, any_case: bool) -> str:
    others = _other_cases(rf"\x{{{ord(character):x}}}") if any_case else ""
    return f"[{character}{others}]" if others else _written(character, r"^$\.*+?()[]{}|")


def _class(members: str, any_case: bool, negated: str = "") -> str:
    written = "".join(map(_member, _MEMBER.finditer(members)))
    others = _other_cases("\\" * members.startswith("^") + members) if any_case else ""
    return f"[{negated}{written}{others}]"


def _member(member: re.Match[str]) -> str:
    if not (name := member["set"]):
        return "-".join(_in_class(_character(each)) for each in (member["low"], member["high"]) if each)
    if name in _SAME_SETS:
        return name
    if name[1] in "pP":
        kind = name[2:].strip("{}")
        letter = name[1].swapcase() if kind.startswith("^") else name[1]
        kind = kind.removeprefix("^")
        return rf"\{letter}{{{kind if len(kind) < 3 or kind == 'Any' else f'Script={kind}'}}}"
    # The other named sets hold some ASCII characters, and either all of the rest or none.
    held = _ranges("".join(each for each in map(chr, range(128)) if patterns.matches(f"[{name}]", each)))
    return held + (rf"\u0080-{_LAST_CHARACTER}" if patterns.matches(f"[{name}]", _LAST_CHARACTER) else "")


def _character(text: str) -> str:
    """Return the character that a literal or an escape stands for."""
    if len(text) == 1:
        return text
    if text[1] == "x":
        return chr(int(text[2:].strip("{}"), 16))
    return chr(int(text[1:], 8)) if text[1].isdigit() else _CONTROLS.get(text[1], text[1])


def _written(character: str, special: str) -> str:
    if character in special:
        return "\\" + character
    return character if character.isprintable() or character > "\uffff" else rf"\u{ord(character):04X}"


def _in_class(character: str) -> str:
    return _written(character, r"\^-[]")


def _ranges(characters: str) -> str:
    """Write sorted characters as members of a class, such as `A-Z_`."""
    runs: list[str] = []
    for each in characters:
        if runs and ord(runs[-1][-1]) + 1 == ord(each):
            runs[-1] = runs[-1][0] + each
        else:
            runs.append(each)
    return "".join("-".join(map(_in_class, run)) for run in runs)


@lru_cache(maxsize=512)
def _other_cases(members: str) -> str:
    """Ask RE2 which characters a class gains when case is ignored. ECMA-262 has no inline flag for that."""
    exact, folded = (
        set(b"".join(patterns.compiled(f"{flag}[{members}]+").findall(_cased_characters())).decode())
        for flag in ("", "(?i)")
    )
    return _ranges("".join(sorted(folded - exact)))


@cache
def _cased_characters() -> bytes:
    return "".join(each for each in map(chr, range(0x20000)) if each.lower() != each.upper()).encode()
