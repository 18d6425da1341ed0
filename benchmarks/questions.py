"""What is asked of both systems, in the words of each."""

from dataclasses import dataclass

PAGE = 50
WITH_PRIORITY = 30
"""How many items get a priority, the mostly empty field. Fewer than a page, so the page runs on into the empty."""


@dataclass(frozen=True)
class Question:
    title: str
    filters: tuple[str, ...] = ()
    theirs: str = ""
    """The same filters, for PocketBase."""
    sort: str = "-number"
    words: str = ""
    last_page: bool = False


def _in_any_text(word: str) -> str:
    return " || ".join(f'{key} ~ "{word}"' for key in ("name", "f0_text", "f5_text", "f10_text", "f15_text"))


USUAL = (
    Question("First page"),
    Question("Sort by a date", sort="values.f3_date"),
    Question(
        "Filter on a choice, sort by a number", ("values.f2_enum:eq:opt3",), 'f2_enum = "opt3"', "values.f1_integer"
    ),
    Question(
        "Choice and number range",
        ("values.f2_enum:eq:opt3", "values.f1_integer:gte:20000", "values.f1_integer:lt:40000"),
        'f2_enum = "opt3" && f1_integer >= 20000 && f1_integer < 40000',
    ),
    Question("Text contains", ("values.f0_text:contains:leak",), 'f0_text ~ "leak"'),
)
AWKWARD = (
    Question(
        "Three matches, sorted by another field",
        ('name:in:["Item 7","Item 77","Item 177"]',),
        'name = "Item 7" || name = "Item 77" || name = "Item 177"',
        "values.f3_date",
    ),
    Question("Sort by a mostly empty field", sort="-priority"),
    Question("Last page, sorted by a date", sort="values.f3_date", last_page=True),
    Question(
        "Two filters that each keep half",
        ("values.f4_checkbox:eq:true", "values.f9_checkbox:eq:true"),
        "f4_checkbox = true && f9_checkbox = true",
        "values.f3_date",
    ),
    Question("Text contains, where no value repeats", ("name:contains:77",), 'name ~ "77"'),
    Question(
        "Two words in any text", theirs=f"({_in_any_text('leak')}) && ({_in_any_text('rust')})", words="leak rust"
    ),
)
