import pytest
from werkzeug.security import generate_password_hash


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch, request):
    """A real hash takes a tenth of a second, on purpose."""
    if "real_hash" not in request.node.name:
        quick = "pbkdf2:sha256:1"
        monkeypatch.setattr(
            "webapp.services.access.credentials.generate_password_hash",
            lambda text: generate_password_hash(text, quick),
        )
