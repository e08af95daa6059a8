"""The editor for the user's own montages."""

import re

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import button, fill_dialog, row
from ied_viewer.recording.montages import BUILT_IN, parse_trace
from ied_viewer.settings import Settings


class MontageDialog(QDialog):
    """Starts from the montage on screen."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        view, own = session.viewport, session.settings.montages
        self.name = QComboBox(editable=True)
        self.name.addItems(list(own))
        self.name.setCurrentText(view.montage_name if view.montage_name in own else "My montage")
        self.text, self.problem = QPlainTextEdit(), plain_label(wrap=True)
        self._delete = button("Delete", self._remove)
        hint = plain_label(
            "One trace a line, such as Fp1-F7, T3-Avg, C3-Lap or ECG. An empty line ends a chain.\n"
            f"Channels here: {' '.join(c.name for c in session.recording.channels)[:400]}",
            wrap=True,
        )
        naming = row(plain_label("Name"), (self.name, 1), self._delete)
        self._buttons = fill_dialog(self, "Montages", naming, hint, (self.text, 1), self.problem)
        self.name.textActivated.connect(lambda name: self._show(own.get(name) or self._recipe()))
        self.name.editTextChanged.connect(self._check)
        self.text.textChanged.connect(self._check)
        self.accepted.connect(self._save)
        self._show(own.get(view.montage_name) or [[t.name for t in c] for c in view.montage])
        self.resize(460, 600)

    def _show(self, recipe: list[list[str]]) -> None:
        self.text.setPlainText("\n\n".join("\n".join(chain) for chain in recipe))

    def _recipe(self) -> list[list[str]]:
        chains = re.split(r"\n\s*\n", self.text.toPlainText().strip())
        return [[line.strip() for line in chain.splitlines()] for chain in chains if chain]

    def _check(self) -> None:
        name, lines = self.name.currentText().strip(), [t for c in self._recipe() for t in c]
        missing = [line for line in lines if not parse_trace(line, self._session.recording)]
        problem = f"Not in this recording, so not shown: {', '.join(missing)}" if missing else ""
        named = bool(name) and name not in BUILT_IN
        self.problem.setText(problem if named else "Give it a name of its own.")
        ok = self._buttons.button(QDialogButtonBox.StandardButton.Ok)
        ok.setEnabled(named and len(missing) < len(lines))
        self._delete.setEnabled(name in self._session.settings.montages)

    def _save(self) -> None:
        name = self.name.currentText().strip()
        self._store(Settings.load().montages | {name: self._recipe()})
        self._session.viewport.set_montage(name)

    def _remove(self) -> None:
        name = self.name.currentText().strip()
        self._store({key: value for key, value in Settings.load().montages.items() if key != name})
        self.reject()

    def _store(self, montages: dict[str, list[list[str]]]) -> None:
        self._session.settings.update(montages=montages)
        self._session.viewport.set_recording(self._session.recording)
