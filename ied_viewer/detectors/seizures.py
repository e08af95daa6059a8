"""Keeping seizures out of what a detector learns from. Their unmarked EEG is no background."""

from collections.abc import Sequence
from dataclasses import replace

from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import Span
from ied_viewer.review.matching import outside
from ied_viewer.review.span import Stretch

_SHORTEST_PIECE = 1.0


def without_seizures(marked: MarkedRecording, seizures: Sequence[Stretch]) -> MarkedRecording:
    """They become gaps, which nothing reads across. They are in order, and do not overlap."""
    if not seizures:
        return marked
    recording = marked.recording
    starts = [0.0, *(stop for _, stop in seizures)]
    stops = [*(start for start, _ in seizures), recording.duration]
    pieces = tuple(
        Span(first, last, span.stored + first - span.start)
        for span in recording.spans
        for start, stop in zip(starts, stops, strict=True)
        if (last := min(span.stop, stop)) - (first := max(span.start, start)) >= _SHORTEST_PIECE
    )
    if not pieces:
        raise IedViewerError(
            f"All of {recording.name} is marked as a seizure, so it has no interictal EEG to "
            "learn from. Shorten the span, or use other recordings."
        )
    marks = outside(marked.marks, [(start, stop - start) for start, stop in seizures])
    return replace(marked, recording=replace(recording, spans=pieces), marks=marks)
