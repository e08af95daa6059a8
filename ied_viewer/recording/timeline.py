"""Spans from the times at which a file's parts began, and times with and without the gaps."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ied_viewer.recording.recording import Span

UNTIMED_PAUSE = (
    "The recording was paused, and the file does not say for how long. Its parts are joined, so "
    "clock times run early after a pause. Export it as EDF+D to keep them."
)
_BACKWARDS = (
    "Some parts are stamped earlier than the one before. They are shown in stored order, so "
    "clock times may be off after them."
)


def spans_of(
    parts: Iterable[tuple[int, float | None]], samples: int, rate: float, resolution: float
) -> tuple[tuple[Span, ...], list[str]]:
    """Spans and warnings, from each part's first sample and its time on any clock, if known.

    Stamps are good to `resolution` seconds. Each is compared with the one before, so that a
    drifting clock makes no gaps.
    """
    inside = sorted({first: time for first, time in parts if 0 <= first < samples}.items())
    timed = [(first, time) for first, time in inside if time is not None]
    warnings = [UNTIMED_PAUSE] if any(first and time is None for first, time in inside) else []
    firsts, delays, ignored = [0], [0.0], 0.0
    for (before, then), (first, now) in pairwise(timed):
        pause = now - then - (first - before) / rate
        if pause > resolution - 1e-6:
            # What the stamps had lost to rounding since the last gap is made good here.
            firsts.append(first)
            delays.append(delays[-1] + max(pause + ignored, resolution))
            ignored = 0.0
        elif pause > -resolution:
            ignored += pause
        elif _BACKWARDS not in warnings:
            warnings.append(_BACKWARDS)
    spans = tuple(
        Span(round(first / rate + delay, 9), round(last / rate + delay, 9), first / rate)
        for (first, last), delay in zip(pairwise([*firsts, samples]), delays, strict=True)
    )
    return spans, warnings


def time_at(spans: Sequence[Span], stored: float) -> float:
    """The time of the sample that has `stored` seconds of signal before it."""
    span = spans[max(bisect_right(spans, stored + 1e-9, key=lambda s: s.stored) - 1, 0)]
    return stored if span.start == span.stored else round(stored - span.stored + span.start, 9)


def stored_at(spans: Sequence[Span], time: float) -> float:
    """The seconds of signal before `time`."""
    index = max(bisect_right(spans, time + 1e-9, key=lambda span: span.start) - 1, 0)
    span = spans[index]
    inside = time if index == len(spans) - 1 else min(time, span.stop)
    return inside if span.start == span.stored else inside - span.start + span.stored


def stretch_at(spans: Sequence[Span], stored: float, length: float) -> tuple[float, float]:
    """The onset and duration of a stretch of signal. One that ends at a gap does not take it in."""
    onset = time_at(spans, stored)
    if length <= 2e-6 or len(spans) == 1:
        return onset, length
    return onset, round(time_at(spans, stored + length - 2e-6) + 2e-6 - onset, 9)
