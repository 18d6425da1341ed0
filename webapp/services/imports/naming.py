"""An import's options given by name, as a command takes them."""

from dataclasses import replace

from webapp.errors import Invalid
from webapp.phrases import listing, suggestion
from webapp.schema.builtins import CATEGORY_COLOURS
from webapp.services.actor import Actor
from webapp.services.imports.drafts import NOTHING, Draft, Options
from webapp.services.imports.people import BY_NAME
from webapp.services.imports.planning import ImportPlan, plan
from webapp.services.lookup import named, spaces_of
from webapp.tables.guess import OFFERED_BUILTINS, OFFERED_TYPES
from webapp.tables.mapping import LEAVE_OUT, Choice, numbered_titles
from webapp.tables.notes import quoted
from webapp.tables.text import folded
from webapp.tables.vocabulary import CLOSED, CREATED, DESCRIPTION, KEY, NAME, STATUS

# Without --builtins only these names are taken for built-ins, and any other is a new field's title.
_FIRST_BUILTINS = {name: name for name in (NAME, DESCRIPTION, STATUS)}
_ALL_BUILTINS = {name: name for name in (*OFFERED_BUILTINS, KEY)} | {"created": CREATED, "closed": CLOSED}


def space_number(actor: Actor, name: str | None) -> int | None:
    if name is None:
        return None
    spaces = spaces_of(actor)
    if not (found := named(spaces, name)):
        known = listing((quoted(space.name) for space in spaces), "or")
        raise Invalid.about("space", "unknown", f"There is no space {quoted(name)}. Choose {known}.")
    return found[0].number


def by_names(actor: Actor, draft: Draft, targets: dict[str, str], types: dict[str, str], match_on: str) -> Options:
    """The draft's options with these, whose keys are headers. An empty target leaves its column out."""
    current = plan(actor, draft)
    if types and current.worktype:
        message = f"{quoted(current.worktype.name)} exists, so its fields' types are set. Change them in its schema."
        raise Invalid.about("type", "not_applicable", message)
    chosen = {_column(current, header): Choice(_type(name)) for header, name in types.items()}
    for header, name in targets.items():
        choice = chosen.get(index := _column(current, header), Choice())
        if not name or current.layout:
            chosen[index] = Choice(_field(current, name) if name else LEAVE_OUT)
        elif name.lower() in (builtins := _ALL_BUILTINS if draft.options.choices.builtins else _FIRST_BUILTINS):
            chosen[index] = Choice(builtins[name.lower()])
        else:
            chosen[index] = replace(choice, title=name)
    key = NOTHING if match_on.lower() == "none" else _field(current, match_on) if match_on and current.layout else ""
    return replace(draft.options, choices=replace(draft.options.choices, by_column=chosen), match_on=key)


def with_meanings(plan: ImportPlan, categories: dict[str, str], accounts: dict[str, str]) -> Options:
    """Return the plan's options with these categories, by status, and these accounts, by the file's name for them."""
    statuses = [name for name, _ in plan.new_statuses]
    for name, category in categories.items():
        if name.casefold() not in map(str.casefold, statuses):
            raise Invalid.about(
                "status", "unknown", f"The file brings no status {quoted(name)}.{suggestion(name, statuses)}"
            )
        if category not in CATEGORY_COLOURS:
            message = f"There is no category {quoted(category)}. Choose {listing(CATEGORY_COLOURS, 'or')}."
            raise Invalid.about("status", "unknown", message)
    people = {name: _account(plan, handle) for name, handle in accounts.items()}
    return replace(plan.options, choices=replace(plan.options.choices, categories=categories, people=people))


def _account(plan: ImportPlan, handle: str) -> str:
    if plan.people is None:
        raise Invalid.about("person", "not_applicable", "No column goes to the assignee, so there is nobody to match.")
    if not handle:
        return BY_NAME
    if not (account := plan.people.handles.get(handle.casefold())):
        raise Invalid.about("person", "unknown", f"Nobody in the space has the account {quoted(handle)}.")
    return account


def _column(plan: ImportPlan, header: str) -> int:
    titles = numbered_titles(plan.survey.columns)
    for column in plan.survey.columns:
        if folded(header) in (folded(titles[column.index]), folded(column.header)):
            return column.index
    message = f"The file has no column {quoted(header)}.{suggestion(header, titles.values())}"
    raise Invalid.about("map", "unknown", message)


def _type(name: str) -> str:
    for offered in OFFERED_TYPES:
        if folded(name) in (offered.name, folded(offered.label)):
            return offered.name
    known = listing((offered.name for offered in OFFERED_TYPES), "or", most=50)
    raise Invalid.about("type", "unknown", f"There is no type {quoted(name)} for a column. Choose {known}.")


def _field(plan: ImportPlan, name: str) -> str:
    if plan.layout and (field := plan.layout.find(name)):
        return field.id
    message = f"There is no field {quoted(name)}.{plan.layout.suggestion(name) if plan.layout else ''}"
    raise Invalid.about("map", "unknown", message)
