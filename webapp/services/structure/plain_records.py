"""What makes a worktype's items plain records: the built-ins that it hides, and the formula for their names."""

from collections.abc import Sequence

from webapp.errors import Invalid, Unfit
from webapp.fields import ADMIN
from webapp.phrases import listing, quoted
from webapp.schema import calculation, naming
from webapp.schema.builtins import HIDEABLE
from webapp.schema.vocabulary import Vocabulary
from webapp.store.entities import Worktype


def read_hidden_builtins(sent: Sequence[str]) -> list[str]:
    for key in (each for each in sent if each not in HIDEABLE):
        message = f"{quoted(key)} cannot be hidden. Choose among {listing(HIDEABLE)}."
        raise Invalid.about("hidden_builtins", "unknown", message)
    return [key for key in HIDEABLE if key in sent]


def read_name_formula(worktype: Worktype, role: str, sent: str | None) -> str:
    """From keys to its stored form. It names the fields that new items have."""
    if not sent or not sent.strip():
        return ""
    if sent == name_formula_of(worktype, role):
        return worktype.name_formula
    definition = worktype.definition(worktype.version, role)
    try:
        formula = Vocabulary(definition, naming.NAME, builtins=worktype.builtins).compiled(sent)
        calculation.check_calls(formula, at_save=False)
        for node, variable in formula.names:
            if "." in variable.id and definition.by_key[variable.id.partition(".")[0]].type.links_to:
                raise node.error("A name cannot read a related item. Add a field that looks this up, and name that.")
        stored = calculation.keys_to_ids(calculation.in_keys(formula), definition.fields)
        naming.refuse_restricted(worktype.naming_by(stored))
    except Unfit as unfit:
        Invalid.raise_if([unfit.at("name_formula")])
    return stored


def name_formula_of(worktype: Worktype, role: str = ADMIN) -> str | None:
    """By keys. A role that may not see one of its fields is not shown it."""
    known = worktype.schema.known_fields.values() if worktype.schema else ()
    if any(not field.is_visible_to(role) for field in (worktype.naming.fields if worktype.naming else ())):
        return None
    return calculation.ids_to_keys(worktype.name_formula, known) or None
