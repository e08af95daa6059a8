"""A time as a reader types it."""

import re

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.clock import format_time, seconds_of_day
from ied_viewer.recording.recording import Recording

EXAMPLES = "21:04, 21:04:11, 9:04 pm, day 2 03:00, or 1234 s from the start"
_DAY = 86_400
_CLOCK = re.compile(
    r"(?:day ?(?P<day>\d{1,3})[ ,]+)?(?P<hours>\d{1,3})"
    r"(?:[:h](?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)? ?(?:(?P<half>[ap])\.?m\.?)?"
)
_ELAPSED = re.compile(r"(\d+(?:\.\d+)?) ?(s|min|h)")
_UNITS = {"s": 1, "min": 60, "h": 3600}


def typed_time(text: str, recording: Recording, near: float) -> float:
    """Seconds from the first sample. Of several days, it is the one nearest `near`."""
    words = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(text.lower().split()))
    if re.fullmatch(r"\d\d?(\.\d\d){1,2}", words):  # as much of Europe writes it
        words = words.replace(".", ":")
    if found := _ELAPSED.fullmatch(words):
        options, slack = [float(found[1]) * _UNITS[found[2]]], 0
    elif (found := _CLOCK.fullmatch(words)) and (found["minutes"] or found["half"]):
        options, slack = _clock_times(found, recording), 1 if found["seconds"] else 60
    else:
        options, slack = [], 0
    if not options:
        raise IedViewerError(f"{text.strip()!r} is not a time. Type one such as {EXAMPLES}.")
    # The minute in which the recording starts counts as inside it.
    if inside := [t for t in options if t == 0 or -slack < t <= recording.duration]:
        return max(min(inside, key=lambda time: abs(time - near)), 0.0)
    first, last = (format_time(recording.start, time) for time in (0, recording.duration))
    raise IedViewerError(f"{text.strip()} is outside this recording: {first} to {last}.")


def _clock_times(found: re.Match[str], recording: Recording) -> list[float]:
    hours, half = int(found["hours"]), found["half"]
    if (half and not 1 <= hours <= 12) or (recording.start and hours > 24):
        return []
    if half:
        hours = hours % 12 + 12 * (half == "p")
    time = 3600 * hours + 60 * int(found["minutes"] or 0) + float(found["seconds"] or 0)
    time -= seconds_of_day(recording.start)
    if found["day"]:
        return [time + _DAY * (int(found["day"]) - 1)]
    days = int(recording.duration // _DAY) + 2 if recording.start else 1
    return [time + _DAY * day for day in range(days)]
