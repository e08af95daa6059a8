"""What the screen may show: no identity while it is hidden, and no verdict in a blind pass."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ied_viewer.case import Case
from ied_viewer.exchange.anonymity import without_identity
from ied_viewer.exchange.event_labels import gives_a_verdict
from ied_viewer.exchange.patient import patient_of
from ied_viewer.exchange.span_text import is_exported_text
from ied_viewer.recording.recording import Note
from ied_viewer.settings import Settings

HIDDEN = "Patient hidden"
_QUOTED_OR_FILE = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|(?<!\S)\S*[/\\.]\w\S*""")


class Disclosure(QObject):
    """`notes` are those of the recording that may be shown, as they may be, in time order."""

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
        if self.hides_patient:
            self.notes = self._redacted(self.notes)
        self.changed.emit()

    def note(self, text: str) -> str:
        """A reviewer's own words, which may mention the patient."""
        return self._patient.removed_from(text) if self.hides_patient else text

    def message(self, text: str) -> str:
        """One of our own, which may name a file or quote a note.

        Its other words stay, or a patient called Mark would show by what is missing.
        """
        if not self.hides_patient:
            return text
        text = without_file_names(text, self._case.recording.files)
        return _QUOTED_OR_FILE.sub(lambda part: self.note(part[0]), text)

    def _redacted(self, notes: Sequence[Note]) -> list[Note]:
        """As in an anonymous export, since a note may know more than the header."""
        ours = [n._replace(text=self.note(n.text)) for n in notes if is_exported_text(n.text)]
        recording = replace(self._case.recording, annotations=tuple(notes))
        others = without_identity(recording, [], self._patient.name, "")[0].annotations
        return sorted([*ours, *others], key=lambda note: note.onset)


def without_file_names(text: str, paths: Iterable[Path]) -> str:
    """Without their folders, and the names of these files and of those named after them."""
    for path in paths:
        forms = {path, path.absolute(), path.resolve()}
        folders = {str(f) for form in forms for f in (form, form.parent) if f.name and f.is_dir()}
        for folder in sorted(folders, key=len, reverse=True):
            ending = r"(?![\w-])" if Path(folder).is_absolute() else f"(?={re.escape(os.sep)})"
            text = re.sub(rf"(?<!\w){re.escape(folder)}{ending}", "…", text)
        if path.stem:
            text = re.sub(rf"(?<!\w){re.escape(path.stem)}(?=[\w-]*\.\w)", "…", text)
    return text
