"""Fitting imported marks and spans to a recording: its time line and its channel names."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from ied_viewer.analysis.interictal import WHOLE
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.labels import exported_labels
from ied_viewer.exchange.event_labels import Tell
from ied_viewer.exchange.plain_text import decimal, straight_primes
from ied_viewer.recording.clock import format_duration, format_time
from ied_viewer.recording.limits import MAX_DAYS, MAX_SECONDS
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import MAX_MARKS, Mark
from ied_viewer.review.span import EPOCH_SECONDS, Kind, Span, covered_by

_ROUNDING = 1e-3


class Entries(NamedTuple):
    """What a file holds for a review."""

    marks: list[Mark]
    spans: list[Span]


def check_count(name: str, count: int) -> None:
    if count > MAX_MARKS:
        raise IedViewerError(
            f"{name} lists more than {MAX_MARKS:,} entries, which is the limit. Split it."
        )


def misfit(onset: float, duration: float, recording: Recording | None) -> str:
    """Why no mark can have this time, or nothing if one can."""
    if onset < -_ROUNDING:
        return f"{decimal(onset)} s is before the start of the recording"
    if not 0 <= duration <= MAX_SECONDS:
        return f"the duration, {duration:g} s, is not between 0 and {MAX_DAYS} days"
    if recording is None:
        return "" if onset <= MAX_SECONDS else f"{onset:g} s is past the limit of {MAX_DAYS} days"
    if not onset <= recording.duration + _ROUNDING:
        return f"{onset:.12g} s is past the end of {recording.name} ({recording.duration:g} s)"
    span = recording.span_at(onset)
    if max(span.start - onset, onset - span.stop) > _ROUNDING:
        return f"{decimal(onset)} s lies in a gap of {recording.name} (times must count the gaps)"
    return ""


def fitted_spans(
    found: Mapping[int, Span | None],
    recording: Recording | None,
    tell: Tell,
    refusal: Callable[[int, str], IedViewerError] | None,
) -> list[Span]:
    """In time order, and cut to the recording.

    A span that lies outside it is refused by its position, unless there is no `refusal`, or it is
    part of a hypnogram that does reach the recording: that often covers a longer night.
    """
    end = recording.duration if recording else MAX_SECONDS
    spans = {at: s for at, s in found.items() if s and (s.duration or s.kind is not Kind.STAGE)}
    inside, outside, cut = [], [], 0
    for at, span in spans.items():
        start, stop = max(span.onset, 0.0), min(span.stop, end)
        if stop > start or (not span.duration and stop >= start):
            inside.append(span.between(start, stop))
            cut += span.duration - (stop - start) > _ROUNDING
        else:
            outside.append(at)
    if outside and refusal and not any(span.kind is Kind.STAGE for span in inside):
        is_early = spans[min(outside)].onset < 0
        where = "before the recording" if is_early else f"past the recording's end at {end:g} s"
        raise refusal(min(outside), f"it lies {where}")
    counts = {"are left out": len(outside), "are cut to it": cut}
    if fates := [f"{fate} ({count:,})" for fate, count in counts.items() if count]:
        tell(f"Spans that reach outside the recording {' or '.join(fates)}.")
    if recording and (stages := [span for span in inside if span.kind is Kind.STAGE]):
        _tell_coverage(stages, recording, tell)
    return sorted(inside, key=lambda span: span.onset)


def _tell_coverage(stages: Iterable[Span], recording: Recording, tell: Tell) -> None:
    """Another unit or another start shows as a hypnogram that misses much of the recording."""
    edges = np.ravel(covered_by(stages))
    seconds = float(np.diff(WHOLE.until(recording, edges))[::2].sum())
    if seconds < recording.recorded_seconds - EPOCH_SECONDS:
        first, last = (format_time(recording.start, time) for time in edges[[0, -1]])
        tell(
            f"The sleep stages, from {first} to {last}, cover only {format_duration(seconds)} of "
            f"the {format_duration(recording.recorded_seconds)} recorded."
        )


def placed(marks: Iterable[Mark], recording: Recording | None) -> list[Mark]:
    """Sorted by onset, and with the recording's channel names where they match."""
    names = _name_finder(recording)

    def fit(mark: Mark) -> Mark:
        first, *others = names(mark.channel)
        involved = [name for listed in mark.channels for name in names(listed)]
        channels = tuple(dict.fromkeys(involved or ([first, *others] if others else [])))
        if mark.onset >= 0 and (first, channels) == (mark.channel, mark.channels):
            return mark
        return replace(mark, onset=max(mark.onset, 0.0), channel=first, channels=channels)

    return sorted(map(fit, marks), key=lambda mark: mark.onset)


def _name_finder(recording: Recording | None) -> Callable[[str], list[str]]:
    @cache
    def by_exported_label() -> dict[str, list[str]]:
        pairs = (
            zip(exported_labels(recording), recording.channels, strict=True) if recording else ()
        )
        return {label: [channel.name] for label, channel in pairs}

    @cache
    def names(text: str) -> list[str]:
        """One name, or several where the text lists channels of the recording."""
        if recording is None or not text:
            return [text]
        plain = straight_primes(text)
        for parts in ([text], [plain], re.split(r"[,;|/]", plain), plain.split()):
            found = [recording.find_channel(part.strip()) for part in parts]
            if found and all(found):
                return [channel.name for channel in found if channel]
        return by_exported_label().get(text, [text])

    return names
