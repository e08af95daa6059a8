"""Choosing a detector, with a form made from its typed parameters."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QWidget,
)

from ied_viewer.detectors.parameters import PRESETS, Option, Value
from ied_viewer.detectors.registry import DETECTORS, grouped_entries
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.widgets import column, emphasised, fill_dialog, row

Choices = Mapping[str, tuple[str, dict[str, Value]]]
Editor = QCheckBox | QComboBox | QLineEdit
_NAME = Qt.ItemDataRole.UserRole


class DetectorDialog(QDialog):
    def __init__(self, current: str, earlier: Choices, parent: QWidget) -> None:
        super().__init__(parent)
        self._earlier = earlier
        self.editors: dict[str, Editor] = {}
        self.list, self.preset = QListWidget(), QComboBox()
        self.preset.addItems(PRESETS)
        self._form = QScrollArea(widgetResizable=True)
        self._about, self.problem = plain_label(wrap=True), plain_label(wrap=True)
        settings = column(
            self._about,
            row(plain_label("Preset"), self.preset, None),
            (self._form, 1),
            self.problem,
        )
        buttons = fill_dialog(self, "Detectors", row((self.list, 1), (settings, 1)))
        buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Detect")
        self.list.currentItemChanged.connect(self._show_detector)
        self.preset.textActivated.connect(lambda preset: self._show_form(preset, {}))
        self._fill_list(current)
        self.resize(1040, 520)

    @property
    def name(self) -> str:
        return str(self.list.currentItem().data(_NAME))

    def choice(self) -> tuple[str, str, dict[str, Value]]:
        values = {name: _value_of(editor) for name, editor in self.editors.items()}
        return self.name, self.preset.currentText(), values

    def accept(self) -> None:
        name, preset, values = self.choice()
        try:
            DETECTORS[name].load().parameter_type.build(preset, values)
        except IedViewerError as error:
            self.problem.setText(str(error))
        else:
            super().accept()

    def _fill_list(self, current: str) -> None:
        for title, entries in grouped_entries().items():
            heading = QListWidgetItem(title, self.list)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setForeground(self.palette().windowText())
            heading.setBackground(self.palette().alternateBase())
            for entry in entries:
                item = QListWidgetItem(f"  {entry.name}: {entry.summary}", self.list)
                item.setData(_NAME, entry.name)
                item.setFont(emphasised(item.font(), bold=entry.featured))
                if entry.name == current:
                    self.list.setCurrentItem(item)

    def _show_detector(self) -> None:
        entry = DETECTORS[self.name]
        self._about.setText(f"{entry.name}: {entry.summary}.\nNeeds {entry.needs}.")
        self._show_form(*self._earlier.get(self.name, ("default", {})))

    def _show_form(self, preset: str, given: dict[str, Value]) -> None:
        self.preset.setCurrentText(preset)
        self.problem.clear()
        kind = DETECTORS[self.name].load().parameter_type
        values, body = kind.build(preset, given), QWidget()
        form = QFormLayout(body)
        self.editors = {o.name: _editor(o, getattr(values, o.name)) for o in kind.options()}
        for option in kind.options():
            form.addRow(option.name.replace("_", " ").capitalize(), self.editors[option.name])
            explanation = plain_label(option.help, wrap=True)
            explanation.setForegroundRole(QPalette.ColorRole.PlaceholderText)
            form.addRow(explanation)
        if not self.editors:
            form.addRow(plain_label("This detector has no settings."))
        self._form.setWidget(body)


def _editor(option: Option, value: Value) -> Editor:
    if isinstance(value, bool):
        box = QCheckBox()
        box.setChecked(value)
        return box
    if option.choices:
        choices = QComboBox()
        choices.addItems(option.choices)
        choices.setCurrentText(str(value))
        return choices
    line = QLineEdit(str(value))
    line.setToolTip(option.allowed.capitalize())
    return line


def _value_of(editor: Editor) -> Value:
    if isinstance(editor, QCheckBox):
        return editor.isChecked()
    return editor.currentText() if isinstance(editor, QComboBox) else editor.text().strip()
