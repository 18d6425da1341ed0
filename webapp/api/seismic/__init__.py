"""Seismic's Custom Schema service."""

from webapp.api.seismic.errors import render_error
from webapp.api.seismic.routes import blueprint

__all__ = ["PREFIXES", "blueprint", "render_error"]

PREFIXES = ("/css/v1/",)
