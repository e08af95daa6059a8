"""Detection on one file, into a table or into its review."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ied_viewer.case import Case, open_case
from ied_viewer.detectors.request import Request
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.csv_export import write_csv
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.importing import read_marks, reading
from ied_viewer.files import atomic_write
from ied_viewer.progress import SILENT, Progress
from ied_viewer.review import Status

DIED = "The process that worked on it died, perhaps for lack of memory."
_HOLDS_A_LESSON = "A detection would replace what Learn found. To detect, open it and press Detect."
_RECEIPTS = ".finished"
_RECEIPT_FACT = "finished job"


@dataclass(frozen=True)
class Job:
    """Without `output` the marks go into the review. `resume` skips a file that is finished."""

    request: Request
    path: Path
    output: Path | None = None
    review: Path | None = None
    resume: bool = False
    force: bool = False


@dataclass(frozen=True)
class Outcome:
    """`state` is done, skipped or failed."""

    recording: str
    state: str
    marks: int = 0
    minutes: float = 0.0
    result: str = ""
    messages: tuple[str, ...] = ()

    @classmethod
    def failure(cls, job: Job, cause: str) -> "Outcome":
        return cls(str(job.path), "failed", messages=(cause,))


def run_job(job: Job, progress: Progress = SILENT) -> Outcome:
    with open_case(job.path, job.review, leave_foreign=job.output is not None) as case:
        inputs = _inputs(job, case) if job.resume else None
        if inputs and not job.force and (earlier := _receipt(job, case)).get("inputs") == inputs:
            outcome = Outcome(**earlier["outcome"])
            return replace(outcome, recording=str(job.path), state="skipped", messages=())
        recording = case.recording
        if job.output:
            check_destination(job.output, recording.files)
            if not job.force and _holds_decisions(job.output):
                raise IedViewerError(
                    f"{job.output} holds accepted or rejected marks, or notes, which detect "
                    "does not replace. Choose another name, or give --force."
                )
        marks, seizures = case.review.sorted_marks(), case.review.seizures
        found = job.request.run(recording, marks, progress, seizures=seizures)
        confident = job.request.confident(found.marks)
        if job.output:
            write_csv(confident, job.output, recording.start)
        elif found.replaces_candidates:
            case.review.add_detection(found.marks, job.request.describe())
            case.review.remember("threshold", job.request.threshold)
        else:
            case.review.add_empty_run(job.request.describe())
        outcome = Outcome(
            str(job.path),
            "done",
            len(confident),
            recording.recorded_seconds / 60,
            str(job.output or case.review.path),
            (*(() if job.output else case.messages), *recording.warnings, *found.messages),
        )
        if inputs:
            _store_receipt(job, case, {"inputs": _inputs(job, case), "outcome": asdict(outcome)})
    return outcome


def detect_if_new(job: Job, progress: Progress = SILENT) -> Outcome:
    """Into a review that someone may be working in. It only ever adds candidates.

    `messages` are the detector's warnings, or the reason for skipping.
    """
    with open_case(job.path, job.review) as case:
        review, found, searched = case.review, None, None
        while not review.store.runs():
            if review.store.lesson(review.reviewer, blind=False):
                return Outcome(str(job.path), "skipped", messages=(_HOLDS_A_LESSON,))
            if found and searched == case.recording.channels:
                review.add_detection(found.marks, job.request.describe())
                count = len(job.request.confident(found.marks))
                return Outcome(str(job.path), "done", count, messages=found.messages)
            searched = case.recording.channels
            found = job.request.run(case.recording, (), progress)
            progress(1.0)
            # The reader may have detected meanwhile, or corrected the channels.
            review.refresh()
            case.apply_choices()
    return Outcome(str(job.path), "skipped")


def attempt(job: Job, run: Callable[[Job], Outcome] = run_job) -> Outcome:
    """For a cohort, where one bad file must not stop the others."""
    try:
        return run(job)
    except IedViewerError as error:
        return Outcome.failure(job, str(error))
    except Exception as error:
        return Outcome.failure(job, f"Unexpected {type(error).__name__}: {error}")


def _holds_decisions(table: Path) -> bool:
    if not table.is_file():
        return False
    try:
        marks = read_marks(table, encoding="latin-1")
    except IedViewerError:  # a slip in one row must not cost the decisions in the others
        with reading(table):
            return bool(re.search(rb"(?i)accept|reject", table.read_bytes().replace(b"\0", b"")))
    return any(m.status is not Status.CANDIDATE or (m.note and not m.detector) for m in marks)


def _inputs(job: Job, case: Case) -> str:
    """Everything that the result depends on."""
    decided = [m for m in case.review.sorted_marks() if m.status is not Status.CANDIDATE]
    return json.dumps(
        [
            version("ied-viewer"),
            job.request.describe(),
            job.request.threshold,
            case.review.fingerprint,
            case.review.store.fact("channels"),
            [(channel.name, channel.type, channel.site) for channel in case.recording.channels],
            hash(tuple((m.onset, m.status is Status.ACCEPTED, m.score or 0) for m in decided)),
            0 if job.output else len(case.review.store.runs()),
            *case.review.seizures,
        ]
    )


def _receipt(job: Job, case: Case) -> dict[str, Any]:
    if job.output is None:
        return dict(case.review.store.fact(_RECEIPT_FACT, {}))
    with suppress(OSError, ValueError):
        if job.output.exists():
            return dict(json.loads(_receipt_path(job.output).read_bytes()))
    return {}


def _store_receipt(job: Job, case: Case, receipt: dict[str, Any]) -> None:
    if job.output is None:
        case.review.remember(_RECEIPT_FACT, receipt)
        return
    path = _receipt_path(job.output)
    path.parent.mkdir(exist_ok=True)
    with atomic_write(path) as temporary:
        temporary.write_text(json.dumps(receipt), "utf-8")


def _receipt_path(output: Path) -> Path:
    return output.parent / _RECEIPTS / f"{output.stem}.json"
