"""Reading a review from Python, and what it adds up to. No file is created or changed."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ied_viewer.api.arguments import (
    Marks,
    PathLike,
    Signal,
    as_marks,
    as_recording,
    as_review,
    file_of,
    is_path,
)
from ied_viewer.api.telling import as_printed, warn, warn_about, warn_of_candidates
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import Recording
from ied_viewer.review import Mark, Status

if TYPE_CHECKING:
    from ied_viewer.case import Case


@dataclass(frozen=True)
class ReviewSpan:
    """`kind` is seizure, artefact, sleep stage, activation or comment."""

    onset: float
    duration: float
    kind: str
    text: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ReviewContents:
    """A copy of a review. Marks and spans are in time order.

    `recording` has the review's channel corrections. `marks` are those that the window lists,
    and `decisions` are each reviewer's own accepted and rejected marks.
    """

    recording: Recording
    marks: list[Mark]
    decisions: dict[str, list[Mark]]
    spans: list[ReviewSpan]

    def __repr__(self) -> str:
        accepted = sum(mark.status is Status.ACCEPTED for mark in self.marks)
        return f"<Review of {self.recording.name} | {len(self.marks)} marks, {accepted} accepted>"


def read_review(
    recording: PathLike | Recording, *, review: PathLike | None = None
) -> ReviewContents:
    """The review beside a recording, or the one named by `review`."""
    with _opened(recording, review) as case:
        if not case.review.store.on_disk:
            raise IedViewerError(
                f"{case.recording.name} has no review. Make one in the window, or give review=."
            )
        warn_about(case.recording, case.messages)
        decisions = {
            name: sorted(marks.values(), key=lambda mark: mark.onset)
            for name, marks in case.review.decisions_by_reviewer().items()
        }
        spans = sorted(case.review.curation().spans, key=lambda span: span.onset)
        return ReviewContents(
            recording=case.recording,
            marks=case.marks(),
            decisions=decisions,
            spans=[ReviewSpan(s.onset, s.duration, s.kind.value, s.text) for s in spans],
        )


def findings(
    path_or_raw: Signal, marks: "Marks | None" = None, *, review: PathLike | None = None
) -> dict[str, Any]:
    """What the accepted marks add up to, as `ied-viewer findings --json` prints it.

    They are those of the recording's review, or else `marks`, and then no review is read.
    """
    from ied_viewer.analysis.findings import work_out
    from ied_viewer.analysis.findings.as_json import as_json
    from ied_viewer.cohort.findings import findings_of
    from ied_viewer.cohort.sources import fitted, read_list

    if marks is None:
        with _opened(path_or_raw, review) as case:
            found, remarks = findings_of(case)
            if not case.review.store.on_disk:
                remarks.append("There is no review, so no mark is counted. Give marks or review.")
        warn_about(case.recording, remarks)
    elif review is None:
        recording = as_recording(path_or_raw)
        given = fitted(read_list(as_marks(marks, path_or_raw), recording, warn), recording)
        warn_about(recording, recording.warnings)
        warn_of_candidates(given, "counted")
        found = work_out(recording, [mark for mark in given if mark.status is Status.ACCEPTED])
    else:
        raise IedViewerError("The findings are of marks or of a review. Leave one out.")
    return as_printed(as_json(found))


def _opened(signal: Any, review: PathLike | None) -> "Case":
    from ied_viewer.case import open_case
    from ied_viewer.review.database import REVIEW_SUFFIX

    path = Path(signal) if is_path(signal) else file_of(as_recording(signal))
    if path is None:  # it may have been cropped, and MNE closes gaps
        raise IedViewerError(
            "A Raw has no review, since its times need not be its file's. "
            "Give the file's path; findings also takes marks."
        )
    if path.suffix == REVIEW_SUFFIX:
        raise IedViewerError(f"{path.name} is a review. Give its recording, with review= if moved.")
    return open_case(path, as_review(review), read_only=True)
