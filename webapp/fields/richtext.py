"""Markdown, shown sanitised, at a cost in proportion to the text."""

from functools import lru_cache

import nh3
from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token

from webapp.fields.field import Field
from webapp.fields.text import LongText

_TOKENS_PER_CHARACTER = 3
"""What a table of empty cells takes: each `|` opens, fills and closes one."""
_SPARE_TOKENS = 600
_LINK_CHARACTERS_PER_CHARACTER = 20
_DEEPEST_EMPHASIS = 20
_CACHED_FROM = 2000
"""The length from which a text is slow enough to be worth a place in the cache."""


def _ends_padded_table(state: StateBlock, line: int, _end: int, _silent: bool) -> bool:
    """Short rows are padded with empty cells, so 1 kB could make 65,000. The rows past a limit become a paragraph."""
    allowed = _SPARE_TOKENS + _TOKENS_PER_CHARACTER * state.bMarks[line]
    return state.parentType == "table" and len(state.tokens) > allowed


# No images: they would tell another host who reads the page.
_markdown = (
    MarkdownIt("commonmark", {"html": False, "breaks": True}).enable(["table", "strikethrough"]).disable("image")
)
# Before each row, a table asks the rules that can end a block quote whether it ends there.
_markdown.block.ruler.push("padded_table", _ends_padded_table, {"alt": ["blockquote"]})


def render_markdown(text: str) -> str:
    return _render(text) if len(text) < _CACHED_FROM else _render_cached(text)


def _render(text: str) -> str:
    tokens = _markdown.parse(text)
    _limit_markup([inner for token in tokens for inner in token.children or ()], len(text))
    html = _markdown.renderer.render(tokens, _markdown.options, {})
    return nh3.clean(html, url_schemes={"http", "https", "mailto"})


_render_cached = lru_cache(maxsize=64)(_render)


def _limit_markup(inline: list[Token], length: int) -> None:
    """Each `[name]` repeats its definition's whole address, and the sanitiser slows down with depth. The words stay."""
    room, depth = _LINK_CHARACTERS_PER_CHARACTER * length, 0
    for token in inline:
        token.hidden = token.nesting != 0 and min(depth, depth + token.nesting) >= _DEEPEST_EMPHASIS
        depth += token.nesting
        room -= sum(len(str(value)) for value in token.attrs.values())
        if room < 0:
            token.attrs = {}


class RichText(LongText):
    name = "richtext"
    label = "Formatted text"
    hint = "With headings, lists and links"
    icon = "file-text"
    widget = "richtext"

    def html(self, field: Field, value: str) -> str:
        return render_markdown(value)
