"""The work that a server does apart from answering requests."""

import logging
import threading
import time
from collections.abc import Callable

from webapp.services import events
from webapp.services.automations import queue as automations
from webapp.services.automations import runs as automation_runs
from webapp.services.background import jobs
from webapp.services.inbox import mailing, reading, reminders, triggers
from webapp.services.mail import sending as mail
from webapp.services.mail.queue import has_mail
from webapp.services.outgoing import deliveries, queueing
from webapp.services.work import files, recalculation, senders
from webapp.store.database import db, drop_if_lost, free_cache
from webapp.store.outages import outage_behind

POLL_SECONDS = 0.2
RETRY_SECONDS = 2
TIDY_SECONDS = 15 * 60
PRUNE_SECONDS = 60
CATCH_UP_POLLS = 5
INBOX_POLLS = 5
REMINDER_POLLS = 10
NOTE_SECONDS = 3
FREEING_SECONDS = 2
JOBS_AT_ONCE = 2
"""So that a small job need not wait for a long import."""
SENDERS = 3
"""How many webhooks are served at once."""

EVENT_READERS = (queueing.READER, automations.READER, triggers.READER)
"""An event is kept until each of these has passed it."""

_logger = logging.getLogger(__name__)


def start(stopping: threading.Event, poll_seconds: float = POLL_SECONDS) -> list[threading.Thread]:
    """Nobody need wait for the threads: work that is cut short is rolled back, and taken up at the next start."""
    chores = [
        *[(jobs.run_pending, poll_seconds)] * JOBS_AT_ONCE,
        *[(deliveries.send_due, poll_seconds * SENDERS)] * SENDERS,
        (deliveries.forget_old, TIDY_SECONDS),
        *([(mail.send_due, poll_seconds * 5), (mail.forget_old, TIDY_SECONDS)] if has_mail() else []),
        (automations.work, poll_seconds),
        (automation_runs.forget_old, TIDY_SECONDS),
        (tell_people, poll_seconds * INBOX_POLLS),
        (reminders.remind, poll_seconds * REMINDER_POLLS),
        (reading.prune, TIDY_SECONDS),
        (prune_events, PRUNE_SECONDS),
        (recalculation.catch_up_everywhere, poll_seconds * CATCH_UP_POLLS),
        (senders.forget_old, TIDY_SECONDS),
        (files.sweep, TIDY_SECONDS),
    ]
    threads = [threading.Thread(target=_repeat, args=(*each, stopping), daemon=True) for each in chores]
    for thread in threads:
        thread.start()
    return threads


def start_in_worker() -> None:
    """A process that answers requests has notes in its own memory, which no other process can write down."""
    threading.Thread(target=_repeat, args=(senders.write_down, NOTE_SECONDS, threading.Event()), daemon=True).start()


def tell_people() -> None:
    events.read_new(triggers.READER)
    mailing.queue_letters()


def prune_events() -> None:
    for reader in EVENT_READERS:
        events.read_new(reader, to_the_end=True)
    events.prune(EVENT_READERS)


def _repeat(chore: Callable[[], object], pause: float, stopping: threading.Event) -> None:
    next_freeing = 0.0
    while not stopping.wait(pause):
        try:
            drop_if_lost()
            chore()
            if time.monotonic() > next_freeing:
                free_cache()
                next_freeing = time.monotonic() + FREEING_SECONDS
        except Exception as raised:
            outage = outage_behind(raised)
            _logger.error("Background work is waiting. %s", outage or raised, exc_info=not outage)
            stopping.wait(RETRY_SECONDS)
    db.close()
