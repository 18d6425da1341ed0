"""The buttons inside the open card, which move, add or remove its options, former keys, conditions and checks."""

from dataclasses import replace

from webapp.fields import Condition
from webapp.pages.design.card import Card
from webapp.pages.design.condition_rows import ConditionRow


def press_in_card(card: Card, verb: str, subject: str) -> None:
    at = int(subject) if subject in map(str, range(len(card.rows))) else None
    if verb in ("option-up", "option-down"):
        _move_option(card, subject, -1 if verb == "option-up" else 1)
    elif verb == "option-remove":
        _remove_option(card, subject)
    elif verb == "alias-remove":
        card.set_rules(aliases=tuple(each for each in card.field.aliases if each != subject))
    elif verb == "option-alias-remove":
        kept = (replace(o, aliases=tuple(each for each in o.aliases if each != subject)) for o in card.field.options)
        card.set_rules(options=tuple(kept))
    elif verb == "when-add":
        card.unfolded = len(card.rows)
        card.rows.append(ConditionRow(Condition("", (), visible=not card.rows or bool(card.rows[-1].effects))))
    elif verb == "when-unfold":
        card.unfolded = at
    elif verb in ("when-remove", "when-split") and at is not None:
        card.rows[at : at + 1] = card.rows[at].split() if verb == "when-split" else []
        card.rows, card.unfolded = [row.renamed(at) for at, row in enumerate(card.rows)], None
    elif verb.startswith("check-"):
        card.formulas.act(verb, subject)


def _move_option(card: Card, key: str, step: int) -> None:
    options = list(card.field.options)
    if key in card.field.options_by_key:
        at = options.index(card.field.options_by_key[key])
        options.insert(max(at + step, 0), options.pop(at))
        card.set_rules(options=tuple(options))


def _remove_option(card: Card, key: str) -> None:
    field = card.field
    kept = [entry for entry in field.entries(field.default) if entry != key]
    default = (kept if field.is_list else kept[0]) if kept else None
    card.set_rules(options=tuple(each for each in field.options if each.key != key), default=default)
    if all(option.title.strip() for option in card.field.options):
        card.errors.pop("options", None)
