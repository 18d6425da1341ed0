import threading
import time
from datetime import UTC, datetime, timedelta
from pkgutil import resolve_name

from tests.servers import PATIENCE
from webapp.services.background import jobs
from webapp.services.background.job_kinds import JOB_KINDS
from webapp.store.database import db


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


def test_a_page_has_the_result_of_a_quick_job_that_the_server_took_first(admin, monkeypatch):
    taken, asked, run_pending = threading.Event(), threading.Event(), jobs.run_pending
    monkeypatch.setattr(jobs, "_added_kinds", {})
    monkeypatch.setattr(jobs, "run_pending", lambda job: (run_pending(job), asked.set()))

    @jobs.handles("small")
    def work(run):
        taken.set()
        asked.wait(PATIENCE)
        with run.step():
            run.job.done = 1

    job = jobs.enqueue(admin, "small", "Count", {}, total=1)
    (server := threading.Thread(target=lambda: (run_pending(), db.close()))).start()
    taken.wait(PATIENCE)
    shown = jobs.get_job(admin, jobs.run_if_quick(job).id)
    server.join()
    assert (shown.state, shown.done) == ("succeeded", 1)
