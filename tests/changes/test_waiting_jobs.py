import time
from datetime import UTC, datetime, timedelta
from pkgutil import resolve_name

from webapp.services.background import jobs
from webapp.services.background.job_kinds import JOB_KINDS


def test_every_listed_kind_of_job_names_a_function():
    assert all(callable(resolve_name(kind.handler)) for kind in JOB_KINDS.values())


def test_a_job_waits_for_its_time_and_goes_on_from_its_cursor(admin, api, monkeypatch):
    start = datetime.now(UTC)
    monkeypatch.setattr(jobs, "_added_kinds", {})

    @jobs.handles("hourly")
    def count_to_two(run):
        with run.step():
            run.job.done += 1
        if run.job.done < 2:
            run.wait_until(start + timedelta(hours=2))

    job = jobs.enqueue(admin, "hourly", "Count", {}, not_before=start + timedelta(hours=1))

    def progress_after(minutes):
        monkeypatch.setattr(time, "time", lambda: start.timestamp() + 60 * minutes)
        jobs.run_pending()
        found = api.get(f"jobs/{job.id}")
        return found["state"], found["done"]

    assert list(map(progress_after, (59, 61, 119, 121))) == [
        ("queued", 0),
        ("queued", 1),
        ("queued", 1),
        ("succeeded", 2),
    ]
