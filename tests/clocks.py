"""Moves Fieldkeep's clock for the length of one test."""

from datetime import UTC, datetime, timedelta

from webapp import clock


class MovableClock:
    def __init__(self, monkeypatch):
        self._monkeypatch = monkeypatch

    def now(self):
        return clock.now()

    def set(self, moment):
        """Takes a datetime, or ISO 8601 text with an offset."""
        moment = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
        self._monkeypatch.setattr(clock, "ahead", moment - datetime.now(UTC))

    def advance(self, **units):
        self._monkeypatch.setattr(clock, "ahead", clock.ahead + timedelta(**units))
