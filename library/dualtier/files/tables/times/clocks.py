"""The days on which clocks change. China's do not, but traders study markets whose clocks do."""

from datetime import date, datetime, time
from functools import lru_cache
from zoneinfo import ZoneInfo

# One for each rule among the markets that publish prices.
_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)


def missing_hours(day: date) -> list[int]:
    """The hours that do not exist on this day, somewhere."""
    return [hour for hour, shift in _shifts(day) if shift > 0]


def repeated_hours(day: date) -> list[int]:
    """The hours that come twice on this day, somewhere."""
    return [hour for hour, shift in _shifts(day) if shift < 0]


@lru_cache(maxsize=1024)
def _shifts(day: date) -> list[tuple[int, float]]:
    # Only within a change does `fold` make a difference to a local time.
    times = [datetime.combine(day, time(hour), ZoneInfo(zone)) for zone in _ZONES for hour in (2, 1, 3)]
    return [(each.hour, each.timestamp() - each.replace(fold=1).timestamp()) for each in times]
