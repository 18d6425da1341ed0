"""Keeps a test's outcome from depending on the machine's speed, the time of day, or the tests that ran before it."""

import time

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

from tests.servers import PATIENCE
from webapp.fields import guarded_schema
from webapp.services.background import jobs
from webapp.services.imports import running
from webapp.services.outgoing import deliveries

DAY, LONGEST_TEST = 86_400, 60

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")
# Hypothesis also draws the literals of whichever modules have been imported so far, and has no setting against it.
assert providers._get_local_constants
providers._get_local_constants = Constants


@pytest.fixture(autouse=True)
def steps_of_any_length(monkeypatch):
    """Work that sizes its steps by the clock takes the steps that it would on a fast machine."""
    for module, name in [
        (jobs, "STEP_SECONDS"),
        (running, "_STEP_SECONDS"),
        (running, "_OPERATOR_STEP_SECONDS"),
        (running, "_LONG_ROWS_STEP_SECONDS"),
        (deliveries, "_TURN_SECONDS"),
    ]:
        monkeypatch.setattr(module, name, DAY)
    monkeypatch.setattr(jobs, "QUICK_SECONDS", PATIENCE)
    # A collection of garbage counts as the check's own time, and takes far longer here than in a server.
    monkeypatch.setattr(guarded_schema, "CPU_SECONDS_PER_STEP", 4 * guarded_schema.CPU_SECONDS_PER_STEP)


@pytest.fixture(autouse=True)
def within_one_day():
    """In the last minute of a day in UTC a test waits for the next, so that “today” stays the same while it runs."""
    while (left := DAY - time.time() % DAY) < LONGEST_TEST:
        time.sleep(left)
