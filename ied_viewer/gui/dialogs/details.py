"""What the file says about itself, and its notes as a list to jump from."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QWidget

from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import fill_dialog, selected_rows
from ied_viewer.recording.clock import format_time
from ied_viewer.recording.description import describe_in_words


class DetailsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        recording, shown = session.recording, session.disclosure
        notes = shown.notes
        facts = [("Patient", shown.patient), *describe_in_words(recording)]
        facts.append(("Review", str(session.review.path)))
        withheld = ("File", "Start", "Review") if shown.hides_patient else ()
        lines = (f"{title}: {value}" for title, value in facts if title not in withheld)
        text = plain_label(shown.message("\n".join(lines)), wrap=True)
        self.notes = QListWidget()
        self.notes.addItems(
            [
                f"{format_time(recording.start, note.onset, 1)}   " + " ".join(note.text.split())
                for note in notes
            ]
        )
        self._view, self._onsets = session.viewport, [note.onset for note in notes]
        # Not the current row, which Qt sets to the first as soon as the list has the focus.
        self.notes.itemSelectionChanged.connect(self._go_to_note)
        self.notes.itemClicked.connect(self._go_to_note)
        buttons = fill_dialog(self, "Details and notes", text, (self.notes, 1))
        buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
        shown.changed.connect(self.reject)
        self.resize(560, 460)

    def _go_to_note(self) -> None:
        for line in selected_rows(self.notes):
            self._view.centre_on(self._onsets[line])
            self._view.set_cursor(self._onsets[line])
