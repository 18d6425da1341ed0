"""Rate limits. The counts are in the database, so they hold across workers, app servers and restarts."""

import ipaddress
import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from webapp.errors import TooFrequent
from webapp.phrases import plural
from webapp.services.access.credentials import digest, expiry
from webapp.store.database import writing
from webapp.store.locks import Lock
from webapp.store.models.accounts import AttemptRow
from webapp.store.models.base import now


@dataclass(frozen=True)
class Limit:
    """At most `most` tries at `what`, in a `period` that starts with the first."""

    what: str
    most: int
    period: timedelta = timedelta(minutes=15)

    @property
    def bucket(self) -> str:
        return digest(self.what)


def spend(*limits: Limit, refusal: str = "Too many attempts.") -> None:
    """Count one try against each limit, or refuse. Call it outside the transaction of the work, which may roll back."""
    # A flood is turned away by a read, without queueing behind other people's saves.
    _refuse_if_spent(limits, refusal)
    with writing(Lock.ATTEMPTS):
        _refuse_if_spent(limits, refusal)
        AttemptRow.delete().where(AttemptRow.expires_at <= now()).execute()
        for limit in limits:
            AttemptRow.insert(bucket=limit.bucket, tries=1, expires_at=expiry(limit.period)).on_conflict(
                conflict_target=[AttemptRow.bucket], update={AttemptRow.tries: AttemptRow.tries + 1}
            ).execute()


@writing(Lock.ATTEMPTS)
def refund(*limits: Limit) -> None:
    """Take back a try that turned out well."""
    buckets = [limit.bucket for limit in limits]
    AttemptRow.update(tries=AttemptRow.tries - 1).where(AttemptRow.bucket.in_(buckets)).execute()


@writing(Lock.ATTEMPTS)
def forget(limit: Limit) -> None:
    AttemptRow.delete_by_id(limit.bucket)


def network(address: str) -> str:
    """Who an address counts as: one IPv6 subscriber has a whole /64 to choose from."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))


def _refuse_if_spent(limits: tuple[Limit, ...], refusal: str) -> None:
    most = {limit.bucket: limit.most for limit in limits}
    rows = AttemptRow.select().where(AttemptRow.bucket.in_(list(most)), AttemptRow.expires_at > now())
    if ends := [row.expires_at for row in rows if row.tries >= most[row.bucket]]:
        minutes = math.ceil((datetime.fromisoformat(max(ends)) - datetime.now(UTC)) / timedelta(minutes=1))
        advice = plural(minutes, "Try again in {n} minute.", "Try again in {n} minutes.")
        raise TooFrequent(f"{refusal} {advice}")
