"""What the screen may show: no identity while it is hidden, and no verdict in a blind pass."""

import os
import re
from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from ied_viewer.case import Case
from ied_viewer.exchange.event_labels import gives_a_verdict
from ied_viewer.exchange.patient import patient_of
from ied_viewer.recording.recording import Note
from ied_viewer.settings import Settings

HIDDEN = "Patient hidden"


class Disclosure(QObject):
    """`notes` are those of the recording that may be shown, in time order."""

    changed = Signal()

    def __init__(self, case: Case, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self._case, self._settings = case, settings
        self._patient = patient_of(case.recording)
        self.notes: Sequence[Note] = ()
        self.update()

    @property
    def hides_patient(self) -> bool:
        return self._settings.hide_patient

    @property
    def patient(self) -> str:
        if self.hides_patient:
            return HIDDEN
        return self._patient.in_words(self._case.recording.start) or "The file names no patient"

    @property
    def file_name(self) -> str:
        """Files are often named for the patient."""
        return HIDDEN if self.hides_patient else self._case.recording.name

    def update(self) -> None:
        """Call it when the switch or the blind pass has changed."""
        self.notes = self._case.recording.annotations
        if self._case.review.blind:
            self.notes = [note for note in self.notes if not gives_a_verdict(note.text)]
        self.changed.emit()

    def note(self, text: str) -> str:
        """Free text, which may mention the patient."""
        return self._patient.removed_from(text) if self.hides_patient else text

    def message(self, text: str) -> str:
        """One of our own, which may name the recording's folder or a file named after it."""
        if not self.hides_patient:
            return text
        path = self._case.recording.files[0].absolute()
        if path.parent.name:
            text = text.replace(f"{path.parent}{os.sep}", f"…{os.sep}")
        return re.sub(rf"(?<!\w){re.escape(path.stem)}(?=[\w-]*\.\w)", "…", text)
