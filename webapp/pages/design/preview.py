"""The real item form, for fields that have no worktype behind them."""

from flask import request
from markupsafe import Markup

from webapp.pages.current import actor
from webapp.pages.work.item_form import preview_form
from webapp.schema.definition import Definition
from webapp.services.design.formula_trials import known_names
from webapp.services.structure.schemas import governing_spaces
from webapp.store.entities import Schema


def preview_html(schema: Schema, definition: Definition, check_url: str, *, fresh: bool = False) -> Markup:
    """Unless it is `fresh`, it holds what was posted."""
    posted = None if fresh else request.form or None
    form = preview_form(definition, posted, governing_spaces(schema.spaces)[0], known_names(actor(), schema))
    return form.fields_html(check_url)
