import json
import random
import re
import shutil
import subprocess

from webapp.errors import Unfit
from webapp.fields import TYPES, Field, patterns
from webapp.fields.ecma_patterns import in_ecma

PIECES = r"""a B k é - ] } { \- \. \_ . \d \W \s \S \b ^ $ \A \z * + ? {2} {1,} {,2} *? | ( (?: (?i: (?P<n> ) )
(?i) (?s) (?m) (?-i) (?U)
[a-c] [^a-c] []a] [a\-z] [\w-] [[:alpha:]] [[:^digit:]] [^[:punct:]\S] [\u00C0-\u017F] \x41 \x{e9} \101 \n
\pL \p{Greek} \P{^Lu} \Qa.b\E \uD83D\uDE00""".split()  # noqa: SIM905
TEXTS = [
    "",
    "abc",
    "ABC",
    "ABC-12",
    "a.b",
    "a\nB",
    "é",
    "É",
    "\u212a",
    "λ",
    "\xa0",
    "\r",
    "-",
    "]}",
    "a{,2}",
    "😀",
    "_1",
]
IN_NODE = """
const [patterns, texts] = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.log(JSON.stringify(patterns.map(each => texts.map(text => new RegExp(each, "u").test(text)))));
"""


def in_node(tried):
    sent = json.dumps([tried, TEXTS])
    return subprocess.run(
        [shutil.which("node"), "-e", IN_NODE], input=sent, capture_output=True, text=True, check=False
    )


def is_valid(pattern):
    try:
        return bool(patterns.compiled(pattern))
    except Unfit:
        return False


def test_a_translated_pattern_matches_in_javascript_what_it_matches_here():
    chance = random.Random(1)
    made = ("".join(chance.choices(PIECES, k=chance.randint(1, 5))) for _ in range(1500))
    common = ["(?i)^abc$", r"^[A-Z]{3}\-\d+$", "[[:alpha:]]", r"\Aabc\z", *(e.pattern for e in patterns.READY_MADE)]
    tried = [*common, *(each for each in made if is_valid(each) and in_ecma(each) is not None)]

    run = in_node(list(map(in_ecma, tried)))

    assert run.returncode == 0, run.stderr
    assert len(tried) > 900
    for pattern, results in zip(tried, json.loads(run.stdout), strict=True):
        assert results == [patterns.matches(pattern, text) for text in TEXTS], (pattern, in_ecma(pattern))


def test_every_types_exported_patterns_are_valid_in_javascript():
    inner = {"properties": {"const": {"pattern": r"(?i)\Aa\-b"}}}
    exported = json.dumps(
        [each.json_schema(Field("a", "a", "A", each, schema=inner)) for each in TYPES.values()], default=str
    )
    found = [json.loads(each) for each in re.findall(r'"pattern": ("(?:\\.|[^"])*")', exported)]

    run = in_node(found)

    assert run.returncode == 0, run.stderr
    assert "^[aA]-[bB]" in found


def test_the_exported_schema_translates_a_pattern_or_says_that_it_is_left_out(make_worktype):
    rules = {"any_case": "(?i)^ab$", "accents": r"^[\u00C0-\u017F]+$", "bytes": r"^\C$"}
    worktype = make_worktype(*({"key": key, "type": "text", "pattern": each} for key, each in rules.items()))

    any_case, accents, of_bytes = map(TYPES["text"].json_schema, worktype.schema.latest.definition.fields)

    assert (any_case["pattern"], accents["pattern"]) == ("^[aA][bB]$", "^[À-ſ]+$")
    assert "pattern" not in of_bytes
    assert "left out" in of_bytes["$comment"]
    assert [patterns.matches(rules["accents"], text) for text in ("é", "e")] == [True, False]
