"""Attachments, for those who may see the field that holds them."""

from flask import Blueprint, Response, redirect, request, url_for
from flask.typing import ResponseReturnValue

from webapp.downloads import file_response
from webapp.incoming import runs_on
from webapp.pages.current import actor
from webapp.services.work import thumbnails
from webapp.services.work.files import IMAGE_SIGNATURES, get_file

blueprint = Blueprint("files", __name__)


@blueprint.get("/files/<id>")
def download(id: str) -> Response:
    file = get_file(actor(), id)
    return file_response(file.content(), file.name, file.size, file.id, file.type if file.is_image else None)


@blueprint.get("/files/<id>/thumbnail")
@runs_on("exporting")
def thumbnail(id: str) -> ResponseReturnValue:
    file = get_file(actor(), id)
    side = thumbnails.LARGE if request.args.get("size") == "large" else thumbnails.SMALL
    tag = f"{file.id}-{side}"
    # A browser that has it already is told so, without the photo being decoded.
    content = b"" if request.if_none_match.contains(tag) else thumbnails.thumbnail(file, side)
    if content is None:
        return redirect(url_for("static", filename="no-preview.svg"))
    return file_response(iter([content]), f"{file.name}.webp", len(content), tag, "image/webp")


@blueprint.app_template_test("image")
def is_image(file: dict[str, str]) -> bool:
    return file["type"] in IMAGE_SIGNATURES
