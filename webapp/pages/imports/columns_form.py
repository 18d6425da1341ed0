"""The second step's form. Its controls depend on the file, so they are read by name rather than declared."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any
from zoneinfo import available_timezones

from webapp.phrases import quoted
from webapp.schema.builtins import CATEGORY_TITLES
from webapp.services.actor import Actor
from webapp.services.imports import drafts
from webapp.services.imports.drafts import NOTHING, Options
from webapp.services.imports.people import BY_NAME, plain_name
from webapp.services.imports.planning import ImportPlan
from webapp.tables.delimited import SEPARATORS
from webapp.tables.encoding import ENCODINGS
from webapp.tables.guess import OFFERED_TYPES
from webapp.tables.mapping import LEAVE_OUT, Choice, Choices, Mapped, kind_of, letter
from webapp.tables.table import Reading
from webapp.tables.vocabulary import ASSIGNEE, CLOSED, CREATED, DESCRIPTION, DUE, KEY, NAME, STATUS, status_category

_AS_TEXT = "text"
_MOST_PEOPLE = 100
_BUILTINS = {
    NAME: "The item’s name",
    DESCRIPTION: "The item’s description",
    STATUS: "The item’s status",
    ASSIGNEE: "The item’s assignee",
    DUE: "When it is due",
    CREATED: "When it was created",
    CLOSED: "When it was closed",
    KEY: "Key for later imports",
}

Errors = list[tuple[str | None, str]]
"""Messages, each with the id of its control."""


@dataclass(frozen=True)
class Doubt:
    """One of the two things that a file may leave unsaid. `name` is an attribute of `Choices`."""

    name: str
    kind: str
    option: str
    question: str
    ways: dict[str, tuple[str, str]]
    """Each answer with its label and an example."""


DOUBTS = (
    Doubt(
        "dates",
        "date",
        "date-order",
        "Which comes first in the dates?",
        {"day-first": ("Day first", "01/02 is 1 February"), "month-first": ("Month first", "01/02 is 2 January")},
    ),
    Doubt(
        "decimal",
        "number",
        "decimal",
        "Which mark is for decimals?",
        {"point": ("Decimal point", "As in 1,234.50"), "comma": ("Decimal comma", "As in 1.234,50")},
    ),
)


def context(actor: Actor, plan: ImportPlan) -> dict[str, Any]:
    return {
        "plan": plan,
        "targets": _targets(plan),
        "questions": [(doubt, _in_doubt(plan, doubt)) for doubt in DOUBTS],
        "spaces": drafts.open_spaces(actor),
        "zones": sorted(available_timezones() - {"localtime", "Factory"}),
        "encodings": ENCODINGS,
        "separators": SEPARATORS,
        "categories": CATEGORY_TITLES,
        "people": _people(plan),
        "letter": letter,
        "kind_of": kind_of,
    }


def unsettled(plan: ImportPlan) -> Errors:
    """What stands between this form and the dry run, each with the id of its control."""
    controls = {mapped.title: f"target-{mapped.column.index}" for mapped in plan.mapping.columns}
    asked: Errors = [
        (doubt.name, f"Answer the question “{doubt.question}”") for doubt in DOUBTS if _in_doubt(plan, doubt)
    ]
    return asked + [(controls.get(note.column or ""), note.message) for note in plan.errors if note.code != "ambiguous"]


def submitted(form: Mapping[str, str], plan: ImportPlan) -> tuple[Options, Errors]:
    """Read the whole form, or one of the small forms that change a single option."""
    old = plan.options
    if "overwrite" in form:
        return replace(old, overwrite=bool(form["overwrite"])), []
    if "override_rules" in form:
        return replace(old, override_rules=form["override_rules"].strip()), []
    if "create_missing" in form:
        return replace(old, create_related=bool(form["create_missing"])), []
    if "as_new" in form and old.finds_origin:
        return replace(old, worktype=None, finds_origin=False, choices=Choices(builtins=True), match_on=""), []
    people, mistakes = _matched_people(form, plan)
    reading = Reading(
        _among(form, "sheet", plan.survey.sheets) if form.get("sheet") != plan.survey.sheet else old.reading.sheet,
        _among(form, "encoding", ENCODINGS),
        _among(form, "separator", SEPARATORS),
        int(row) if (row := form.get("header_row", "").strip()).isdecimal() and len(row) < 8 else None,
        "keep_totals" in form,
        "keep_rows" in form,
    )
    # Read another way, the file may have other columns.
    same_columns = replace(reading, encoding=None, keep_totals=False, keep_rows=False) == replace(
        old.reading, encoding=None, keep_totals=False, keep_rows=False
    )
    by_column = {m.column.index: _choice(form, plan, m) for m in plan.mapping.columns} if same_columns else {}
    answers = {doubt.name: _among(form, doubt.name, doubt.ways) for doubt in DOUBTS}
    zone = _among(form, "zone", available_timezones())
    options = replace(
        old,
        name=form.get("name", old.name)[:1000],
        space=int(space) if (space := form.get("space", "")).isdecimal() and len(space) < 18 else old.space,
        reading=reading,
        zone=old.zone if zone in (None, plan.survey.zone) else zone,
        choices=Choices(
            {index: choice for index, choice in by_column.items() if choice != Choice()},
            **answers,
            builtins=old.choices.builtins,
            categories=_categories(form, plan),
            people=people,
        ),
        match_on=_among(form, "match_on", [NOTHING, *(mapped.target for mapped in plan.keys[1:])]) or "",
        add_options="add_options" in form,
        create_related="create_related" in form,
    )
    return options, mistakes


def _categories(form: Mapping[str, str], plan: ImportPlan) -> dict[str, str]:
    chosen = {name: _among(form, f"category:{name}", CATEGORY_TITLES) for name, _ in plan.new_statuses}
    return {name: category for name, category in chosen.items() if category not in (None, status_category(name))}


def _people(plan: ImportPlan) -> list[tuple[str, str]]:
    """The names that no account has by itself, each with the email address of the account that it is matched to."""
    people, mapped = plan.people, plan.mapped_to(ASSIGNEE)
    if people is None or mapped is None:
        return []
    emails = {account.id: account.email for account in people.accounts}
    names = replace(people, matches={}).strangers_in(mapped.column)[:_MOST_PEOPLE]
    return [(name, emails.get(people.account_of(name) or "", "")) for name in names]


def _matched_people(form: Mapping[str, str], plan: ImportPlan) -> tuple[dict[str, str], Errors]:
    matched = dict(plan.options.choices.people)
    mistakes: Errors = []
    for place, (name, shown) in enumerate(_people(plan), 1):
        typed = form.get(f"person:{name}", shown).strip()
        if typed == shown or plan.people is None:
            continue
        if account := plan.people.handles.get(plain_name(typed)) if typed else BY_NAME:
            matched[name] = account
        else:
            mistakes.append((f"person-{place}", f"Nobody in the space has the account {quoted(typed)}."))
    return matched, mistakes


def _choice(form: Mapping[str, str], plan: ImportPlan, mapped: Mapped) -> Choice:
    """Only what the person changed is a choice. The rest stays a guess, and follows their other answers."""
    index = mapped.column.index
    choice = plan.options.choices.of(mapped.column)
    offered = [value for group in _targets(plan).values() for value, _ in group]
    if (target := _among(form, f"target-{index}", offered)) and target != form.get(f"shown-{index}"):
        choice = replace(choice, target=target)
    if (title := " ".join(form.get(f"title-{index}", "").split())) and title != mapped.title:
        choice = replace(choice, title=title[:255])
    for doubt in DOUBTS:
        choice = replace(choice, **{doubt.name: _among(form, f"{doubt.name}-{index}", doubt.ways)})
        if form.get(doubt.name) == _AS_TEXT and not choice.target and mapped in _in_doubt(plan, doubt):
            choice = replace(choice, target=_AS_TEXT)
    return choice


def _among(form: Mapping[str, str], name: str, allowed: Collection[str]) -> Any:
    return form[name] if form.get(name) in allowed else None


def _in_doubt(plan: ImportPlan, doubt: Doubt) -> list[Mapped]:
    return [
        mapped
        for mapped in plan.mapping.columns
        if any(note.option == doubt.option for note in (*mapped.warnings, *mapped.errors))
    ]


def _targets(plan: ImportPlan) -> dict[str, list[tuple[str, str]]]:
    """Where a column can go, in groups of values with their labels."""
    if plan.layout is None:
        own = list(_BUILTINS.items())
        fields = [(each.name, each.label) for each in OFFERED_TYPES]
    else:
        pairs = [(field.id, plan.layout.headers[field.id]) for field in plan.layout.importable]
        own = [pair for pair in pairs if pair[0] in plan.layout.builtin_ids]
        fields = [pair for pair in pairs if pair[0] not in plan.layout.builtin_ids]
    return {"": [(LEAVE_OUT, "Leave out")], "Fields": fields, "Built in": own}
