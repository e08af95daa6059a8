"""The list of spans."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QWidget

from ied_viewer.gui.commands.spans import SpanCommands
from ied_viewer.gui.messages import plain_label, plain_tip
from ied_viewer.gui.panels.mark_list import Index
from ied_viewer.gui.session import Session
from ied_viewer.gui.span_index import FILTERS
from ied_viewer.gui.span_strip import colour_of
from ied_viewer.gui.widgets import (
    button,
    column,
    fill,
    row,
    row_table,
    select_rows,
    selected_rows,
    unfocused,
)
from ied_viewer.recording.clock import format_duration, format_time

_COLUMNS = {"Time": "00:00:00.0", "Length": "00 min 00 s", "Span": ""}
_ROLES = Qt.ItemDataRole
_HOW = "Drag on the traces and press S to mark a seizure, an artefact, a stage or a comment."


class _SpanTable(QAbstractTableModel):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.keys: list[int] = []

    def reload(self) -> None:
        self.beginResetModel()
        self.keys = self._session.spans.listed()
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.keys)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_title = role == _ROLES.DisplayRole and orientation is Qt.Orientation.Horizontal
        return list(_COLUMNS)[section] if is_title else None

    def data(self, index: Index, role: int = 0) -> Any:
        session = self._session
        span = session.spans.by_key[self.keys[index.row()]]
        if role == _ROLES.DisplayRole:
            other = f" ({span.reviewer})" * (span.reviewer != session.review.reviewer)
            return (
                format_time(session.recording.start, span.onset, 1),
                format_duration(span.duration) if span.duration else "",
                session.disclosure.note(span.title) + other,
            )[index.column()]
        if role == _ROLES.ToolTipRole:
            return plain_tip(f"{session.disclosure.note(span.title)}\n{span.reviewer}")
        is_coloured = role == _ROLES.ForegroundRole and index.column() == len(_COLUMNS) - 1
        return QColor(colour_of(span.kind)) if is_coloured else None


class SpanList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._commands = session, SpanCommands(session, self)
        self._following = False
        self._model = _SpanTable(session, self)
        self.table = unfocused(row_table(self._model))
        for section, sample in enumerate(_COLUMNS.values()):
            self.table.setColumnWidth(section, self.fontMetrics().horizontalAdvance(sample) + 14)
        self.filter = unfocused(QComboBox(), 60)
        self.filter.addItems(list(FILTERS))
        self.edit = button("Edit…", self._commands.ask_to_edit, "Or double-click the span")
        self.delete = button("Delete", self._commands.delete, "Shift+click selects several")
        self.hint = plain_label(wrap=True)
        fill(self, column(row((self.filter, 1), self.edit, self.delete), self.table, self.hint))
        self.filter.currentTextChanged.connect(session.spans.set_filter)
        self.table.selectionModel().selectionChanged.connect(self._choose)
        self.table.clicked.connect(self._choose)
        self.table.doubleClicked.connect(self._commands.ask_to_edit)
        session.spans.changed.connect(self._refresh)
        session.disclosure.changed.connect(self._refresh)
        session.spans.selected.connect(self._follow)
        self._refresh()

    def _refresh(self) -> None:
        session, scrolled = self._session, self.table.verticalScrollBar().value()
        self._model.reload()
        self.table.verticalScrollBar().setValue(scrolled)
        lost = session.spans.interictal.lost_seconds(session.recording)
        left_out = f"Rates leave out {format_duration(lost)} of seizures and artefacts."
        self.hint.setText(left_out if lost else _HOW)
        self._follow()

    def _choose(self) -> None:
        if not self._following:
            self._following = True
            self._commands.show([self._model.keys[line] for line in selected_rows(self.table)])
            self._following = False

    def _follow(self) -> None:
        selection = self._session.spans.selection
        self.edit.setEnabled(len(selection) == 1)
        self.delete.setEnabled(bool(selection))
        if not self._following:
            self._following = True
            select_rows(self.table, np.isin(self._model.keys, selection))
            self._following = False
