"""A model's temporal and spatial factors."""

from collections.abc import Sequence
from itertools import zip_longest

import pyqtgraph as pg
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QScrollArea, QWidget

from ied_viewer.detectors.factors import MOST_SHOWN, Factors
from ied_viewer.detectors.model import Model
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.plot import SERIES_COLOURS, Plot
from ied_viewer.gui.widgets import column, fill, fill_dialog, row
from ied_viewer.recording import Recording


class FactorsDialog(QDialog):
    def __init__(self, model: Model, recording: Recording, parent: QWidget) -> None:
        factors = Factors.of(model)
        super().__init__(parent)
        self.plots: list[Plot] = []
        self.maps: list[FieldMap] = []
        for course in factors.temporal.T[:MOST_SHOWN]:
            self.plots.append(plot := Plot("ms from the peak"))
            plot.item.plot(1000 * factors.times, course, pen=pg.mkPen(SERIES_COLOURS[0], width=1.6))
        for values in factors.spatial.T[:MOST_SHOWN]:
            self.maps.append(field := FieldMap())
            field.show_values(recording.require_channels(model.channels), values)
        lines, body = column(), QWidget()
        kinds: list[Sequence[QWidget]] = [kind for kind in (self.plots, self.maps) if kind]
        for number, found in enumerate(zip_longest(*kinds), start=1):
            pictures = [picture or QWidget() for picture in found]
            for picture in pictures:
                picture.setMinimumHeight(150)
            lines.addLayout(row(plain_label(str(number)), *((picture, 1) for picture in pictures)))
        fill(body, lines)
        area = QScrollArea(widgetResizable=True)
        area.setWidget(body)
        hint = plain_label(factors.hint)
        hint.setWordWrap(True)
        buttons = fill_dialog(self, f"Factors of {model.detector}", hint, area)
        buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
        self.resize(620, 600)
