"""The report's sections in order, and the file they go into."""

from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.files import atomic_write
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.report.summary import ReviewSummary


def write_report(
    recording: Recording, summary: ReviewSummary, path: Path, progress: Progress = SILENT
) -> None:
    """Safe on a worker thread. A cancel or a failure leaves whatever was at `path`."""
    check_destination(path, recording.files)
    if path.suffix.lower() != ".pdf":
        raise IedViewerError(f"{path.name} is not the name of a PDF. End the name in .pdf.")
    progress(0.0, "Preparing the report")
    # The window imports this package on its own thread, which Matplotlib would hold up.
    from ied_viewer.analysis.findings import work_out
    from ied_viewer.report import averages, contacts, examples, overview, trend
    from ied_viewer.report.document import Document

    with atomic_write(path) as temporary:
        findings = work_out(recording, summary.accepted, progress.part(0.02, 0.75))
        found = findings.foci
        document = Document(recording.name)
        progress(0.75, "Drawing")
        overview.add_overview(document, recording, summary, found)
        trend.add_trend(document, recording, found, incomplete=summary.waiting > 0)
        averages.add_averages(document, found, progress.part(0.77, 0.8, "Drawing"))
        contacts.add_contacts(document, recording, findings.contacts, summary.anatomy)
        overview.add_notes(document, recording, summary.accepted)
        examples.add_examples(document, recording, found, progress.part(0.8, 0.88, "Drawing"))
        document.save(temporary, progress.part(0.88, 1.0, "Writing the pages"))
        progress(1.0)
