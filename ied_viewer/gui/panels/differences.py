"""Two runs' differences as a list, each a click away on the traces."""

from collections import Counter
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QHeaderView, QWidget

from ied_viewer.analysis.comparison.differences import Difference
from ied_viewer.analysis.comparison.words import name_of
from ied_viewer.analysis.tally import Lookup
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import STATUS_SYMBOLS, theme
from ied_viewer.gui.widgets import button, column, fill, row, row_table, unfocused
from ied_viewer.recording.clock import format_time
from ied_viewer.review import Status
from ied_viewer.review.outputs import Output

Index = QModelIndex | QPersistentModelIndex
_DISPLAY = Qt.ItemDataRole.DisplayRole
_REVIEW_COLUMN = 4


class _Rows(QAbstractTableModel):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.rows: list[Difference] = []
        self.pair: tuple[Output, ...] = ()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return _REVIEW_COLUMN + 1 if self.pair else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation is not Qt.Orientation.Horizontal or not self.pair:
            return None
        if role == _DISPLAY:
            return ("Time", "Channel", *map(name_of, self.pair), "Review")[section]
        if role == Qt.ItemDataRole.ToolTipRole and section in (2, 3):
            return "The run's confidence, in brackets where it is below the slider"
        return None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        mark, side, other, _, status = self.rows[index.row()]
        decided = status if status is not Status.CANDIDATE else None
        if role == Qt.ItemDataRole.ForegroundRole:
            if decided and index.column() == _REVIEW_COLUMN:
                return QColor(theme().of_status(decided))
            return QColor(theme().faint) if index.column() in (3 - side, _REVIEW_COLUMN) else None
        if role != _DISPLAY:
            return None
        confidences = (
            "marked" if mark.confidence is None else f"{mark.confidence:.2f}",
            "–" if other is None else f"({other:.2f})",
        )
        return (
            format_time(self._session.recording.start, mark.onset, 1),
            mark.channel,
            *(confidences[::-1] if side else confidences),
            f"{STATUS_SYMBOLS[decided]} {decided}" if decided else "unreviewed",
        )[index.column()]


class Differences(QWidget):
    """Only `adopt` changes the review."""

    pair_chosen = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._outputs = session, list[Output]()
        self._model = _Rows(session, self)
        self._visited: Difference | None = None
        self.choices = unfocused(QComboBox(), 90), unfocused(QComboBox(), 90)
        self.counts = plain_label(), plain_label()
        self.table = unfocused(row_table(self._model), 200)
        self.table.setSelectionMode(self.table.SelectionMode.SingleSelection)
        self.table.setMinimumHeight(60)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.adopt = button("Add", self._adopt, "Put this mark in the list, to accept or reject it")
        self.adopt.setMaximumWidth(self.fontMetrics().horizontalAdvance("Add") + 24)
        first, second = (row(*parts) for parts in zip(self.choices, self.counts, strict=True))
        fill(self, column(row(first, None, second, None, self.adopt), self.table), 0)
        for choice in self.choices:
            choice.activated.connect(self.pair_chosen)
        self.table.clicked.connect(lambda index: self._go_to(self._model.rows[index.row()]))
        session.marks.selected.connect(self._follow_selection)
        self.dismiss_visitor()

    @property
    def pair(self) -> tuple[Output, ...]:
        """Empty unless there are two runs."""
        chosen = (self._outputs[choice.currentIndex()] for choice in self.choices)
        return tuple(chosen) if len(self._outputs) > 1 else ()

    def offer(self, outputs: list[Output]) -> None:
        """After a new run, the latest two are chosen."""
        if outputs != self._outputs:
            self._outputs = outputs
            for place, choice in enumerate(self.choices):
                choice.clear()
                choice.addItems([name_of(output) for output in outputs])
                choice.setCurrentIndex(place)

    def show_rows(self, pair: tuple[Output, ...], rows: list[Difference]) -> None:
        model, counts = self._model, Counter(each.side for each in rows)
        for side, label in enumerate(self.counts):
            label.setText(f"alone: {counts[side]:,}" if pair else "")
        if pair == model.pair and [r.mark for r in rows] == [r.mark for r in model.rows]:
            model.rows = rows  # only verdicts have changed, so the reader keeps their place
            self.table.viewport().update()
            return
        model.beginResetModel()
        model.pair, model.rows = pair, rows
        model.endResetModel()
        self.dismiss_visitor()

    def dismiss_visitor(self) -> None:
        self._session.viewport.set_visitor(None)
        self.adopt.setEnabled(False)

    def _go_to(self, difference: Difference) -> None:
        session, detector = self._session, self._model.pair[difference.side].detector
        if (key := self._key_of(difference)) is not None and self._is_listed(key):
            self._select(key)
            return
        self._visited = difference
        session.marks.select([])  # or the next key would decide a mark that is out of sight
        session.viewport.set_visitor(replace(difference.mark, detector=detector))
        self.adopt.setEnabled(True)

    def _key_of(self, difference: Difference) -> int | None:
        """As the review is now: the list may be a moment behind it."""
        index, mark, review = self._session.marks, difference.mark, self._session.review
        near = index.keys[abs(index.onsets - mark.onset) <= mark.duration + 1].tolist()
        marks = {key: review.marks[key] for key in (difference.key, *near) if key in review.marks}
        return Lookup(marks, review.contacts).key_at(mark)

    def _is_listed(self, key: int) -> bool:
        return self._session.review.rank_of(key) >= self._session.marks.threshold

    def _select(self, key: int) -> None:
        route = dict.fromkeys(each.key for each in self._model.rows if each.key is not None)
        self._session.show_marks([key], list(route))

    def _adopt(self) -> None:
        session, review = self._session, self._session.review
        if not (self._visited and (visitor := session.viewport.visitor)):
            return
        key = self._key_of(self._visited)
        if key is None:
            key = review.add(visitor)
        elif not self._is_listed(key):  # a candidate below the slider, until it is touched
            review.decide([key], Status.CANDIDATE)
        self._select(key)
        session.said.emit("The mark is in the list, unreviewed. Undo takes it out.")

    def _follow_selection(self) -> None:
        if not (selection := self._session.marks.selection):
            return
        self.dismiss_visitor()
        rows, line = self._model.rows, self.table.currentIndex().row()
        if line < 0 or rows[line].key not in (None, selection[0]):
            line = next((n for n, each in enumerate(rows) if each.key == selection[0]), -1)
            self.table.setCurrentIndex(self._model.index(line, 0))
