"""Writing marks and spans to a file, in the format that its name asks for."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anonymity import spans_without_identity, without_identity
from ied_viewer.exchange.bids_export import sidecar_of, write_bids_events
from ied_viewer.exchange.csv_export import write_csv, write_spans_csv
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.edf.export import export_edf, header_if_readable
from ied_viewer.exchange.epochs_export import write_epochs
from ied_viewer.exchange.patient import patient_of
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.text import decode_text
from ied_viewer.review.curation import Curation
from ied_viewer.review.mark import Mark
from ied_viewer.review.span import Kind, Span

EXPORT_SUFFIXES = (".csv", ".tsv", ".edf", ".bdf", "-epo.fif", "_epo.fif")
_WITHOUT_SPANS = (".csv", ".fif")


def export_marks(
    recording: Recording,
    marks: Iterable[Mark] | None,
    path: str | os.PathLike[str],
    *,
    spans: Sequence[Span] = (),
    annotations_only: bool = False,
    anonymous: bool = False,
    measured_by: Curation | None = None,
    progress: Progress = SILENT,
) -> list[str]:
    """Write the whole file or nothing. `path` ends in one of `EXPORT_SUFFIXES`.

    `annotations_only` leaves the signals out of EDF+ and BDF+. `anonymous` leaves out the
    patient's details, the date, and every word of free text that could be a name. Gives messages
    about what the format could not hold. With a curation to be `measured_by`, a CSV gains each
    mark's focus and measures. A CSV holds the `spans` only if `marks` is None, so that a row of a
    table of marks is always a discharge.
    """
    file, chosen = Path(path), list(marks or ())
    suffix = file.suffix.lower()
    protected = [*recording.files, *filter(None, [recording.path])]
    check_destination(file, protected)
    if not (suffix and file.name.lower().endswith(EXPORT_SUFFIXES)):
        raise IedViewerError(
            f"The name {file.name} gives no export format. "
            "End it with .csv, .tsv, .edf, .bdf or -epo.fif."
        )
    if marks is None and (suffix == ".fif" or measured_by is not None):
        raise IedViewerError("Spans have no epochs or measures. Export them as .csv, .tsv or .edf.")
    losses, measures = [], None
    if spans and marks is not None and suffix in _WITHOUT_SPANS:
        losses.append("The spans are not in it. Export them as a table of their own (--spans).")
        spans = ()
    if measured_by is not None:
        if suffix != ".csv":
            raise IedViewerError("Only a CSV holds the measures. End the name with .csv.")
        measures = _measures(recording, chosen, measured_by, anonymous, progress.part(0, 0.95))
        progress = progress.part(0.95, 1)
    if anonymous:
        header = header_if_readable(recording)
        patient, study = (
            decode_text(header.fixed[at : at + 80]) if header else "" for at in (8, 88)
        )
        patient = patient or patient_of(recording).name
        kept = spans_without_identity(recording, spans, patient, study)
        if comments := len(spans) - len(kept):
            losses.append(f"Comments are left out of an anonymous export: {comments:,}.")
        spans = kept
        recording, chosen = without_identity(recording, chosen, patient, study)
    progress = progress.part(0, 1, "Exporting")
    if suffix == ".csv" and marks is None:
        write_spans_csv(spans, file, recording.start)
    elif suffix == ".csv":
        by_mark = None if measures is None else dict(zip(chosen, measures, strict=True))
        write_csv(chosen, file, recording.start, measures=by_mark, progress=progress)
    elif suffix == ".tsv":
        check_destination(sidecar_of(file), protected)
        write_bids_events([*chosen, *spans], file, progress)
    elif suffix != ".fif":
        losses += export_edf(
            recording,
            chosen,
            spans,
            file,
            annotations_only=annotations_only,
            anonymous=anonymous,
            progress=progress,
        )
    elif annotations_only:
        raise IedViewerError("Epochs always hold signal. For annotations only, export to .edf.")
    else:
        write_epochs(recording, chosen, file, progress)
    return losses


def exported_in_words(
    marks: Sequence[Mark] | None, spans: Sequence[Span], path: Path, *, anonymous: bool
) -> str:
    counts = [] if marks is None else [f"{len(marks):,} marks"]
    if marks is None or (spans and path.suffix.lower() not in _WITHOUT_SPANS):
        count = sum(not (anonymous and span.kind is Kind.COMMENT) for span in spans)
        counts.append(f"{count:,} span{'s' * (count != 1)}")
    return f"Exported {' and '.join(counts)} to {path}"


def _measures(
    recording: Recording, marks: list[Mark], curation: Curation, anonymous: bool, progress: Progress
) -> list[dict[str, str]]:
    from ied_viewer.analysis.findings.measures import measure_marks

    found = measure_marks(recording, marks, curation.unnamed() if anonymous else curation, progress)
    return [found[mark] for mark in marks]


def copy_suffix(recording: Recording) -> str:
    """The suffix to offer for a copy with the signals: `.bdf` for 24-bit files, else `.edf`."""
    header = header_if_readable(recording)
    return ".bdf" if header and header.is_bdf else ".edf"
