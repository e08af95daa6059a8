"""The marks that count as labels, and a bounded sample of them."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.detectors.base import MarkedRecording, TooFewMarks
from ied_viewer.review import Mark, Status

FEWEST_MARKS = 3


def marks_with(example: MarkedRecording, status: Status) -> list[Mark]:
    """Marks of one status that lie within the recording's spans, in time order."""
    marks = sorted((m for m in example.marks if m.status is status), key=lambda m: m.onset)
    spans = np.array([span[:2] for span in example.recording.spans])
    inside = within(onsets(marks), spans[:, 0], spans[:, 1])
    return [mark for mark, kept in zip(marks, inside, strict=True) if kept]


def onsets(marks: Sequence[Mark]) -> Floats:
    return np.array([mark.onset for mark in marks], float)


def within(times: Floats, starts: Floats, stops: Floats) -> Bools:
    """Whether each time lies in one of some intervals, which may overlap."""
    begun = np.searchsorted(np.sort(starts), times, side="right")
    inside: Bools = begun > np.searchsorted(np.sort(stops), times, side="right")
    return inside


def near(times: Floats, marks: Sequence[Mark], seconds: float) -> Bools:
    """Whether each time is within `seconds` of a mark, or of the run that it covers."""
    starts = onsets(marks)
    return within(times, starts - seconds, starts + [m.duration for m in marks] + seconds)


def require_marks(detector: str, count: int) -> None:
    if count < FEWEST_MARKS:
        raise TooFewMarks(
            f"{detector} learns from at least {FEWEST_MARKS} accepted marks and has {count}. "
            f"Accept {FEWEST_MARKS - count} more."
        )


def fair_shares(sizes: Sequence[int], total: int) -> list[int]:
    """Split `total` as evenly as the sizes allow. Whoever has any gets at least one."""
    shares = [0] * len(sizes)
    for served, index in enumerate(np.argsort(sizes, kind="stable")):
        shares[index] = min(sizes[index], max(total // (len(sizes) - served), 1))
        total -= shares[index]
    return shares


def sample_marks(groups: Sequence[Sequence[Mark]], total: int) -> list[list[Mark]]:
    """About `total` marks at most, spread over the groups and over each group's time."""
    shares = fair_shares([len(group) for group in groups], total)
    return [
        [group[index * len(group) // share] for index in range(share)]
        for group, share in zip(groups, shares, strict=True)
    ]
