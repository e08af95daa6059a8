"""Marks and spans as a BIDS `events.tsv` with its JSON sidecar."""

import json
from collections.abc import Iterable
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.csv_export import in_order, mark_cells
from ied_viewer.exchange.plain_text import escape, to_cell
from ied_viewer.exchange.span_text import SPAN_LABELS, span_cells
from ied_viewer.files import atomic_write
from ied_viewer.progress import Progress
from ied_viewer.review.mark import SCORE_MEANINGS, Mark, Status
from ied_viewer.review.span import Span

_TRIAL_TYPES = {
    Status.ACCEPTED: "ied",
    Status.CANDIDATE: "ied_candidate",
    Status.REJECTED: "ied_rejected",
}
_STATUS_MEANINGS = {
    Status.ACCEPTED: "An interictal epileptiform discharge, accepted in review",
    Status.CANDIDATE: "A possible discharge that nobody has reviewed",
    Status.REJECTED: "Reviewed, and found not to be a discharge",
}
_SIDECAR = {
    "onset": {
        "Description": "A mark's peak or a span's start, from the first sample, with gaps counted",
        "Units": "s",
    },
    "duration": {"Description": "0 for one discharge, or for an instant", "Units": "s"},
    "trial_type": {
        "Description": "The kind of event",
        "Levels": {name: _STATUS_MEANINGS[status] for status, name in _TRIAL_TYPES.items()}
        | {
            name: f"No discharge: {kind} {text}".strip()
            for name, (kind, text) in SPAN_LABELS.items()
        },
    },
    "channel": {"Description": "The channel on which the discharge is largest"},
    "involved_channels": {"Description": "All the channels that show it", "Delimiter": ","},
    "status": {"Description": "Where the mark stands in the review", "Levels": _STATUS_MEANINGS},
    "score": {"Description": "1 to 4 reject a mark and 5 to 9 accept it", "Levels": SCORE_MEANINGS},
    "confidence": {"Description": "The detector's confidence, from 0 to 1"},
    "detector": {"Description": "The detector that proposed the mark"},
    "reviewer": {"Description": "Who decided on the mark, or set the span"},
    "note": {"Description": "Free text, with backslash escapes for control characters and quotes"},
}
BIDS_COLUMNS = tuple(_SIDECAR)


def sidecar_of(path: Path) -> Path:
    return path.with_suffix(".json")


def write_bids_events(entries: Iterable[Mark | Span], path: Path, progress: Progress) -> None:
    """Each takes exactly one line, since many BIDS readers know no quoting."""
    sidecar = sidecar_of(path)
    if _is_another_table(path):
        raise IedViewerError(
            f"{path.name} holds a table that IED Viewer did not export, such as a dataset's own "
            "events. Choose another name or folder."
        )
    if sidecar.exists() and not _is_our_sidecar(sidecar):
        raise IedViewerError(
            f"The sidecar would replace {sidecar.name}, which describes something else. "
            "Choose another name or folder."
        )
    with atomic_write(sidecar) as description, atomic_write(path) as events:
        description.write_bytes(json.dumps(_SIDECAR, indent=2).encode() + b"\n")
        with events.open("w", encoding="utf-8", newline="") as stream:
            stream.write("\t".join(BIDS_COLUMNS) + "\n")
            for cells in map(_cells, in_order(entries, progress)):
                row = (to_cell(cells.get(name, "")) or "n/a" for name in BIDS_COLUMNS)
                stream.write("\t".join(row) + "\n")


def _cells(entry: Mark | Span) -> dict[str, str]:
    if isinstance(entry, Span):
        return {name: escape(text, '"') for name, text in span_cells(entry, "trial_type").items()}
    return {name: escape(text, '"') for name, text in mark_cells(entry).items()} | {
        "trial_type": _TRIAL_TYPES[entry.status],
        "involved_channels": ",".join(escape(name, '",') for name in entry.channels),
    }


def _is_another_table(path: Path) -> bool:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as stream:
            titles = tuple(stream.readline(10_000).rstrip("\n").split("\t"))
    except OSError:
        return path.is_file()
    return len(titles) > 1 and titles != BIDS_COLUMNS


def _is_our_sidecar(sidecar: Path) -> bool:
    try:
        described = json.loads(sidecar.read_bytes())
    except (OSError, ValueError):
        return False
    return isinstance(described, dict) and tuple(described) == BIDS_COLUMNS
