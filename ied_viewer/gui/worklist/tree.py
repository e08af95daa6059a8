"""The rows as a tree: a study above its files."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QKeyEvent, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTreeView

from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.widgets import emphasised
from ied_viewer.gui.worklist.rows import COLUMNS, Row

Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_ROLES = Qt.ItemDataRole
_WIDEST_SHARE = 0.21
_ROW_PADDING = 10


class _Model(QAbstractItemModel):
    """An index's id is its parent's row plus one."""

    def __init__(self, tree: QTreeView) -> None:
        super().__init__(tree)
        self.rows: list[Row] = []
        self._bold = emphasised(tree.font())

    def row_at(self, index: Index) -> Row:
        above = index.internalId()
        return (self.rows[above - 1].children if above else self.rows)[index.row()]

    def index(self, row: int, column: int, parent: Index = _TOP) -> QModelIndex:
        exists = self.hasIndex(row, column, parent)
        return self.createIndex(row, column, parent.row() + 1) if exists else _TOP

    def parent(self, child: Index) -> QModelIndex:  # type: ignore[override]
        return self.createIndex(above - 1, 0, 0) if (above := child.internalId()) else _TOP

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self.row_at(parent).children if parent.isValid() else self.rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, _: Qt.Orientation, role: int = _ROLES.DisplayRole) -> Any:
        return COLUMNS[section] if role == _ROLES.DisplayRole else None

    def data(self, index: Index, role: int = _ROLES.DisplayRole) -> Any:
        row = self.row_at(index)
        text = row.cells[index.column()] if index.column() < len(row.cells) else ""
        match role:
            case _ROLES.DisplayRole:
                return text
            case _ROLES.ToolTipRole if text:
                return plain_tip(text)
            case _ROLES.FontRole if row.is_study:
                return self._bold
            case _ROLES.ForegroundRole if row.is_faint:
                return QColor(theme().faint)
            case _ROLES.UserRole if COLUMNS[index.column()] == "Reviewed":
                return row.share
        return None


class _Cell(QStyledItemDelegate):
    """With room for the bar that shows how much is reviewed."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(0, _ROW_PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if (share := index.data(_ROLES.UserRole)) is not None:
            cell = QRectF(option.rect)
            bar = QRectF(cell.left() + 3, cell.bottom() - 4, cell.width() - 12, 3)
            painter.fillRect(bar, tint(theme().faint, 0.3))
            bar.setWidth(share * bar.width())
            painter.fillRect(bar, QColor(theme().accepted))


class Tree(QTreeView):
    """The selection, the scrolling and what is folded stay while the rows change."""

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self._folded: set[object] = set()
        self.setModel(self._model)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setAllColumnsShowFocus(True)
        self.setExpandsOnDoubleClick(False)
        self.setItemDelegate(_Cell(self))
        self.collapsed.connect(lambda index: self._folded.add(self.row_at(index).key))
        self.expanded.connect(lambda index: self._folded.discard(self.row_at(index).key))

    @property
    def rows(self) -> list[Row]:
        return self._model.rows

    @property
    def current(self) -> Row | None:
        return self.row_at(index) if (index := self.currentIndex()).isValid() else None

    def row_at(self, index: Index) -> Row:
        return self._model.row_at(index)

    def show_rows(self, rows: list[Row]) -> None:
        if _outline(rows) == _outline(self.rows):
            self._model.rows = rows
            self.viewport().update()
        else:
            current, scrolled = self.current, self.verticalScrollBar().value()
            self._model.beginResetModel()
            self._model.rows = rows
            self._model.endResetModel()
            for number, row in enumerate(rows):
                self.setFirstColumnSpanned(number, _TOP, len(row.cells) == 1)
                if row.children and row.key not in self._folded:
                    self.expand(self._model.index(number, 0))
            self.select(current.key if current else None)
            self.doItemsLayout()
            self.verticalScrollBar().setValue(scrolled)
        self._fit_columns()

    def select(self, key: object) -> None:
        """The first row, if there is none with this key."""
        found = self._model.index(0, 0)
        for number, row in enumerate(self.rows):
            if key in (keys := [each.key for each in (row, *row.children)]):
                top, at = self._model.index(number, 0), keys.index(key)
                found = self._model.index(at - 1, 0, top) if at else top
        self.setCurrentIndex(found)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.current:
            self.activated.emit(self.currentIndex())  # on macOS, Qt does not
        else:
            super().keyPressEvent(event)

    def _fit_columns(self) -> None:
        """From the texts, since Qt would ask the model for every cell."""
        metrics = QFontMetrics(emphasised(self.font()))
        rows = (row for top in self.rows if len(top.cells) > 1 for row in (top, *top.children))
        cells = [COLUMNS, *(row.cells for row in rows)]
        for column, texts in enumerate(list(zip(*cells, strict=True))[:-1]):
            width = metrics.horizontalAdvance(max(texts, key=len)) + 14
            width += 0 if column else 2 * self.indentation()
            self.setColumnWidth(column, min(width, int(_WIDEST_SHARE * self.window().width())))


def _outline(rows: list[Row]) -> list[object]:
    return [(row.key, len(row.cells), [child.key for child in row.children]) for row in rows]
