"""The count by contact as a table."""

import csv
from collections.abc import Sequence
from pathlib import Path

from ied_viewer.analysis.contacts import Contact
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.importing import reading
from ied_viewer.exchange.plain_text import decimal, to_cell
from ied_viewer.files import atomic_write
from ied_viewer.recording import Recording

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_COLUMNS = ("name", "shaft", "number", "count", "per_minute", "amplitude", "leads", "marks")


def write_contacts(
    recording: Recording, contacts: Sequence[Contact], path: Path, counted: str = "accepted"
) -> None:
    """UTF-8, a row for each contact. `counted` says which marks the figures are of."""
    check_destination(path, recording.files)
    if (delimiter := _DELIMITERS.get(path.suffix.lower())) is None:
        raise IedViewerError(f"{path.name} is not the name of a table. End it with .csv or .tsv.")
    if not contacts:
        raise IedViewerError(
            f"{recording.name} has no intracranial channels. Set the channels' types first."
        )
    if path.exists() and not _is_ours(path, delimiter):
        raise IedViewerError(
            f"{path.name} holds something other than a count by contact. Choose another name."
        )
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(_COLUMNS)
        for c in contacts:
            size = "" if c.amplitude is None else decimal(c.amplitude, 1)
            figures = (c.number, c.count, decimal(c.per_minute, 4), size, c.leads)
            writer.writerow([to_cell(c.name), to_cell(c.shaft), *figures, counted])


def _is_ours(path: Path, delimiter: str) -> bool:
    """A list of marks and the contacts' positions have names much like this table's."""
    with reading(path), path.open("rb") as file:
        first = file.readline(200)
    return not first or first.strip() == delimiter.join(_COLUMNS).encode()
