"""Simulated recordings on disk: the demo, and telling them from real ones."""

from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.files import user_folder
from ied_viewer.progress import SILENT, Progress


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
