"""A cluster's members as small waveforms, aligned over its average."""

import numpy as np
from PySide6.QtCore import (
    QModelIndex,
    QPersistentModelIndex,
    QPointF,
    QRectF,
    QSize,
    QStringListModel,
)
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from ied_viewer.algorithms.arrays import Ints
from ied_viewer.analysis.clusters import Cluster, Descriptions
from ied_viewer.gui.drawing import draw_status, pen, polyline
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import theme, tint

_TILE = QSize(84, 64)
Index = QModelIndex | QPersistentModelIndex


class Gallery(QListView):
    """`keys` are the marks' keys, in the order shown."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.keys: Ints = np.empty(0, int)
        self._session = session
        self._members: Ints = np.empty(0, int)
        self._source: tuple[Descriptions, Cluster] | None = None
        # Qt's own model, as laying out 40,000 tiles asks it 40,000 times.
        self._tiles = QStringListModel(self)
        self.setModel(self._tiles)
        self.setItemDelegate(_Tile(self))
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setUniformItemSizes(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setMinimumWidth(2 * _TILE.width() + 24)

    def show_members(
        self, descriptions: Descriptions, cluster: Cluster, members: Ints, keys: Ints
    ) -> None:
        self._source = descriptions, cluster
        self._members = members
        self._set_keys(keys)

    def clear(self) -> None:
        self._set_keys(np.empty(0, int))

    def draw_tile(self, painter: QPainter, area: QRectF, position: int, selected: bool) -> None:
        mark = self._session.review.marks.get(int(self.keys[position]))
        if mark is None or self._source is None:
            return
        descriptions, cluster = self._source
        member = self._members[position : position + 1]
        average = cluster.average.mean[cluster.site.row]
        # Marks that fit no focus share no channel either.
        row = descriptions.rows[member[0], 0] if cluster.is_mixed else cluster.site.row
        waveform = cluster.average.aligned(descriptions, member)[0, row]
        painter.save()
        if selected:
            painter.fillRect(area, tint(theme().accent, 0.15))
        painter.setPen(pen(theme().accent if selected else theme().grid))
        painter.drawRect(area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        x = np.linspace(area.left() + 2, area.right() - 2, len(average))
        low, high = min(waveform.min(), average.min()), max(waveform.max(), average.max())
        scale = (area.height() - 6) / (float(high - low) or 1)
        for values, colour in (
            (average, tint(theme().faint, 0.4)),
            (waveform, tint(theme().ink, 1)),
        ):
            painter.setPen(pen(colour))
            painter.drawPolyline(polyline(x, area.top() + 3 + (values - low) * scale))
        draw_status(painter, area.topRight() + QPointF(-8, 8), mark.status, 4)
        painter.restore()

    def _set_keys(self, keys: Ints) -> None:
        if not np.array_equal(keys, self.keys):
            self.keys = keys
            self._tiles.setStringList([""] * len(keys))
        self.viewport().update()


class _Tile(QStyledItemDelegate):
    def __init__(self, gallery: Gallery) -> None:
        super().__init__(gallery)
        self._gallery = gallery

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return _TILE

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        self._gallery.draw_tile(
            painter, QRectF(option.rect).adjusted(1, 1, -2, -2), index.row(), selected
        )
