import pytest

from tests.octane.defects import FIELDS, Octane


@pytest.fixture
def defect(make_worktype):
    return make_worktype(*FIELDS, name="Defect")


@pytest.fixture
def octane(api, defect):
    return Octane(api)
