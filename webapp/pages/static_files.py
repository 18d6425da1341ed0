"""Static files are addressed by their content, so that a browser keeps them until a release changes them."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from flask import Flask, Response, request


def set_up(app: Flask) -> None:
    version = _digest(Path(app.static_folder or ""))
    # A page draws dozens of icons, and building the address for each would show in its time.
    app.jinja_env.globals["icon_sprite"] = f"{app.static_url_path}/vendor/icons.svg?v={version}"

    @app.url_defaults
    def add_version(endpoint: str, values: dict[str, Any]) -> None:
        if endpoint == "static":
            values["v"] = version

    @app.after_request
    def let_browsers_keep(response: Response) -> Response:
        if request.endpoint == "static" and response.status_code == 200 and request.args.get("v") == version:
            response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
        return response


@cache
def _digest(folder: Path) -> str:
    content = b"".join(path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file())
    return hashlib.sha256(content).hexdigest()[:8]
