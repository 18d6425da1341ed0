"""Whether a definition makes sense in itself: no rule that its type lacks, none that contradicts another."""

import re
from collections.abc import Iterator
from dataclasses import replace

from webapp import formulas
from webapp.errors import Problem, Unfit
from webapp.fields import ADMIN, Field, Shape
from webapp.phrases import quoted, suggestion
from webapp.schema.builtins import field_named
from webapp.schema.calculation import formulas_of
from webapp.schema.definition import Definition
from webapp.schema.registry import rules_of
from webapp.schema.rule import Fault, Rule

KEY = re.compile("[A-Za-z0-9_-]{1,100}")
MAX_FORMULAS_LENGTH = 40_000
"""The most characters in all of a schema's formulas together, as `formulas.length_of` counts them."""


def settle(definition: Definition) -> tuple[Definition, list[Problem]]:
    """The definition with every setting in stored form, and all that is wrong with it."""
    problems = [] if definition.name else [Problem("name", "required", "Give the schema a name.")]
    if too_long := _too_much_formula(definition):
        return definition, [*problems, too_long]
    settled: list[Field] = []
    keys, ids = set(), set()
    for at, field in enumerate(definition.fields):
        field, faults = settle_field(field, definition)
        if field.key in keys:
            faults.append(("key", Unfit("duplicate", f"Two fields have the key {quoted(field.key)}. Change one.")))
        elif field.id in ids:
            faults.append(("id", Unfit("duplicate", "Two fields have this id. Leave it out for a new field.")))
        keys.add(field.key)
        ids.add(field.id)
        settled.append(field)
        problems += [unfit.at(field.key, f"fields.{at}.{rule}") for rule, unfit in faults]
    definition = replace(definition, fields=tuple(settled))
    return definition, [*problems, *cycles(definition)]


def _too_much_formula(definition: Definition) -> Problem | None:
    """This is asked before any formula is read, because reading them is what takes the time."""
    length = 0
    for at, field in definition.places:
        for place, text, _ in formulas_of(field):
            # A formula that is too long by itself is refused for that, without being read.
            length += min(formulas.length_of(text), formulas.MAX_LENGTH)
            if length > MAX_FORMULAS_LENGTH:
                message = f"A schema's formulas can have {MAX_FORMULAS_LENGTH:,} characters in all. Shorten some."
                key = definition.table_of.get(field.id, field).key
                return Problem(key, "max_length", message, f"fields.{at}.{place}")
    return None


def settle_field(field: Field, definition: Definition) -> tuple[Field, list[Fault]]:
    if faults := [*_bad_key(field), *_foreign_rules(field), *field.type.check_rules(field)]:
        return field, faults
    # A setting that cannot be read is left out of `readable`, against which the others are judged.
    readable = field
    for rule in rules_of(field):
        try:
            if (setting := rule.settle(field, definition)) is not rule.of(field):
                field, readable = rule.put(field, setting), rule.put(readable, setting)
        except Unfit as unfit:
            faults.append((rule.name, unfit))
            readable = rule.put(readable, rule.unset)
    for rule in sorted(rules_of(readable), key=lambda rule: rule.topic):
        own = list(rule.faults(readable, definition))
        faults += own if own or rule.judges_reads else _bad_reads(rule, readable, definition)
    return field, faults


def can_control(field: Field) -> bool:
    """Whether a condition can depend on this field."""
    return field.type.shape is not Shape.OTHER and field.type.links_to != "file"


def gives_away(field: Field, read: Field) -> str:
    """Why a rule of `field` may not read the other field, or nothing."""
    if read.visible_to and not (field.visible_to and set(field.visible_to) <= {ADMIN, *read.visible_to}):
        return f"This would give away {quoted(read.title)} to roles that may not see it. Restrict both alike."
    return ""


def _bad_key(field: Field) -> Iterator[Fault]:
    if not KEY.fullmatch(field.key):
        yield "key", Unfit("format", "A key is 1 to 100 plain letters, digits, _ and -, with no spaces.")


def _foreign_rules(field: Field) -> Iterator[Fault]:
    for rule in rules_of(field):
        if not rule.applies_to(field):
            yield rule.name, Unfit("not_applicable", rule.not_applicable(field))


def _bad_reads(rule: Rule, field: Field, definition: Definition) -> Iterator[Fault]:
    """What holds for every rule: the fields that it reads exist, and it gives none of them away."""
    for name in dict.fromkeys(rule.reads(field)):
        if (read := field_named(definition, name)) is None:
            message = f"This reads {quoted(name)}, which is not in the schema.{suggestion(name, definition.by_key)}"
            yield rule.name, Unfit("unknown", message)
        elif message := gives_away(field, read):
            yield rule.name, Unfit("forbidden", message)
    for use in dict.fromkeys(rule.uses(field, definition)) if definition.tables else ():
        if (column := definition.flat_columns.get(use.field)) and (message := gives_away(field, column)):
            yield rule.name, Unfit("forbidden", message)


def cycles(definition: Definition) -> Iterator[Problem]:
    if not (ring := [definition.by_id[each] for each in definition.graph.cycle()]):
        return
    ids = {field.id for field in ring}
    waiting = [each for each in definition.graph.dependents if each.waits and each.id in ids and each.fields & ids]
    titles = " → ".join(field.title for field in ring)
    if all(each.kind == "when" for each in waiting):
        message = f"These conditions go round in a circle: {titles}. Remove one."
    else:
        message = f"These fields depend on each other in a circle: {titles}. Change one of them."
    rule = "columns" if ring[0].columns else next(each.kind for each in waiting if each.id == ring[0].id)
    yield Problem(ring[0].key, "cycle", message, f"fields.{definition.fields.index(ring[0])}.{rule}")
