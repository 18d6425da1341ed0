"""The administrators' log."""

from flask import Blueprint, render_template, request

from webapp.pages.current import actor
from webapp.services.log import read_log

blueprint = Blueprint("log", __name__)


@blueprint.get("/settings/log")
def index() -> str:
    entries, older = read_log(actor(), request.args.get("before", type=int))
    return render_template("access/log.html", entries=entries, older=older)
