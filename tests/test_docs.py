"""The docs cover what the product has, and their links lead somewhere."""

import re
from pathlib import Path

import click
import pytest

from webapp.cli import main
from webapp.fields import TYPES
from webapp.schema.registry import rules

ROOT = Path(__file__).parents[1]
DOCS = sorted((ROOT / "docs").glob("*.md"))


def read(name):
    return (ROOT / "docs" / name).read_text()


def commands(group=main, name="fieldkeep"):
    for word, command in group.commands.items():
        is_group = isinstance(command, click.Group)
        yield from commands(command, f"{name} {word}") if is_group else [(f"{name} {word}", command)]


def test_every_field_type_and_rule_is_documented():
    page = read("field-types.md")

    assert [name for name, each in TYPES.items() if f"| `{name}` | {each.label} |" not in page] == []
    assert [rule for rule in rules() if rule != "type" and f"`{rule}`" not in page] == []


@pytest.mark.parametrize(("name", "command"), list(commands()), ids=lambda each: each if isinstance(each, str) else "")
def test_every_command_is_documented_with_its_options(name, command):
    [row] = [line for line in read("commands.md").splitlines() if line.startswith(f"| `{name}")]
    text = row + "".join(map(read, re.findall(r"\]\(([\w-]+\.md)", row)))

    assert [
        each.opts[0] for each in command.params if isinstance(each, click.Option) and each.opts[0] not in text
    ] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()

    assert [page.name for page in DOCS if f"](docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *DOCS], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
