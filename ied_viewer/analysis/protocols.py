"""The papers' protocols: marked discharges against as many unmarked segments, on unseen EEG."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.analysis.evaluation import DEFAULT_TOLERANCE, Comparison, compare_pooled
from ied_viewer.analysis.splits import Split, splits_for
from ied_viewer.detectors.base import DEFAULT_THRESHOLD, Detector, MarkedRecording, TooFewMarks
from ied_viewer.detectors.learning.step1_reading.marks import marks_with, near, onsets
from ied_viewer.detectors.registry import Needs, find_entry
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.review import Mark, Status

_SEGMENT_SECONDS = 0.48


@dataclass(frozen=True)
class Figures:
    """Each from 0 to 1. All but `auc` are at the threshold."""

    accuracy: float
    sensitivity: float
    specificity: float
    f1: float
    auc: float


@dataclass(frozen=True)
class SubjectResult:
    """Over all of one recording's test segments."""

    name: str
    discharges: int
    figures: Figures


@dataclass(frozen=True, kw_only=True)
class ProtocolResult:
    """`mean` and `standard_error` are over subjects; the error is None for a single one.

    `continuous` is given for halves: the scan of all second halves against their marks.
    `skipped` says which recordings were left out, and why.
    """

    protocol: str
    detector: str
    subjects: tuple[SubjectResult, ...]
    mean: Figures
    standard_error: Figures | None
    continuous: Comparison | None
    skipped: tuple[str, ...]


def run_protocol(
    protocol: str,
    detector: Detector[Any],
    recordings: Sequence[MarkedRecording],
    *,
    folds: int = 5,
    threshold: float = DEFAULT_THRESHOLD,
    tolerance: float = DEFAULT_TOLERANCE,
    progress: Progress = SILENT,
) -> ProtocolResult:
    """Each recording is a subject. Training is never given the test's signal or marks."""
    plans = splits_for(protocol, recordings, folds)
    subjects, skipped, scans = [], [], []
    minutes = 0.0
    for subject, (marked, splits) in enumerate(zip(recordings, plans, strict=True)):
        name = marked.recording.name
        step = progress.part(subject / len(plans), (subject + 1) / len(plans), name)
        try:
            tests = [
                _test(detector, split, protocol, step.part(n / len(splits), (n + 1) / len(splits)))
                for n, split in enumerate(splits)
            ]
        except TooFewMarks as error:
            skipped.append(f"{name}: {error}")
            continue
        labels = np.concatenate([test.labels for test in tests])
        if labels.all() or not labels.any():
            lacking = "unmarked EEG" if labels.any() else "accepted mark"
            skipped.append(f"{name}: there is no {lacking} to test on.")
            continue
        figures = segment_figures(labels, np.concatenate([t.scores for t in tests]), threshold)
        subjects.append(SubjectResult(name, int(labels.sum()), figures))
        if protocol == "halves":
            scans.append((tests[0].found, marks_with(splits[0].test, Status.ACCEPTED)))
            minutes += splits[0].test.recording.recorded_seconds / 60
    if not subjects:
        raise IedViewerError(f"No recording could be evaluated. {skipped[0]}")
    table = np.array([astuple(subject.figures) for subject in subjects])
    error_of_mean = table.std(axis=0, ddof=1) / len(table) ** 0.5 if len(table) > 1 else None
    continuous = None
    if scans:
        continuous = compare_pooled(
            scans, minutes=minutes, tolerance=tolerance, threshold=threshold
        )
    return ProtocolResult(
        protocol=protocol,
        detector=detector.name,
        subjects=tuple(subjects),
        mean=Figures(*table.mean(axis=0).tolist()),
        standard_error=None if error_of_mean is None else Figures(*error_of_mean.tolist()),
        continuous=continuous,
        skipped=tuple(skipped),
    )


def segment_figures(labels: Bools, scores: Floats, threshold: float) -> Figures:
    """`labels` are true for discharges. Both kinds must be present."""
    from sklearn.metrics import roc_auc_score

    called = scores >= threshold
    return Figures(
        accuracy=float(np.mean(called == labels)),
        sensitivity=float(called[labels].mean()),
        specificity=float(1 - called[~labels].mean()),
        f1=float(2 * called[labels].sum() / (called.sum() + labels.sum())),
        auc=float(roc_auc_score(labels, scores)),
    )


@dataclass(frozen=True)
class _Test:
    labels: Bools
    scores: Floats
    found: Sequence[Mark]


def _test(detector: Detector[Any], split: Split, protocol: str, progress: Progress) -> _Test:
    recording = split.test.recording
    marked = onsets(marks_with(split.test, Status.ACCEPTED))
    if not len(marked):
        return _Test(np.empty(0, bool), np.empty(0), ())
    times = np.concatenate([marked, unmarked_times(split.test, len(marked))])
    model = None
    if find_entry(detector.name).needs is not Needs.NOTHING:
        model = detector.train(split.training, progress.part(0, 0.7))
    score_times = getattr(detector, "score_times", None)
    found: list[Mark] = []
    if protocol == "halves" or not score_times:
        found = detector.detect(recording, model, progress.part(0.7, 0.9)).marks
    if score_times:
        scores = score_times(recording, model, times, progress.part(0.9, 1))
    else:
        scores = _strongest_nearby(found, times)
    return _Test(np.arange(len(times)) < len(marked), scores, found)


def unmarked_times(test: MarkedRecording, count: int) -> Floats:
    """Seeded times whose segments overlap neither each other nor a discharge's."""
    spans = test.recording.spans
    grid = np.concatenate(
        [np.arange(s.start + _SEGMENT_SECONDS / 2, s.stop, _SEGMENT_SECONDS) for s in spans]
    )
    free = grid[~near(grid, marks_with(test, Status.ACCEPTED), _SEGMENT_SECONDS)]
    return np.random.default_rng(0).permutation(free)[:count]


def _strongest_nearby(found: Sequence[Mark], times: Floats) -> Floats:
    """The score of a segment for a detector that only scans. `found` is in time order."""
    confidences = np.array([mark.confidence or 0.0 for mark in found])
    edges = np.searchsorted(onsets(found), [times - DEFAULT_TOLERANCE, times + DEFAULT_TOLERANCE])
    return np.array([confidences[first:last].max(initial=0) for first, last in edges.T])
