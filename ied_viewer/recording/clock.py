"""Times as people read them."""

from datetime import date, datetime, timedelta

WITHHELD_DATE = date(1985, 1, 1)  # what EDF+ stores when the date is not given
_ROUND_SECONDS = (1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 43_200)


def format_time(start: datetime | None, seconds: float, decimals: int = 0) -> str:
    """Clock time where the start is known, else the time since the first sample."""
    if start is None:
        whole, fraction = divmod(round(seconds * 10**decimals), 10**decimals)
        text = f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"
    else:
        moment = start + timedelta(seconds=seconds + 0.5 / 10**decimals)
        text, fraction = f"{moment:%H:%M:%S}", moment.microsecond // 10 ** (6 - decimals)
    return f"{text}.{fraction:0{decimals}}" if decimals else text


def format_start(start: datetime | None) -> str:
    if start is None:
        return "unknown"
    if start.date() == WITHHELD_DATE:
        return f"{start:%H:%M:%S}, date unknown"
    return f"{start:%Y-%m-%d %H:%M:%S}"


def seconds_of_day(start: datetime | None) -> float:
    """What to add to a time so that round numbers fall on round clock times."""
    if start is None:
        return 0.0
    return start.hour * 3600 + start.minute * 60 + start.second + start.microsecond / 1e6


def format_duration(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.3g} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest} s" if rest else f"{minutes} min"
    return f"{minutes // 60} h {minutes % 60:02} min"


def round_times(
    start: datetime | None, duration: float, at_most: float, since: float = 0.0
) -> list[float]:
    """Times for an axis that begins `since` seconds in, on round clock times."""
    step = next((step for step in _ROUND_SECONDS if duration / step <= at_most), 86_400)
    first = -(seconds_of_day(start) + since) % step
    return [since + first + step * count for count in range(int((duration - first) // step) + 1)]
