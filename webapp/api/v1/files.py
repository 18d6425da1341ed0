"""Files."""

from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import Any

from flask import Response, request

from webapp.api.http import actor
from webapp.api.v1.routing import ID, TEXT, WHOLE, operation, record
from webapp.downloads import file_response
from webapp.errors import Malformed
from webapp.incoming import takes_upload
from webapp.services.work import files

FILE = record("File", id=ID, name=TEXT, size=WHOLE, type=TEXT)
_BYTES = TEXT | {"format": "binary"}
_UPLOAD = {"type": "object", "properties": {"file": _BYTES}, "required": ["file"]}


@operation("POST", "/files", body=_UPLOAD, body_type="multipart/form-data", returns=FILE, status=201)
@takes_upload("max_attachment_mb")
def upload_file() -> Any:
    """Upload a file.

    Put the answer, or just its id, in an item's list of files. An upload that no item holds is deleted after a day.
    The file may also be the whole body, with `?name=` in the address.
    """
    if request.mimetype != "multipart/form-data" and (name := request.args.get("name")):
        with TemporaryFile() as content:
            copyfileobj(request.stream, content)
            return files.upload(actor(), name, content).value
    uploads = [upload for _, upload in request.files.items(multi=True)]
    if len(uploads) != 1:
        message = "Send one file as multipart/form-data, or as the whole body with ?name= in the address."
        raise Malformed.about("file", "required", message)
    return files.upload(actor(), uploads[0].filename or "", uploads[0].stream).value


@operation("GET", "/files/<id>", returns=_BYTES, returns_type=files.UNKNOWN_TYPE)
def download_file(id: str) -> Response:
    """Download a file.

    You must be able to see a field that holds it, or have just uploaded it.
    """
    file = files.get_file(actor(), id)
    return file_response(file.content(), file.name, file.size, file.id)
