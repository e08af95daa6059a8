"""The worklist's studies and files as rows of text."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ied_viewer.cohort.job import Outcome
from ied_viewer.cohort.worklist.entry import Entry, Tally
from ied_viewer.cohort.worklist.listing import Worklist
from ied_viewer.cohort.worklist.studies import Study
from ied_viewer.recording.clock import format_duration, format_start

COLUMNS = ("Recording", "Patient", "Start", "Length", "Marks", "Reviewed", "Accepted", "State")


class Row(NamedTuple):
    """`path` is what opens. `key` stays the same while the list changes.

    A single cell spans the row. `share` is how much is reviewed, if there are marks.
    """

    key: tuple[Path, bool]
    path: Path
    cells: tuple[str, ...]
    share: float | None = None
    is_faint: bool = False
    children: tuple["Row", ...] = ()

    @property
    def is_study(self) -> bool:
        return self.key[1]


class Rows:
    """Names and messages may give a patient away."""

    def __init__(
        self, worklist: Worklist, outcomes: Mapping[Path, Outcome], *, hide_patient: bool
    ) -> None:
        self._worklist, self._outcomes, self._hide = worklist, outcomes, hide_patient
        self._numbers = {entry.path: n for n, entry in enumerate(worklist.recordings, start=1)}

    def of_study(self, study: Study) -> Row:
        copies = tuple(self._of_copy(*pair) for pair in study.copies.items())
        parts = tuple(map(self._of_entry, study.parts))
        if len(parts) == 1:
            return parts[0]._replace(children=copies)
        tallies = [self._worklist.tally_of(part) for part in study.parts]
        total = None if None in tallies else Tally.total(filter(None, tallies))
        first, state = study.parts[0], ""
        if total:
            missing = sum(
                not (tally.detected or tally.unfinished) for tally in filter(None, tallies)
            )
            state = f"Detector not run on {missing} of them" if missing else _state(total)
        if study.is_by_time_alone:
            state = _sentences(state, "Joined by their times alone: no patient is identified.")
        unfinished = (
            part
            for part, tally in zip(study.parts, tallies, strict=True)
            if not (tally and tally.detected and tally.reviewed == tally.marks)
        )
        header = self._header(first, study.recorded_seconds)
        cells = (f"Study of {len(parts)} files", *header, *_counts(total), state)
        path = next(unfinished, first).path
        return Row((first.path, True), path, cells, _share(total), children=parts + copies)

    def _of_entry(self, entry: Entry) -> Row:
        key, name = (entry.path, False), self._name(entry)
        if entry.problem:
            text = "A file cannot be read" if self._hide else f"{name}  –  {entry.problem}"
            return Row(key, entry.path, (text,), is_faint=True)
        tally = self._worklist.tally_of(entry)
        remarks, outcome = entry.remarks, self._outcomes.get(entry.path)
        # A failure is over once the reader has detected in the file.
        if tally and outcome and (outcome.state == "done" or not tally.detected):
            remarks = outcome.messages + remarks
        remark = "" if self._hide else " ".join(remarks)
        state = _sentences(_state(tally) if tally else "Reading…", remark)
        cells = (name, *self._header(entry, entry.recorded_seconds), *_counts(tally), state)
        return Row(key, entry.path, cells, _share(tally))

    def _of_copy(self, copy: Entry, original: Entry) -> Row:
        row = self._of_entry(copy)
        state = f"The same EEG as {self._name(original)}, so not counted"
        return row._replace(cells=(*row.cells[:-1], state), share=None, is_faint=True)

    def _name(self, entry: Entry) -> str:
        if self._hide:
            return f"Recording {n}" if (n := self._numbers.get(entry.path)) else "A copy"
        return str(entry.path.relative_to(self._worklist.folder))

    def _header(self, entry: Entry, seconds: float) -> tuple[str, str, str]:
        if not entry.layout:
            return "", "", ""
        patient = "" if self._hide else entry.patient.in_words() or "Not named"
        return patient, format_start(entry.start), format_duration(seconds)


def _counts(tally: Tally | None) -> tuple[str, str, str]:
    """No zero where nothing has looked: it would read as a clean EEG."""
    if tally is None or not (tally.marks or tally.detected):
        return "", "", ""
    reviewed = f"{tally.reviewed:,} of {tally.marks:,}" if tally.marks else ""
    return f"{tally.marks:,}", reviewed, f"{tally.accepted:,}" if tally.reviewed else ""


def _sentences(state: str, remark: str) -> str:
    return ". ".join(filter(None, (state, remark)))


def _share(tally: Tally | None) -> float | None:
    return tally.reviewed / tally.marks if tally and tally.marks else None


def _state(tally: Tally) -> str:
    if tally.unfinished:
        return "Detection unfinished"
    if not tally.detected:
        return "Detector not run"
    if not tally.marks:
        return "No marks at this confidence"
    left = tally.marks - tally.reviewed
    return f"{left:,} to review" if left else "Every mark is reviewed"
