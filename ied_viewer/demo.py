"""Simulated recordings on disk: the demo, and telling them from real ones."""

import csv
from datetime import datetime
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.csv_export import CSV_COLUMNS
from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.files import user_folder
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.edf_header import read_header
from ied_viewer.recording.edf_notes import read_notes


def demo_recording(progress: Progress = SILENT) -> Path:
    """Written once and kept, so that its review is there the next time."""
    path = user_folder() / "demo" / "Simulated demo.edf"
    if not path.exists():
        from ied_viewer.simulate import simulate, write_edf

        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise IedViewerError(
                f"Cannot make {path.parent}: {error.strerror}. Set IED_VIEWER_HOME to a folder "
                "that you can write to."
            ) from error
        write_edf(simulate("scalp", 10.0, 1), path, progress)
    return path


def is_simulated(path: Path) -> bool:
    """Whether the simulator wrote this file, so that it may write it again."""
    try:
        with path.open("rb") as file:
            return file.read(88)[8:].strip() == b"X X X Simulated"
    except OSError:
        return False


def check_replaceable(path: Path) -> None:
    """Raise unless the EDF and the list of its name are absent, or as the simulator left them."""
    if path.exists() and not is_simulated(path):
        raise IedViewerError(f"{path} exists and is not a simulation. Choose another name.")
    if path.exists() and _holds_marks(path):
        raise IedViewerError(f"{path} is an export with someone's marks. Choose another name.")
    if (truth := path.with_suffix(".csv")).exists() and not _is_simulated_truth(truth):
        raise IedViewerError(
            f"{truth} exists and is not a simulation's list of marks. Choose another name."
        )


def _holds_marks(path: Path) -> bool:
    try:
        return any(is_mark_text(note.text) for note in read_notes(path, read_header(path)).notes)
    except (OSError, IedViewerError):  # a simulation that was cut short
        return False


def _is_simulated_truth(path: Path) -> bool:
    """Its marks are accepted by nobody, and run on the simulator's clock."""
    from ied_viewer.simulate.edf import START

    def is_true_mark(row: dict[str, str]) -> bool:
        elapsed = (datetime.fromisoformat(row["clock_time"]) - START).total_seconds()
        is_signed = any(row[name] for name in ("confidence", "detector", "reviewer", "note"))
        on_clock = abs(elapsed - float(row["onset"])) < 0.01
        return row["status"] == "accepted" and on_clock and not is_signed

    try:
        with path.open(encoding="utf-8", newline="") as file:
            rows = csv.DictReader(file)
            return tuple(rows.fieldnames or CSV_COLUMNS) == CSV_COLUMNS and all(
                map(is_true_mark, rows)
            )
    except (OSError, ValueError, TypeError, csv.Error):
        return False
