"""The system's file dialogs."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from ied_viewer.errors import IedViewerError


def ask_to_read(parent: QWidget, title: str, kinds: str, folder: Path) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name) if name else None


def ask_for_folder(parent: QWidget, title: str, folder: Path) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(folder))
    return Path(name) if name else None


def ask_to_write(parent: QWidget, title: str, kinds: str, suggested: Path) -> Path | None:
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggested), kinds)
    if not name or Path(name).suffix:
        return Path(name) if name else None
    completed = Path(name + suggested.suffix)
    if completed.exists():  # the dialog has not asked about this name
        raise IedViewerError(f"{completed} exists. Choose it by its full name to replace it.")
    return completed
