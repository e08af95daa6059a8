"""Counts, rates, times and scales as the report gives them."""

import math
from collections.abc import Sequence

from ied_viewer.analysis.findings.words import counted as counted
from ied_viewer.analysis.findings.words import figure as figure
from ied_viewer.recording import Recording
from ied_viewer.recording.clock import format_time, seconds_of_day


def share(part: int, whole: int) -> str:
    """Never rounded to all or none unless it is so."""
    if 0 < part < whole and not 0.01 <= part / whole <= 0.99:
        return "<1%" if part < whole / 2 else ">99%"
    return f"{part / whole:.0%}"


def listed(items: Sequence[str], most: int, separator: str = ", ") -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return separator.join(items[:most]) + more


def day_of(recording: Recording, seconds: float) -> int | None:
    """Counted from 1, where clock time alone would be ambiguous."""
    offset = seconds_of_day(recording.start)
    if recording.start is None or offset + recording.duration <= 86_400:
        return None
    return int((offset + seconds) // 86_400) + 1


def moment(recording: Recording, seconds: float, decimals: int = 0) -> str:
    time, day = format_time(recording.start, seconds, decimals), day_of(recording, seconds)
    return f"{time} day {day}" if day else time


def time_basis(recording: Recording) -> str:
    return "clock time" if recording.start else "time from the start of the recording"


def round_up(value: float, steps: Sequence[float] = (1, 2, 5)) -> float:
    """The least of `steps` times a power of ten that is no less than a positive `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return next((step * power for step in steps if step * power >= value), 10 * power)
