"""Attachments, for those who may see the field that holds them."""

from flask import Blueprint, Response

from webapp.downloads import file_response
from webapp.pages.current import actor
from webapp.services.work.files import IMAGE_SIGNATURES, get_file

blueprint = Blueprint("files", __name__)


@blueprint.get("/files/<id>")
def download(id: str) -> Response:
    file = get_file(actor(), id)
    return file_response(file.content(), file.name, file.size, file.id, file.type if file.is_image else None)


@blueprint.app_template_test("image")
def is_image(file: dict[str, str]) -> bool:
    return file["type"] in IMAGE_SIGNATURES
