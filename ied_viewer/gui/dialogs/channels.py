"""Correcting the channels' types, units and polarity, and marking bad ones."""

from dataclasses import replace
from typing import Any

from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import button, fill_dialog, row, row_table, selected_rows
from ied_viewer.recording import Channel, ChannelType
from ied_viewer.recording.units import MICROVOLTS_PER

_CHOICES: dict[str, tuple[str, dict[str, Any]]] = {
    "Type": ("type", {kind.value: kind for kind in ChannelType}),
    "Unit": ("unit", {unit.replace("u", "µ"): unit for unit in MICROVOLTS_PER}),
    "Polarity": ("inverted", {"as stored": False, "inverted": True}),
    "Quality": ("bad", {"good": False, "bad": True}),
}


class ChannelsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._channels = list(session.recording.channels)
        self._model = QStandardItemModel(self)
        self._model.setHorizontalHeaderLabels(["Name", "Label in the file", "Rate", *_CHOICES])
        self.table = row_table(self._model)
        self.pickers = {title: self._picker(title) for title in _CHOICES}
        self._show()
        self.table.resizeColumnsToContents()
        self.table.selectRow(0)
        reset = button("As in the file", lambda: self._reset(session.case.original.channels))
        hint = plain_label(
            "Select channels (Ctrl+A for all), then set them below. The review remembers it; "
            "the file is not changed. "
            "Bad channels are left out of averages and detection.",
            wrap=True,
        )
        fill_dialog(self, "Channels", hint, self.table, row(*self.pickers.values(), None, reset))
        self.accepted.connect(lambda: session.correct_channels(self._channels))
        self.resize(680, 560)

    def _picker(self, title: str) -> QComboBox:
        field, values = _CHOICES[title]
        picker = QComboBox(placeholderText=f"{title}…")
        picker.addItems(list(values))

        def apply(text: str) -> None:
            if text:
                for line in selected_rows(self.table):
                    self._channels[line] = replace(self._channels[line], **{field: values[text]})
                picker.setCurrentIndex(-1)
                self._show()

        picker.currentTextChanged.connect(apply)
        return picker

    def _reset(self, original: tuple[Channel, ...]) -> None:
        self._channels = list(original)
        self._show()

    def _show(self) -> None:
        for line, channel in enumerate(self._channels):
            cells = [channel.name, channel.label, f"{channel.rate:.6g} Hz"]
            for field, values in _CHOICES.values():
                value = getattr(channel, field)
                cells.append(next((text for text in values if values[text] == value), value))
            for place, text in enumerate(cells):
                self._model.setItem(line, place, QStandardItem(text))
