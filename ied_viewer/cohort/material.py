"""A recording with the marks to train or test on."""

from collections.abc import Callable
from pathlib import Path

from ied_viewer.case import Case, open_case
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.seizures import without_seizures
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.importing import reading
from ied_viewer.recording.clock import format_duration
from ied_viewer.review import Mark, Status
from ied_viewer.review.matching import outside

# White space and byte-order marks.
_BLANK, _BLANK_BYTES = b" \t\r\n\0\xef\xbb\xbf\xff\xfe", 100


def marked_recording(
    path: Path,
    marks_path: Path | None = None,
    *,
    review: Path | None = None,
    required: bool = False,
    complete: bool = False,
    tell: Callable[[str], None] = lambda _: None,
) -> MarkedRecording:
    """Marks come from `marks_path`, else the review's decisions, else `<stem>.csv` beside it.

    A recording with neither decisions nor a list has not been read, so it is never `complete`.
    One with both takes both if it is, or the list's discharges would count as background.
    """
    with open_case(path, review, leave_foreign=True, read_only=True) as case:
        marks = [m for m in case.review.sorted_marks() if m.status is not Status.CANDIDATE]
        beside = path.with_suffix(".csv")
        listed = bool(marks_path or ((complete or not marks) and beside.exists()))
        if marks_path:
            marks = _read_list(case, marks_path, tell)
        elif listed:
            decided = [(mark.onset, mark.duration) for mark in marks]
            marks += outside(_read_list(case, beside, tell), decided)
        elif required and not marks:
            raise IedViewerError(
                f"{path.name} has no decisions in a review, and no {beside.name} beside it. "
                "Review it first, or give --marks."
            )
    return outside_seizures(case, marks, complete and (listed or bool(marks)), tell)


def outside_seizures(
    case: Case, marks: list[Mark], complete: bool, tell: Callable[[str], None]
) -> MarkedRecording:
    whole = case.recording
    marked = without_seizures(MarkedRecording(whole, marks, complete), case.review.seizures)
    if seconds := whole.recorded_seconds - marked.recording.recorded_seconds:
        tell(
            f"{whole.name}: the review's seizures are left out ({format_duration(seconds)}, "
            f"with {len(marks) - len(marked.marks):,} of the {len(marks):,} marks)."
        )
    return marked


def _read_list(case: Case, path: Path, tell: Callable[[str], None]) -> list[Mark]:
    """A blank file lists no marks."""
    with reading(path):
        if path.stat().st_size < _BLANK_BYTES and not path.read_bytes().strip(_BLANK):
            return []
    return case.read_marks(path, tell=lambda remark: tell(f"{path.name}: {remark}"))
