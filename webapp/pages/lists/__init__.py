"""Items as a list, a board and a chart, with their filters, saved views and bulk edits; and the trash."""

from webapp.discovery import modules_of
from webapp.pages.lists.address import blueprint

__all__ = ["blueprint"]

modules_of(__name__)  # importing a module registers its routes
