"""A still, themed pyqtgraph plot."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QWidget

from ied_viewer.gui.theme import theme
from ied_viewer.gui.widgets import column, fill

pg.setConfigOption("antialias", True)

SERIES_COLOURS = ("#2f7fe0", "#e8642c", "#1ba673", "#b05fd0", "#c9a100", "#12a5b8", "#d9548c")


class Plot(QWidget):
    """`item` is its `PlotItem`. Whoever draws on it draws again when it is `recoloured`."""

    recoloured = Signal()

    def __init__(self, bottom: str = "", left: str = "") -> None:
        super().__init__()
        self._labels = {"bottom": bottom, "left": left}
        self._view = pg.PlotWidget(enableMenu=False)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.item: Any = self._view.getPlotItem()
        self.item.setMouseEnabled(False, False)
        self.item.hideButtons()
        self.setMinimumSize(120, 80)
        fill(self, column(self._view), 0)
        self._colour()

    def set_ticks(self, side: str, ticks: dict[float, str]) -> None:
        self.item.getAxis(side).setTicks([list(ticks.items()), []])

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()
            self.recoloured.emit()

    def _colour(self) -> None:
        self._view.setBackground(theme().paper)
        for side, text in self._labels.items():
            axis = self.item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme().grid)
            axis.setTextPen(theme().faint)
            axis.setStyle(maxTickLevel=1, tickLength=3)
            axis.setLabel(text or None, color=theme().faint)
