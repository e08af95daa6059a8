"""The report's sections in order, and the file they go into."""

from pathlib import Path
from typing import TYPE_CHECKING

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.files import atomic_write
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.report.contents import Contents
from ied_viewer.report.summary import ReviewSummary

if TYPE_CHECKING:
    from ied_viewer.report.document import Document


def write_report(
    recording: Recording,
    summary: ReviewSummary,
    path: Path,
    progress: Progress = SILENT,
    *,
    anonymous: bool = False,
) -> None:
    """Safe on a worker thread. A cancel or a failure leaves whatever was at `path`."""
    _check(path, recording)
    progress(0.0, "Preparing the report")
    with atomic_write(path) as temporary:
        contents = Contents.of(recording, summary, progress.part(0.02, 0.75))
        _save(contents.anonymous() if anonymous else contents, temporary, progress.part(0.75, 1))


def write_contents(contents: Contents, path: Path, progress: Progress = SILENT) -> None:
    """The same, for findings that are already worked out."""
    _check(path, contents.recording)
    with atomic_write(path) as temporary:
        _save(contents, temporary, progress)


def draw(contents: Contents, progress: Progress) -> "Document":
    # The window imports this package on its own thread, which Matplotlib would hold up.
    from ied_viewer.report import appendix, averages, contacts, examples, overview, trend
    from ied_viewer.report.document import Document

    recording, summary, findings = contents.recording, contents.summary, contents.findings
    name = recording.name if contents.patient is not None else "Without identity"
    document = Document(name, contents.patient.in_words() if contents.patient else "")
    progress(0.0, "Drawing")
    overview.add_overview(document, contents)
    trend.add_trend(document, findings, incomplete=bool(contents.caution))
    averages.add_averages(document, findings.foci, progress.part(0.2, 0.4, "Drawing"))
    contacts.add_contacts(document, recording, findings.contacts, summary.anatomy)
    overview.add_spans(document, recording, summary.curation.spans)
    overview.add_notes(document, recording, summary.accepted)
    step, chosen = progress.part(0.4, 1, "Drawing"), summary.statement.examples
    examples.add_examples(document, recording, findings.foci, step, chosen)
    appendix.add_appendix(document, contents)
    return document


def _check(path: Path, recording: Recording) -> None:
    check_destination(path, recording.files)
    if path.suffix.lower() != ".pdf":
        raise IedViewerError(f"{path.name} is not the name of a PDF. End the name in .pdf.")


def _save(contents: Contents, path: Path, progress: Progress) -> None:
    draw(contents, progress.part(0, 0.5)).save(path, progress.part(0.5, 1, "Writing the pages"))
    progress(1.0)
