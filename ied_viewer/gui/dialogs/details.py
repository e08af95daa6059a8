"""What the file says about itself, and its notes as a list to jump from."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QWidget

from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import fill_dialog
from ied_viewer.recording.clock import format_time
from ied_viewer.recording.description import describe_in_words


class DetailsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        recording = session.recording
        facts = [*describe_in_words(recording), ("Review", str(session.review.path))]
        text = plain_label("\n".join(f"{title}: {value}" for title, value in facts), wrap=True)
        self.notes = QListWidget()
        self.notes.addItems(
            [
                f"{format_time(recording.start, note.onset, 1)}   {' '.join(note.text.split())}"
                for note in recording.annotations
            ]
        )
        self.notes.currentRowChanged.connect(
            lambda line: session.viewport.centre_on(recording.annotations[line].onset)
        )
        buttons = fill_dialog(self, "Details and notes", text, (self.notes, 1))
        buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
        self.resize(560, 460)
