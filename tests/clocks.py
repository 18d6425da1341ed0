"""Moves Fieldkeep's clock for the length of one test."""

from datetime import UTC, datetime, timedelta

from webapp import clock


class MovableClock:
    def __init__(self, monkeypatch):
        self._monkeypatch = monkeypatch
        # It never starts in the past, where what has been saved so far would lie ahead of it.
        self.set((datetime.now(UTC) + timedelta(days=1)).replace(hour=12, minute=0, second=0))

    def now(self):
        return clock.now()

    def set(self, moment):
        """Takes a datetime, or ISO 8601 text with an offset."""
        moment = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
        self._monkeypatch.setattr(clock, "ahead", moment - datetime.now(UTC))

    def stop(self):
        """For good: it can no longer be set or advanced."""
        moment = clock.now()
        self._monkeypatch.setattr(clock, "now", lambda: moment)

    def advance(self, **units):
        self._monkeypatch.setattr(clock, "ahead", clock.ahead + timedelta(**units))
