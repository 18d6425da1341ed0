import pytest

from tests.changes.conftest import desk, no_pauses  # noqa: F401
from tests.imports.conftest import load  # noqa: F401


@pytest.fixture
def bulk_form(visitor):
    return lambda *numbers: visitor.get("/worktypes/work_order/bulk/edit", query_string={"item": list(numbers)})
