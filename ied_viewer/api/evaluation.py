"""Evaluation from Python."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from ied_viewer.analysis.evaluation import DEFAULT_TOLERANCE
from ied_viewer.api.arguments import (
    Marks,
    Settings,
    Signal,
    as_marks,
    as_number,
    as_recording,
    check_method,
    is_mne,
)
from ied_viewer.api.telling import as_printed, warn
from ied_viewer.api.training import as_sources
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import Recording
from ied_viewer.review import Mark, Status


def evaluate(
    marks_or_recordings: "Marks | Signal | Iterable[Signal]",
    /,
    reference: "Marks | Sequence[Marks | None] | None" = None,
    *,
    recording: "Signal | None" = None,
    minutes: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    threshold: float = DEFAULT_THRESHOLD,
    protocol: str | None = None,
    detector: str | None = None,
    preset: str = "default",
    settings: Settings | None = None,
    folds: int = 5,
) -> dict[str, Any]:
    """What `ied-viewer evaluate --json` prints.

    `evaluate(marks, reference)` compares two sets of marks; `recording` or `minutes` gives the
    rates a minute. `evaluate(recordings, protocol=..., detector=...)` trains and tests by a
    paper's protocol, and takes recordings and their `reference` as `train` takes marks.
    """
    from ied_viewer.cohort.evaluation import compare_lists, try_protocol
    from ied_viewer.cohort.sources import fitted

    tolerance, threshold = as_number(tolerance, "tolerance"), as_number(threshold, "threshold")
    if protocol and detector:
        check_method(detector, settings)
        result = try_protocol(
            protocol,
            create_detector(detector, preset, settings),
            as_sources(marks_or_recordings, reference),
            folds=int(as_number(folds, "folds")),
            threshold=threshold,
            tolerance=tolerance,
            tell=warn,
        )
        return as_printed(asdict(result))
    is_signal = isinstance(marks_or_recordings, Recording) or is_mne(
        marks_or_recordings, "io.BaseRaw"
    )
    if protocol or detector or reference is None or is_signal:
        raise IedViewerError(
            "Give marks and a reference, or recordings with a protocol and a detector."
        )
    opened = None if recording is None else as_recording(recording)
    found, truth = (
        fitted(marks, opened) if isinstance(marks, list) else marks
        for marks in (as_marks(marks_or_recordings, recording), as_marks(reference, recording))
    )
    if isinstance(truth, list):
        _warn_of_unreviewed(truth)
    comparison = compare_lists(
        found,
        truth,
        opened,
        minutes=None if minutes is None else as_number(minutes, "minutes"),
        tolerance=tolerance,
        threshold=threshold,
        tell=warn,
    )
    return as_printed(asdict(comparison))


def _warn_of_unreviewed(reference: Sequence[Mark]) -> None:
    """Not of a list of bare times, whose marks are candidates only by default."""
    waiting = [mark for mark in reference if mark.status is Status.CANDIDATE]
    if 0 < len(waiting) < len(reference) or any(mark.confidence is not None for mark in waiting):
        warn(f"{len(waiting):,} candidates in the reference count as discharges, as if accepted.")
