"""The one clock behind stored times, formulas, reminders and schedules. Tests move it with the `clock` fixture."""

from datetime import UTC, datetime, timedelta

ahead = timedelta()
"""How far this clock is from the system's. Only tests change it."""


def now() -> datetime:
    return datetime.now(UTC) + ahead


def stored(moment: datetime) -> str:
    """Times are stored as ISO 8601 text in UTC, which sorts and reads alike on both databases."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds")[:-6] + "Z"
