"""A recording with the marks to train or test on."""

from collections.abc import Sequence
from pathlib import Path

from ied_viewer.case import open_case
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.errors import IedViewerError
from ied_viewer.review import Status


def marked_recording(
    path: Path,
    marks_path: Path | None = None,
    *,
    review: Path | None = None,
    channels: Sequence[str] = (),
    until: float | None = None,
    required: bool = False,
    complete: bool = False,
) -> MarkedRecording:
    """Marks come from `marks_path`, else the review's decisions, else `<stem>.csv` beside it.

    A recording with neither decisions nor a list has not been read, so it is never `complete`.
    """
    with open_case(path, review, leave_foreign=True) as case:
        marks = [m for m in case.review.sorted_marks() if m.status is not Status.CANDIDATE]
        beside = path.with_suffix(".csv")
        listed = bool(marks_path or (not marks and beside.exists()))
        if listed:
            source = marks_path or beside
            blank = complete and source.is_file() and not source.stat().st_size
            marks = [] if blank else case.read_marks(source)
        elif required and not marks:
            raise IedViewerError(
                f"{path.name} has no decisions in a review, and no {beside.name} beside it. "
                "Review it first, or give --marks."
            )
    recording = case.recording.select(channels) if channels else case.recording
    complete = complete and (listed or bool(marks))
    if until is not None:
        recording, marks = recording.crop(stop=until), [m for m in marks if m.onset < until]
    return MarkedRecording(recording, marks, complete)
