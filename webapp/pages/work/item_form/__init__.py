"""Forms built from a schema's fields. The engine's check is their only judge."""

from webapp.pages.work.item_form.builders import edit_form, lone_control, new_form, preview_form, restore_form
from webapp.pages.work.item_form.control import Control, Setting
from webapp.pages.work.item_form.form import ItemForm

__all__ = ["Control", "ItemForm", "Setting", "edit_form", "lone_control", "new_form", "preview_form", "restore_form"]
