"""Recordings to train or test on, as files or in memory, and where their marks come from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ied_viewer.case import open_case
from ied_viewer.cohort.inputs import find_recordings, is_cohort
from ied_viewer.cohort.material import marked_recording, outside_seizures
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.event_labels import Tell
from ied_viewer.exchange.importing import read_marks
from ied_viewer.exchange.placement import misfit, placed
from ied_viewer.recording import Recording
from ied_viewer.review import Mark

MarkList = list[Mark] | Path


@dataclass(frozen=True)
class Source:
    """Given the `recording` itself, `path` only names it, and it has no review.

    One that was found `in_folder` may well have no marks.
    """

    path: Path
    marks: MarkList | None = None
    recording: Recording | None = None
    review: Path | None = None
    in_folder: bool = False

    def read(self, tell: Tell, *, required: bool, complete: bool = False) -> MarkedRecording:
        recording = self.recording
        if recording is None:
            if not isinstance(self.marks, list):
                return marked_recording(
                    self.path,
                    self.marks,
                    review=self.review,
                    required=required and not self.in_folder,
                    complete=complete,
                    tell=tell,
                )
            with open_case(self.path, self.review, leave_foreign=True, read_only=True) as case:
                return outside_seizures(case, fitted(self.marks, case.recording), complete, tell)
        if self.marks is None and required:
            raise IedViewerError(
                "A Raw has no review to take marks from. Give them, such as raw.annotations."
            )
        marks = fitted(read_list(self.marks or [], recording, tell), recording)
        return MarkedRecording(recording, marks, complete)


def sources_in(
    given: Sequence[Path], lists: Sequence[MarkList] = (), review: Path | None = None
) -> list[Source]:
    """The recordings of files and folders. `lists` has one entry for each, or none."""
    paths, in_folder = find_recordings(given), any(map(is_cohort, given))
    if (lists and len(lists) != len(paths)) or (review and len(paths) > 1):
        raise IedViewerError(
            f"{len(paths)} recordings cannot share one set of marks. Give --marks once for each."
        )
    marks = dict(zip(paths, lists, strict=False))
    return [Source(path, marks.get(path), None, review, in_folder) for path in paths]


def read_list(marks: MarkList, recording: Recording | None, tell: Tell) -> list[Mark]:
    if isinstance(marks, list):
        return marks
    return read_marks(marks, recording, tell=lambda remark: tell(f"{marks.name}: {remark}"))


def fitted(marks: Sequence[Mark], recording: Recording | None) -> list[Mark]:
    """A caller's marks, held to the recording as a file's are."""
    for mark in marks:
        if cause := misfit(mark.onset, mark.duration, recording):
            raise IedViewerError(f"A mark does not fit: {cause}. Give seconds from the start.")
    return placed(marks, recording)


def narrowed(
    marked: MarkedRecording, channels: Sequence[str], until: float | None
) -> MarkedRecording:
    """With only these channels, if any are named, and with nothing after `until`."""
    recording = marked.recording.select(channels) if channels else marked.recording
    if until is None:
        return replace(marked, recording=recording)
    marks = [mark for mark in marked.marks if mark.onset < until]
    return replace(marked, recording=recording.crop(stop=until), marks=marks)
