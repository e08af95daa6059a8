"""The sortable list of marks, with the confidence slider and the filter."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QWidget

from ied_viewer.gui.mark_index import COLUMNS, FILTERS
from ied_viewer.gui.messages import plain_label, plain_tip
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import STATUS_SYMBOLS, theme
from ied_viewer.gui.widgets import (
    column,
    fill,
    row,
    row_table,
    select_rows,
    selected_rows,
    slider,
    unfocused,
)
from ied_viewer.recording.clock import format_time
from ied_viewer.review import SCORE_MEANINGS, Mark

Index = QModelIndex | QPersistentModelIndex
_DISPLAY, _COLOUR, _TIP = (
    int(Qt.ItemDataRole.DisplayRole),
    int(Qt.ItemDataRole.ForegroundRole),
    int(Qt.ItemDataRole.ToolTipRole),
)
_STATUS_COLUMN = COLUMNS.index("Status")


class _MarkTable(QAbstractTableModel):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.keys = session.marks.keys[session.marks.rows]

    def reload(self) -> bool:
        """True if the rows are not the ones they were."""
        keys = self._session.marks.keys[self._session.marks.rows]
        if np.array_equal(keys, self.keys):
            return False
        self.beginResetModel()
        self.keys = keys
        self.endResetModel()
        return True

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.keys)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        return (
            COLUMNS[section]
            if role == _DISPLAY and orientation is Qt.Orientation.Horizontal
            else None
        )

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _COLOUR, _TIP):
            return None
        key = int(self.keys[index.row()])
        mark = self._session.review.marks[key]
        if role == _DISPLAY:
            return self._text(key, mark, COLUMNS[index.column()])
        if role == _TIP:
            lines = [mark.status.value, SCORE_MEANINGS.get(mark.score or 0), mark.reviewer]
            lines += [" ".join(mark.channels), mark.detector, self._note(mark)]
            return plain_tip("\n".join(filter(None, lines)))
        return QColor(theme().of_status(mark.status)) if index.column() == _STATUS_COLUMN else None

    def _text(self, key: int, mark: Mark, title: str) -> str:
        review = self._session.review
        match title:
            case "Time":
                return format_time(self._session.recording.start, mark.onset, 1)
            case "Channel":
                return mark.channel
            case "Conf.":
                return "" if mark.confidence is None else f"{mark.confidence:.2f}"
            case "Status":
                bulk = "≡" if review.decided_in_bulk(key) else ""
                return f"{STATUS_SYMBOLS[mark.status]} {mark.score or ''} {bulk}"
        other = f"({mark.reviewer}) " if mark.reviewer not in ("", review.reviewer) else ""
        return other + " ".join(self._note(mark).split())

    def _note(self, mark: Mark) -> str:
        return mark.note and self._session.disclosure.note(mark.note)


class MarkList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._following = False
        self._model = _MarkTable(session, self)
        self.table = row_table(self._model)
        self.slider = slider(100)
        self.slider.setValue(round(100 * session.marks.threshold))
        self.slider.setToolTip("Hides the unreviewed candidates below this confidence")
        self.filter = unfocused(QComboBox())
        self.filter.addItems(FILTERS)
        self._level, self._count = plain_label(), plain_label()
        controls = row(self._level, (self.slider, 1)), row((self.filter, 1), self._count)
        fill(self, column(*controls, self.table))
        self.table.setMinimumHeight(130)
        self._set_up_columns()
        self.slider.valueChanged.connect(lambda value: session.marks.set_threshold(value / 100))
        self.filter.currentTextChanged.connect(session.marks.set_filter)
        self.table.selectionModel().selectionChanged.connect(self._choose)
        session.marks.changed.connect(self._refresh)
        session.disclosure.changed.connect(self.table.viewport().update)
        session.marks.selected.connect(self._follow)
        self._refresh()
        self._follow()

    def _set_up_columns(self) -> None:
        header = self.table.horizontalHeader()
        for section, sample in enumerate(("00:00:00.0", "Channel", "Conf.  ", "Status ", "N")):
            header.resizeSection(section, self.fontMetrics().horizontalAdvance(sample) + 14)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(
            lambda section, order: self._session.marks.set_order(
                section, order is Qt.SortOrder.DescendingOrder
            )
        )

    def _refresh(self) -> None:
        marks, blind = self._session.marks, self._session.review.blind
        self.slider.setEnabled(not blind)
        self.slider.setHidden(blind)
        self._level.setText("Blind pass" if blind else f"Confidence ≥ {marks.threshold:.2f}")
        self._count.setText(f"{len(marks.rows):,} of {len(marks.keys):,}")
        listed = self._model.rowCount()
        if self._model.reload():
            # Marks that arrive must not pull the list back to the selection.
            self.table.setAutoScroll(not (marks.touched and self._model.rowCount() > listed))
            self._follow()
            self.table.setAutoScroll(True)
        area = self.table.viewport().rect()
        if marks.touched and len(marks.touched) == 1:  # drawing every row would slow each key
            for line in np.flatnonzero(self._model.keys == marks.touched[0]).tolist():
                area.setTop(self.table.rowViewportPosition(line))
                area.setHeight(self.table.rowHeight(line))
        self.table.viewport().update(area)

    def _choose(self) -> None:
        if not self._following:
            self._following = True
            self._session.show_marks(self._model.keys[selected_rows(self.table)].tolist())
            self._following = False

    def _follow(self) -> None:
        if not self._following:
            self._following = True
            select_rows(self.table, np.isin(self._model.keys, self._session.marks.selection))
            self._following = False
