import io
from contextlib import contextmanager

import pytest

from webapp.services.actor import OPERATOR
from webapp.services.background import jobs
from webapp.services.imports import running

TEN = "Name,N\n" + "".join(f"Row {n},{n}\n" for n in range(10))
NAMES = [f"Row {n}" for n in range(10)]


class Killed(BaseException):
    pass


@pytest.fixture
def interrupt(admin, load, monkeypatch):
    """Run the command on ten rows, and raise an error in it once six are saved."""
    monkeypatch.setattr(running, "_STEP_ROWS", 3)
    monkeypatch.setattr(jobs, "LEASE_SECONDS", 0.05)
    step = jobs.Run.step

    def interrupt(error, *flags):
        @contextmanager
        def failing(run, space=None):
            if run.job.done == 6:
                raise error
            with step(run, space):
                yield

        with monkeypatch.context() as patch:
            patch.setattr(jobs.Run, "step", failing)
            try:
                return load(TEN, *flags)
            except Killed:
                return None

    return interrupt


def run_the_server():
    while any(job.state in jobs.UNFINISHED for job in jobs.list_jobs(OPERATOR)):
        jobs.run_pending()


@pytest.fixture
def names(stored):
    return lambda: [item["name"] for item in stored()]


@pytest.mark.parametrize("error", [Killed, KeyboardInterrupt, RuntimeError])
def test_the_command_goes_on_with_an_import_that_stopped(interrupt, load, names, error):
    interrupt(error, "--type", "N=number")
    assert len(names()) == 6
    result = load(TEN, "--type", "N=number")
    assert "“orders.csv” is unfinished, with 6 of 10 rows done" in result["said"]
    run_the_server()
    assert (result["exit"], result["counts"], names()) == (0, (10, 0, 0, 0), NAMES)


def test_an_import_that_the_server_finished_meanwhile_is_reported_once(interrupt, load, names):
    interrupt(Killed)
    run_the_server()
    assert "the server has since finished it" in load(TEN)["said"]
    assert names() == NAMES
    load(TEN)
    assert names() == NAMES * 2


def test_other_options_are_refused_unless_the_import_starts_anew(interrupt, load, names):
    interrupt(Killed)
    assert load(TEN, "--map", "N=")["errors"][0]["code"] == "interrupted"
    load(TEN, "--map", "N=", "--anew")
    run_the_server()
    assert names() == NAMES[:6] + NAMES


def test_an_import_that_was_undone_starts_again(interrupt, load, names, api):
    interrupt(KeyboardInterrupt)
    api.post(f"jobs/{jobs.list_jobs(OPERATOR)[0].id}/undo")
    run_the_server()
    assert (load(TEN)["warnings"], names()) == ([], NAMES)


def test_the_browser_offers_to_go_on(interrupt, visitor, names):
    interrupt(KeyboardInterrupt)
    page = visitor.get("/import?worktype=work_order")
    page = visitor.submit(page, "Continue", {"file": (io.BytesIO(TEN.encode()), "copy.csv")})
    page = visitor.submit(page, "Continue to the dry run")
    assert "6 of 10 rows done" in page.text
    for _ in range(2):
        visitor.submit(page, "Go on with the earlier import")
    assert names() == NAMES


def test_a_step_is_bounded_by_the_size_of_its_cells(admin, load, monkeypatch):
    sizes, write = [], running._write_rows
    monkeypatch.setattr(running, "_STEP_CHARACTERS", 25_000)
    monkeypatch.setattr(running, "_write_rows", lambda *given: (sizes.append(len(given[-1])), write(*given)))
    assert load("Name,Text\n" + f"Pump,{'x' * 10_000}\n" * 10)["created"] == 10
    assert sizes == [3, 3, 3, 1]
