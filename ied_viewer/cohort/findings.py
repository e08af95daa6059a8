"""A review's findings, as the command and the Python function both work them out."""

from ied_viewer.analysis.findings import Findings, work_out
from ied_viewer.analysis.findings.words import counted
from ied_viewer.case import Case
from ied_viewer.progress import SILENT, Progress
from ied_viewer.report import summarise_review


def findings_of(case: Case, progress: Progress = SILENT) -> tuple[Findings, list[str]]:
    """With what the user must be told."""
    accepted = case.marks(accepted_only=True)
    found = work_out(case.recording, accepted, progress, case.review.curation())
    remarks = list(case.messages)
    if case.review.has_unfinished_detection:
        remarks.append("Review incomplete: the detection did not reach the end of the recording.")
    if waiting := summarise_review(case.review, case.threshold).waiting:
        remarks.append(
            f"Review incomplete: {counted(waiting, 'candidate')} not yet reviewed, nor counted."
        )
    return found, remarks
