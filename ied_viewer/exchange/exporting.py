"""Writing marks to a file, in the format that its name asks for."""

import os
from collections.abc import Iterable
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anonymity import without_identity
from ied_viewer.exchange.bids_export import sidecar_of, write_bids_events
from ied_viewer.exchange.csv_export import write_csv
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.edf.export import export_edf, header_if_readable
from ied_viewer.exchange.epochs_export import write_epochs
from ied_viewer.exchange.patient import patient_of
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.text import decode_text
from ied_viewer.review.curation import Curation
from ied_viewer.review.mark import Mark

EXPORT_SUFFIXES = (".csv", ".tsv", ".edf", ".bdf", "-epo.fif", "_epo.fif")


def export_marks(
    recording: Recording,
    marks: Iterable[Mark],
    path: str | os.PathLike[str],
    *,
    annotations_only: bool = False,
    anonymous: bool = False,
    measured_by: Curation | None = None,
    progress: Progress = SILENT,
) -> list[str]:
    """Write the whole file or nothing. `path` ends in one of `EXPORT_SUFFIXES`.

    `annotations_only` leaves the signals out of EDF+ and BDF+. `anonymous` leaves out the
    patient's details, the date, and every word of free text that could be a name. Gives messages
    about what the format could not hold. With a curation to be `measured_by`, a CSV gains each
    mark's focus and measures.
    """
    file, chosen = Path(path), list(marks)
    suffix = file.suffix.lower()
    protected = [*recording.files, *filter(None, [recording.path])]
    check_destination(file, protected)
    if not (suffix and file.name.lower().endswith(EXPORT_SUFFIXES)):
        raise IedViewerError(
            f"The name {file.name} gives no export format. "
            "End it with .csv, .tsv, .edf, .bdf or -epo.fif."
        )
    measures = None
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
        recording, chosen = without_identity(recording, chosen, patient, study)
    progress = progress.part(0, 1, "Exporting")
    if suffix == ".csv":
        by_mark = None if measures is None else dict(zip(chosen, measures, strict=True))
        write_csv(chosen, file, recording.start, measures=by_mark, progress=progress)
    elif suffix == ".tsv":
        check_destination(sidecar_of(file), protected)
        write_bids_events(chosen, file, progress)
    elif suffix != ".fif":
        return export_edf(
            recording,
            chosen,
            file,
            annotations_only=annotations_only,
            anonymous=anonymous,
            progress=progress,
        )
    elif annotations_only:
        raise IedViewerError("Epochs always hold signal. For annotations only, export to .edf.")
    else:
        write_epochs(recording, chosen, file, progress)
    return []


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
