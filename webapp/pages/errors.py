"""Errors as pages."""

from pathlib import PurePosixPath
from urllib.parse import quote

from flask import Response, current_app, flash, render_template
from htmx_flask import request
from werkzeug.exceptions import default_exceptions

from webapp.errors import FieldkeepError
from webapp.pages.current import is_signed_in

# By status: a heading, an icon, and what to say where the web framework's stock sentence is all that there is.
_WORDING = {
    400: ("That didn’t work", "circle-alert", "The request could not be understood. Go back and try again."),
    401: ("Sign in to go on", "log-in", "This page needs a sign-in."),
    403: ("You don’t have access to this", "lock", "Ask an administrator if you need it."),
    404: ("Not found", "search", "There is nothing at this address. Check it for mistakes."),
    405: ("That didn’t work", "circle-alert", "This address belongs to a button. Go back and press it there."),
    409: ("That can’t be done just now", "triangle-alert", "Something changed in the meantime."),
    413: ("That is too large", "file-up", "Go back and send less at once."),
    429: ("Wait a little", "clock", "There have been too many attempts."),
    500: ("Something went wrong", "triangle-alert", "The fault is Fieldkeep’s, and is in the server’s log."),
    503: ("Fieldkeep can’t do that just now", "database", "Try again in a moment."),
}


def error_page(error: FieldkeepError) -> Response:
    if error.status == 404 and request.endpoint and not request.htmx and "confirmed" in request.form:
        # Without JavaScript a double click is sent twice, and the browser shows the answer to the second.
        flash("That is already gone.", "info")
        return Response(status=303, headers={"Location": _page_above()})
    title, icon, plain = _WORDING.get(error.status, _WORDING[400])
    stock = default_exceptions.get(error.status)
    message = plain if stock and error.message == stock.description else error.message
    # The sidebar needs the database, which may be what has failed.
    inside = error.status < 500 and not request.htmx and is_signed_in()
    details = [problem.message for problem in error.problems if problem.message != message]
    page = render_template("errors/error.html", title=title, icon=icon, message=message, details=details, inside=inside)
    return Response(page, error.status)


def _page_above() -> str:
    """Finds the page to go back to: for a button at `/schemas/3/delete`, that is `/schemas`."""
    routes = current_app.url_map.bind("")
    above = (str(path) for path in PurePosixPath(request.path).parents[1:])
    return request.script_root + quote(next((path for path in above if routes.test(path, "GET")), "/"))
