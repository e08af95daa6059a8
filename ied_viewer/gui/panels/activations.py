"""The activation of an NNMF basis on this page, with a threshold to drag."""

import numpy as np
import pyqtgraph as pg

from ied_viewer.detectors.nnmf import Bases
from ied_viewer.gui.panels.plot import SERIES_COLOURS, Plot
from ied_viewer.gui.theme import theme, tint
from ied_viewer.gui.viewport import Viewport
from ied_viewer.recording.clock import format_time, seconds_of_day
from ied_viewer.recording.windows import Window


class Activations(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.threshold = pg.InfiniteLine(
            angle=0, movable=True, label="threshold", labelOpts={"position": 0.2}
        )
        self.threshold.setPen(SERIES_COLOURS[1], width=2)
        self.threshold.label.setColor(SERIES_COLOURS[1])
        self.threshold.setZValue(2)

    def show_basis(self, bases: Bases, current: int, window: Window, view: Viewport) -> None:
        """The other bases are scaled so that the one line is the threshold of all."""
        item, start, level = self.item, view.recording.start, float(bases.thresholds[current])
        item.clear()
        for index, values in enumerate(window.data * (level / bases.thresholds[:, None])):
            line = pg.mkPen(SERIES_COLOURS[0] if index == current else tint(theme().faint, 0.35))
            item.plot(window.times, values, pen=line, connect="finite").setZValue(index == current)
        self.threshold.setBounds((float(bases.floors[current]), None))
        self.threshold.setValue(level)
        item.addItem(self.threshold)
        top = max(2 * level, float(np.nan_to_num(window.data[current]).max()))
        item.setRange(xRange=(view.start, view.stop), yRange=(0, top), padding=0.02)
        ticks = np.ceil(np.linspace(view.start, view.stop, 9)[1::3]) - seconds_of_day(start) % 1
        self.set_ticks("bottom", {time: format_time(start, time) for time in ticks.tolist()})
