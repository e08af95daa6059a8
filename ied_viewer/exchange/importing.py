"""Reading marks and spans from a file, whatever its format."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.marks import read_edf_entries
from ied_viewer.exchange.event_labels import Tell
from ied_viewer.exchange.placement import Entries, placed
from ied_viewer.exchange.tables.marks import read_table_entries
from ied_viewer.files import cannot_read
from ied_viewer.recording.edf_header import FIXED_BYTES, looks_like_edf
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import Mark

TIME_UNITS = ("seconds", "milliseconds", "samples")
IMPORT_SUFFIXES = (".csv", ".tsv", ".txt", ".csv_bi", ".xlsx", ".edf", ".bdf")


def read_marks(
    path: str | os.PathLike[str],
    recording: Recording | None = None,
    *,
    time_unit: str | None = None,
    encoding: str | None = None,
    tell: Tell = lambda _: None,
) -> list[Mark]:
    """For scoring and training, where a listed seizure or artefact is a mark not accepted."""
    return read_entries(
        path, recording, time_unit=time_unit, encoding=encoding, tell=tell, by_label=False
    ).marks


def read_entries(
    path: str | os.PathLike[str],
    recording: Recording | None = None,
    *,
    time_unit: str | None = None,
    encoding: str | None = None,
    tell: Tell = lambda _: None,
    by_label: bool = True,
) -> Entries:
    """All the marks and spans of a table or an EDF+ file, sorted by onset; or an error, and none.

    With `recording`, times are checked against it, channels take its names, and clock times and
    sample numbers can be read. `time_unit` is one of `TIME_UNITS`. `tell` hears what became of
    the entries that were not accepted. `by_label` lets another program's labels name spans.
    """
    file = Path(path)
    if time_unit not in (None, *TIME_UNITS):
        raise IedViewerError(f"There is no time unit {time_unit}. Use {', '.join(TIME_UNITS)}.")
    with reading(file):
        with file.open("rb") as stream:
            is_edf = looks_like_edf(stream.read(FIXED_BYTES))
        if is_edf:
            marks, spans = read_edf_entries(
                file,
                recording,
                tell,
                encoding=encoding,
                align=time_unit != "seconds",
                by_label=by_label,
            )
        else:
            marks, spans = read_table_entries(
                file, recording, tell, time_unit=time_unit, encoding=encoding, by_label=by_label
            )
    return Entries(placed(marks, recording), spans)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a failure to read `path` into a message."""
    try:
        yield
    except OSError as error:
        raise IedViewerError(cannot_read(path, error)) from error
