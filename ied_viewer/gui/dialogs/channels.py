"""Correcting the channels' types, positions, units and polarity, and marking bad ones."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QMessageBox, QWidget

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.caps import POSITION_SUFFIXES, read_cap
from ied_viewer.gui.dialogs.files import ask_to_read
from ied_viewer.gui.messages import message_box, plain_label, show_error
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import button, fill_dialog, row, row_table, selected_rows
from ied_viewer.recording import Channel, ChannelType
from ied_viewer.recording.caps import CAPS, Cap, known_cap, with_cap
from ied_viewer.recording.description import site_in_words
from ied_viewer.recording.labels import listed
from ied_viewer.recording.setups import forget_setup, save_setup, setup_path
from ied_viewer.recording.units import MICROVOLTS_PER

_CHOICES: dict[str, tuple[str, dict[str, Any]]] = {
    "Type": ("type", {kind.value: kind for kind in ChannelType}),
    "Unit": ("unit", {unit.replace("u", "µ"): unit for unit in MICROVOLTS_PER}),
    "Polarity": ("inverted", {"as stored": False, "inverted": True}),
    "Quality": ("bad", {"good": False, "bad": True}),
}
_NO_CAP, _FROM_FILE = "no cap", "from a file…"
_REUSE = "Use these types and positions for every file with the same labels"


class ChannelsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self._channels = list(session.recording.channels)
        self._model = QStandardItemModel(self)
        self._model.setHorizontalHeaderLabels(
            ["Name", "Label in the file", "Rate", "Site", *_CHOICES]
        )
        self.table = row_table(self._model)
        self.pickers = {
            title: self._picker(title, list(values), self._setter(field, values))
            for title, (field, values) in _CHOICES.items()
        }
        self.pickers["Cap"] = self._picker("Cap", [*CAPS, _FROM_FILE, _NO_CAP], self._choose_cap)
        self.reuse = QCheckBox(_REUSE)
        self._was_reused = setup_path(session.case.original).exists()
        self.reuse.setChecked(self._was_reused)
        self._show()
        self.table.selectRow(0)
        reset = button("As in the file", lambda: self._set(session.case.original.channels))
        hint = plain_label(
            "Select channels (Ctrl+A for all), then set them below. A cap places every channel "
            "that it has. The review remembers it all; the file is not changed. "
            "Bad channels are left out of averages and detection.",
            wrap=True,
        )
        choices = row(*self.pickers.values(), None, reset)
        fill_dialog(self, "Channels", hint, self.table, choices, self.reuse)
        self.accepted.connect(lambda: _guarded(self._store, parent))
        self.resize(760, 580)

    def _picker(self, title: str, texts: list[str], choose: Callable[[str], None]) -> QComboBox:
        picker = QComboBox(placeholderText=f"{title}…")
        picker.addItems(texts)
        picker.setMaxVisibleItems(len(texts))

        def apply(text: str) -> None:
            if text:
                picker.setCurrentIndex(-1)
                _guarded(lambda: choose(text), self)

        picker.currentTextChanged.connect(apply)
        return picker

    def _setter(self, field: str, values: dict[str, Any]) -> Callable[[str], None]:
        def choose(text: str) -> None:
            changes = {field: values[text]}
            if field == "type":
                changes["guessed"] = False
            for line in selected_rows(self.table):
                self._channels[line] = replace(self._channels[line], **changes)
            self._show()

        return choose

    def _choose_cap(self, text: str) -> None:
        if text == _NO_CAP:
            self._set([_unplaced(channel) for channel in self._channels])
        elif cap := self._ask_for_cap() if text == _FROM_FILE else known_cap(text):
            self._set(with_cap(self._channels, cap))

    def _ask_for_cap(self) -> Cap | None:
        kinds = f"Positions (*{' *'.join(POSITION_SUFFIXES)});;All files (*)"
        path = ask_to_read(self, "Electrode positions", kinds, self._session.folder)
        return read_cap(path) if path else None

    def _set(self, channels: Sequence[Channel]) -> None:
        self._channels = list(channels)
        self._show()

    def _store(self) -> None:
        try:
            if self.reuse.isChecked():
                self._channels = [replace(channel, guessed=False) for channel in self._channels]
                save_setup(self._session.case.original, self._channels)
            elif self._was_reused:
                forget_setup(self._session.case.original)
        finally:  # the dialog has closed, so the review must keep the edits
            self._session.correct_channels(self._channels)

    def _show(self) -> None:
        for line, channel in enumerate(self._channels):
            cells = [channel.name, channel.label, f"{channel.rate:.6g} Hz", site_in_words(channel)]
            for field, values in _CHOICES.values():
                value = getattr(channel, field)
                text = next((text for text in values if values[text] == value), value)
                cells.append(f"{text}?" if field == "type" and channel.guessed else text)
            for place, text in enumerate(cells):
                self._model.setItem(line, place, QStandardItem(text))
        self.table.resizeColumnsToContents()


def ask_about_guess(session: Session, parent: QWidget) -> None:
    """Scalp or intracranial, where the labels leave it open. An answer is not asked for again."""
    if not (guessed := [channel for channel in session.recording.channels if channel.guessed]):
        return
    box = message_box(
        parent,
        f"Are {listed(channel.name for channel in guessed)} on the scalp or intracranial?\n\n"
        "Their labels do not say, and the answer decides the detector and the montages. "
        "Recording > Channels sets them one by one, and places a cap.",
    )
    box.setIcon(QMessageBox.Icon.Question)
    reuse = QCheckBox("The same for every file with these labels")
    box.setCheckBox(reuse)

    def answer(kind: ChannelType) -> None:
        edited = [
            replace(channel, type=kind, guessed=False) if channel.guessed else channel
            for channel in session.recording.channels
        ]
        try:
            if reuse.isChecked():
                save_setup(session.case.original, edited)
        finally:
            session.correct_channels(edited)

    for kind in (ChannelType.SCALP, ChannelType.INTRACRANIAL):
        choice = box.addButton(kind.value.capitalize(), QMessageBox.ButtonRole.ActionRole)
        choice.clicked.connect(lambda _=False, k=kind: _guarded(lambda: answer(k), parent))
    later = box.addButton("Not now", QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(later)
    box.open()


def _unplaced(channel: Channel) -> Channel:
    """An electrode that is named for its site stays there."""
    if channel.position is None:
        return channel
    is_own = replace(channel, site=None).electrodes == channel.electrodes
    return replace(channel, position=None, site=None if is_own else "")


def _guarded(action: Callable[[], None], parent: QWidget) -> None:
    try:
        action()
    except IedViewerError as error:
        show_error(error, parent)
