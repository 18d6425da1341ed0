"""Designing schemas: the list, the editor, the review and the versions."""

from webapp.pages.schemas import catalogue, editor, review, settings, source, versions
from webapp.pages.schemas.frame import blueprint

__all__ = ["blueprint", "catalogue", "editor", "review", "settings", "source", "versions"]
