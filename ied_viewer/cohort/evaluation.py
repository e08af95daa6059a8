"""Evaluating, as the command and the Python function both do it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ied_viewer.analysis.evaluation import Comparison, compare_marks
from ied_viewer.cohort.sources import MarkList, Source, read_list
from ied_viewer.detectors.base import Detector
from ied_viewer.exchange.event_labels import Tell, names_another_event
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.opening import RECORDING_SUFFIXES, open_recording
from ied_viewer.review import Mark

if TYPE_CHECKING:
    from ied_viewer.analysis.protocols import ProtocolResult


def compare_lists(
    marks: MarkList,
    reference: MarkList,
    recording: Recording | None,
    *,
    minutes: float | None,
    tolerance: float,
    threshold: float,
    tell: Tell,
) -> Comparison:
    """Without `recording` or `minutes`, the EDF of the reference's name gives the length."""
    if isinstance(reference, Path) and not (recording or minutes):
        beside = reference.with_suffix(".edf")
        if beside not in (marks, reference) and beside.exists():
            recording = open_recording(beside)
    if recording and minutes is None:
        minutes = recording.recorded_seconds / 60

    def discharges(given: MarkList, *, is_reference: bool) -> list[Mark]:
        listed = read_list(given, recording, tell)
        if not listed and isinstance(given, Path) and given.suffix.lower() in RECORDING_SUFFIXES:
            tell(f"{given.name} holds no marks. To measure a detector on it, run detect first.")
        kept = [mark for mark in listed if not names_another_event(mark, strict=is_reference)]
        if left_out := len(listed) - len(kept):
            where = f"{given.name}: " if isinstance(given, Path) else ""
            tell(f"{where}Not counted, as candidates whose label names no discharge: {left_out:,}.")
        return kept

    return compare_marks(
        discharges(marks, is_reference=False),
        discharges(reference, is_reference=True),
        minutes=minutes,
        tolerance=tolerance,
        threshold=threshold,
    )


def try_protocol(
    protocol: str,
    detector: Detector[Any],
    sources: Sequence[Source],
    *,
    folds: int,
    threshold: float,
    tolerance: float,
    tell: Tell,
    progress: Progress = SILENT,
) -> "ProtocolResult":
    from ied_viewer.analysis.protocols import run_protocol

    # A file without marks is skipped, with the reason; a Raw without is a slip.
    subjects = [source.read(tell, required=source.recording is not None) for source in sources]
    result = run_protocol(
        protocol,
        detector,
        subjects,
        folds=folds,
        threshold=threshold,
        tolerance=tolerance,
        progress=progress,
    )
    for reason in result.skipped:
        tell(reason)
    return result
