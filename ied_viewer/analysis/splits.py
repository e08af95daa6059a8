"""Dividing marked recordings into what trains and what tests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.learning.step1_reading.marks import marks_with
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import Recording, Span
from ied_viewer.review import Status

PROTOCOLS = ("k-fold", "leave-one-out", "halves")


@dataclass(frozen=True)
class Split:
    """The two sides share no signal and no mark."""

    training: Sequence[MarkedRecording]
    test: MarkedRecording


def splits_for(
    protocol: str, recordings: Sequence[MarkedRecording], folds: int = 5
) -> list[list[Split]]:
    """For each recording, the splits that test it."""
    if protocol not in PROTOCOLS:
        raise IedViewerError(f"There is no protocol {protocol!r}. Give {', '.join(PROTOCOLS)}.")
    needed = 2 if protocol == "leave-one-out" else 1
    if len(recordings) < needed:
        raise IedViewerError(
            f"{protocol} needs at least {needed} marked recording{'s' * (needed > 1)} "
            f"and has {len(recordings)}. Put each one's marks in a CSV of the same name."
        )
    if protocol == "leave-one-out":
        return [
            [Split([*recordings[:index], *recordings[index + 1 :]], test)]
            for index, test in enumerate(recordings)
        ]
    if protocol == "halves":
        return [[_hold_out(r, _middle(r.recording), r.recording.duration)] for r in recordings]
    if folds < 2:
        raise IedViewerError(f"Cannot cross-validate with {folds} folds. Give 2 or more.")
    return [_in_folds(marked, folds) for marked in recordings]


def _middle(recording: Recording) -> float:
    """The time with half of the recorded signal before it."""
    left = recording.recorded_seconds / 2
    for span in recording.spans:
        if left < span.stop - span.start:
            break
        left -= span.stop - span.start
    return span.start + left


def _in_folds(marked: MarkedRecording, folds: int) -> list[Split]:
    """Consecutive stretches with equally many discharges, cut midway between two of them."""
    times = sorted({mark.onset for mark in marks_with(marked, Status.ACCEPTED)})
    firsts = sorted({fold * len(times) // folds for fold in range(folds)} - {0})
    cuts = [(times[first - 1] + times[first]) / 2 for first in firsts]
    edges = [marked.recording.spans[0].start, *cuts, marked.recording.duration]
    return [_hold_out(marked, start, stop) for start, stop in pairwise(edges)]


def _hold_out(marked: MarkedRecording, start: float, stop: float) -> Split:
    """The test stretch becomes a gap in the training recording, which nothing reads across."""
    recording = marked.recording
    rest: tuple[Span, ...] = ()
    if start > recording.spans[0].start:
        rest += recording.crop(stop=start).spans
    if stop < recording.duration:
        rest += recording.crop(start=stop).spans
    inside = [mark for mark in marked.marks if start <= mark.onset < stop]
    outside = [mark for mark in marked.marks if not start <= mark.onset < stop]
    training = [MarkedRecording(replace(recording, spans=rest), outside)] if rest else []
    return Split(training, MarkedRecording(recording.crop(start, stop), inside))
