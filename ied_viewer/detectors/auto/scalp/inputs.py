"""What the scalp network is shown."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.auto.inputs import (
    CELL_SECONDS,
    FRAME,
    Inputs,
    background_level,
    between_cells,
)
from ied_viewer.detectors.auto.scalp.layout import Layout

RATE = 100.0
# Resampling to 100 Hz takes out 50 and 60 Hz; the notch serves files that are at 100 Hz already.
BAND = Band(1.0, 42.0, (50.0,))
CELL = round(CELL_SECONDS * RATE)
TRACES, FACTS = 4, 6
_QUIETEST_MICROVOLTS = 0.2


def network_inputs(signals: Floats, layout: Layout) -> Inputs:
    """`signals` is sites × samples at `RATE`, a whole number of cells long.

    Voltages share one scale, which keeps the field. Slopes have each site's own, so that a
    noisy electrode counts for little and a spike shows on a slow background.
    """
    slope = np.zeros_like(signals)
    slope[:, 1:-1] = signals[:, 2:] - signals[:, :-2]
    nearby_slope = layout.neighbours @ slope
    level, slope_level = _level(signals), _level(slope)
    shared = np.median(level, axis=0, keepdims=True)
    traces = np.empty((TRACES, *signals.shape), np.float32)
    traces[0] = signals * between_cells(0.25 / shared, CELL)
    traces[1] = layout.neighbours @ traces[0]
    traces[2] = slope * between_cells(0.25 / slope_level, CELL)
    traces[3] = nearby_slope * between_cells(0.25 / _level(nearby_slope), CELL)
    facts = np.empty((FACTS, len(signals), signals.shape[1] // FRAME), np.float32)
    facts[0] = between_cells(np.log(level / shared), CELL // FRAME)
    facts[1] = between_cells(np.log(slope_level / shared), CELL // FRAME)
    facts[2:] = layout.places.T[:, :, None]
    return Inputs(np.arcsinh(traces, out=traces), facts)


def _level(signals: Floats) -> Floats:
    return background_level(signals, CELL, _QUIETEST_MICROVOLTS)
