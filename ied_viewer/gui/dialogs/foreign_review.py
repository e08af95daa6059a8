"""What to do with a review that was made on another recording."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from ied_viewer.gui.messages import message_box


def ask_about_foreign_review(
    parent: QWidget,
    review: Path,
    recording: Path,
    *,
    leave: Callable[[], None],
    adopt: Callable[[], None],
) -> None:
    box = message_box(
        parent,
        f"{review.name} was made on a different recording from {recording.name}.\n\n"
        "Use it only if this is the same EEG, for example exported again. "
        "A new review leaves it untouched.",
    )
    for text, action in {"Start a new review": leave, "Use it anyway": adopt}.items():
        choice = box.addButton(text, QMessageBox.ButtonRole.ActionRole)
        choice.clicked.connect(lambda _=False, run=action: run())
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.open()
