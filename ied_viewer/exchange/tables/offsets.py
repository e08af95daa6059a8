"""Times with a UTC offset, placed on a recording whose clock names none."""

from collections.abc import Sequence
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo, available_timezones


def possible_starts(start: datetime, moments: Sequence[datetime]) -> list[datetime]:
    """The start, with each offset that the clock which showed `moments` may then have had.

    There are several only if clocks changed somewhere between the start and the first moment.
    """
    first, last = min(moments), max(moments)
    offsets = {first.utcoffset()}
    if first.utcoffset() == last.utcoffset() and abs(first.year - start.year) <= 1:
        offsets |= {
            start.replace(tzinfo=zone).utcoffset()
            for zone in map(ZoneInfo, available_timezones())
            if first.astimezone(zone).utcoffset() == first.utcoffset()
        }
    return sorted(start.replace(tzinfo=timezone(offset or timedelta())) for offset in offsets)
