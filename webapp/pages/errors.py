"""Errors as pages."""

from flask import Response

from webapp.errors import FieldkeepError


def error_page(error: FieldkeepError) -> Response:
    return Response(error.message, error.status, mimetype="text/plain")
