"""A model's temporal and spatial factors."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QScrollArea, QWidget

from ied_viewer.detectors.model import Model
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.panels.field_map import FieldMap
from ied_viewer.gui.panels.plot import SERIES_COLOURS, Plot
from ied_viewer.gui.widgets import column, fill, fill_dialog, row
from ied_viewer.recording import Recording

_MOST_FACTORS = 12


class FactorsDialog(QDialog):
    def __init__(self, model: Model, recording: Recording, parent: QWidget) -> None:
        temporal, spatial = (
            model.arrays.get(f"{kind}_factors") for kind in ("temporal", "spatial")
        )
        if temporal is None and spatial is None:
            raise IedViewerError(f"A {model.detector} model has no factors to show.")
        super().__init__(parent)
        self.plots = [] if temporal is None else [Plot("ms") for _ in temporal.T[:_MOST_FACTORS]]
        self.maps = [] if spatial is None else [FieldMap() for _ in spatial.T[:_MOST_FACTORS]]
        for plot, factor in zip(self.plots, () if temporal is None else temporal.T, strict=False):
            times = 1000 * np.arange(len(factor)) / model.facts["rate"]
            plot.item.plot(times, factor, pen=pg.mkPen(SERIES_COLOURS[0], width=1.6))
        for field, factor in zip(self.maps, () if spatial is None else spatial.T, strict=False):
            field.show_values(recording.require_channels(model.channels), factor)
        lines, body = column(), QWidget()
        for index in range(max(len(self.plots), len(self.maps))):
            pictures = [*self.plots[index : index + 1], *self.maps[index : index + 1]]
            for picture in pictures:
                picture.setMinimumHeight(150)
            lines.addLayout(
                row(plain_label(str(index + 1)), *((picture, 1) for picture in pictures))
            )
        fill(body, lines)
        area = QScrollArea(widgetResizable=True)
        area.setWidget(body)
        hint = plain_label(
            "Each factor's course in time and its field. Sign and scale are arbitrary."
        )
        buttons = fill_dialog(self, f"Factors of {model.detector}", hint, area)
        buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
        self.resize(620, 600)
