"""The menu of time zones."""

from wtforms import SelectChoice

from webapp.pages.submitting import choices
from webapp.services.access import users

_REGIONS = ("Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")


def time_zone_choices(present: str) -> list[SelectChoice]:
    """The zones that are named after places, and the present one, whatever it is."""
    zones = {"UTC", present, *(zone for zone in users.time_zones() if zone.startswith(_REGIONS))}
    return choices({zone: zone_title(zone) for zone in sorted(zones)})


def zone_title(zone: str) -> str:
    return zone.replace("_", " ").replace("/", " / ")
