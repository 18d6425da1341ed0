"""Downloading a list."""

from flask import Blueprint, Response, request, stream_with_context
from flask.typing import ResponseReturnValue

from webapp.incoming import runs_on
from webapp.pages.current import actor
from webapp.services.lists import exports
from webapp.services.lists.search import Search
from webapp.services.structure.worktypes import worktype_keyed

blueprint = Blueprint("exports", __name__)


@blueprint.get("/worktypes/<key>/export")
@runs_on("exporting")
def download(key: str) -> ResponseReturnValue:
    worktype, search = worktype_keyed(actor(), key), Search.from_arguments(request.args)
    file_format, columns = request.args.get("format", "csv"), request.args.getlist("column")
    if columns and "dated" in request.args:
        columns.append("updated_at")  # An import of this file can then tell which items have changed since.
    return attachment(exports.export(actor(), worktype.number, search, file_format, columns))


def attachment(export: exports.Export) -> Response:
    response = Response(stream_with_context(export.chunks), mimetype=export.media_type)
    response.headers.set("Content-Disposition", "attachment", filename=export.file_name)
    return response
