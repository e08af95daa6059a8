"""Comparing marks with a reference."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.errors import IedViewerError
from ied_viewer.review import Mark, Status

DEFAULT_TOLERANCE = 0.15
_SLACK = 1e-9


class Outcome(NamedTuple):
    """A mark's confidence, and whether it found a reference mark."""

    confidence: float
    is_true: bool


@dataclass(frozen=True, kw_only=True)
class Point:
    """The marks at or above `threshold`. A figure is None where it would divide by zero,
    and `false_per_minute` is None if the length of the EEG is unknown."""

    threshold: float
    true: int
    false: int
    missed: int
    sensitivity: float | None
    precision: float | None
    f1: float | None
    false_per_minute: float | None


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`summary` is at the chosen threshold. `curve` has every threshold, the highest first."""

    references: int
    minutes: float | None
    tolerance: float
    summary: Point
    curve: tuple[Point, ...]

    def sensitivity_at(self, false_per_minute: float) -> float | None:
        """The best sensitivity with at most that many false marks a minute."""
        if self.minutes is None or not self.references:
            return None
        allowed = false_per_minute * self.minutes + _SLACK
        return max((p.true for p in self.curve if p.false <= allowed), default=0) / self.references


def compare_marks(
    marks: Sequence[Mark],
    reference: Sequence[Mark],
    *,
    minutes: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    threshold: float = DEFAULT_THRESHOLD,
) -> Comparison:
    """Rejected marks count on neither side. A mark without a confidence has 1."""
    return compare_pooled(
        [(marks, reference)], minutes=minutes, tolerance=tolerance, threshold=threshold
    )


def compare_pooled(
    pairs: Sequence[tuple[Sequence[Mark], Sequence[Mark]]],
    *,
    minutes: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    threshold: float = DEFAULT_THRESHOLD,
) -> Comparison:
    """The (marks, reference) of several recordings under one threshold. `minutes` is their sum."""
    if not 0 <= tolerance < math.inf:
        raise IedViewerError(f"The tolerance cannot be {tolerance:g}. Give seconds, 0 or more.")
    if minutes is not None and not 0 < minutes < math.inf:
        raise IedViewerError(f"The EEG cannot last {minutes:g} minutes. Give a positive number.")
    if not 0 <= threshold <= 1:
        raise IedViewerError(f"The threshold cannot be {threshold:g}. Give 0 to 1.")
    outcomes: list[Outcome] = []
    references = 0
    for marks, reference in pairs:
        times = sorted(mark.onset for mark in reference if mark.status is not Status.REJECTED)
        outcomes += _judge(marks, times, tolerance)
        references += len(times)
    curve = []
    true = false = 0
    summary = _point(threshold, 0, 0, references, minutes)
    for confidence, tied in groupby(sorted(outcomes, reverse=True), lambda o: o.confidence):
        for outcome in tied:
            true += outcome.is_true
            false += not outcome.is_true
        curve.append(_point(confidence, true, false, references, minutes))
        if confidence >= threshold:
            summary = _point(threshold, true, false, references, minutes)
    return Comparison(
        references=references,
        minutes=minutes,
        tolerance=tolerance,
        summary=summary,
        curve=tuple(curve),
    )


def _judge(marks: Sequence[Mark], times: list[float], tolerance: float) -> list[Outcome]:
    """The most confident mark chooses first, so one matching serves every threshold."""
    ranked = [
        (1.0 if mark.confidence is None else mark.confidence, mark.onset)
        for mark in marks
        if mark.status is not Status.REJECTED
    ]
    taken: set[int] = set()
    outcomes = []
    reach = tolerance + _SLACK
    for confidence, onset in sorted(ranked, reverse=True):
        nearby = range(bisect_left(times, onset - reach), bisect_right(times, onset + reach))
        free = [(abs(times[index] - onset), index) for index in nearby if index not in taken]
        if free:
            taken.add(min(free)[1])
        outcomes.append(Outcome(confidence, bool(free)))
    return outcomes


def _point(
    threshold: float, true: int, false: int, references: int, minutes: float | None
) -> Point:
    return Point(
        threshold=threshold,
        true=true,
        false=false,
        missed=references - true,
        sensitivity=_ratio(true, references),
        precision=_ratio(true, true + false),
        f1=_ratio(2 * true, true + false + references),
        false_per_minute=_ratio(false, minutes),
    )


def _ratio(part: float, whole: float | None) -> float | None:
    return part / whole if whole else None
