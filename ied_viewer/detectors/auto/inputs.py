"""What the network is shown: each site's signal in units of the background around it."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.auto.layout import Layout

RATE = 100.0
# Resampling to 100 Hz takes out 50 and 60 Hz; the notch serves files that are at 100 Hz already.
BAND = Band(1.0, 42.0, (50.0,))
FRAME = 8
CELL = 40
_CELLS_EACH_SIDE = 12
LEVEL_REACH_SECONDS = (_CELLS_EACH_SIDE + 2) * CELL / RATE
_QUIETEST_MICROVOLTS = 0.2


class Inputs(NamedTuple):
    """`traces` is 4 × sites × samples and `facts` is 6 × sites × frames.

    Negating the EEG negates the traces and leaves the facts as they are.
    """

    traces: Floats
    facts: Floats


def network_inputs(signals: Floats, layout: Layout) -> Inputs:
    """`signals` is sites × samples at `RATE`, a whole number of cells long.

    Voltages share one scale, which keeps the field. Slopes have each site's own, so that a
    noisy electrode counts for little and a spike shows on a slow background.
    """
    slope = np.zeros_like(signals)
    slope[:, 1:-1] = signals[:, 2:] - signals[:, :-2]
    nearby_slope = layout.neighbours @ slope
    level, slope_level = background_level(signals), background_level(slope)
    shared = np.median(level, axis=0, keepdims=True)
    traces = np.empty((4, *signals.shape), np.float32)
    traces[0] = signals * _between_cells(0.25 / shared, CELL)
    traces[1] = layout.neighbours @ traces[0]
    traces[2] = slope * _between_cells(0.25 / slope_level, CELL)
    traces[3] = nearby_slope * _between_cells(0.25 / background_level(nearby_slope), CELL)
    facts = np.empty((6, len(signals), signals.shape[1] // FRAME), np.float32)
    facts[0] = _between_cells(np.log(level / shared), CELL // FRAME)
    facts[1] = _between_cells(np.log(slope_level / shared), CELL // FRAME)
    facts[2:] = layout.places.T[:, :, None]
    return Inputs(np.arcsinh(traces, out=traces), facts)


def background_level(signals: Floats) -> Floats:
    """Rows × cells: the running median over 10 s of each cell's mean magnitude."""
    cells = np.abs(signals).reshape(len(signals), -1, CELL) @ np.full(CELL, 1 / CELL, np.float32)
    padded = np.pad(cells, ((0, 0), (_CELLS_EACH_SIDE, _CELLS_EACH_SIDE)), "symmetric")
    around = np.sort(sliding_window_view(padded, 2 * _CELLS_EACH_SIDE + 1, axis=1))
    level: Floats = around[..., _CELLS_EACH_SIDE] + _QUIETEST_MICROVOLTS
    return level


def _between_cells(values: Floats, steps: int) -> Floats:
    """`steps` values a cell, in a line from each cell's edge to the next."""
    padded = np.pad(values, ((0, 0), (1, 1)), "edge")
    edges = (padded[:, 1:] + padded[:, :-1]) / 2
    ramp = (np.arange(steps, dtype=np.float32) + 0.5) / steps
    ends = np.stack([edges[:, :-1], edges[:, 1:]], axis=-1)
    line: Floats = ends.reshape(-1, 2) @ np.stack([1 - ramp, ramp])
    return line.reshape(len(values), -1)
