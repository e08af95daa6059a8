"""What the intracranial network is shown. No input depends on the gain."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.auto.inputs import (
    CELL_SECONDS,
    FRAME,
    Inputs,
    background_level,
    between_cells,
    peak_level,
)

RATE = 200.0
BAND = Band(1.0, 70.0, (50.0, 60.0))
CELL = round(CELL_SECONDS * RATE)
TRACES, FACTS = 5, 8
_SLOW_SAMPLES = 15
# A flat contact must not make a spike of its own last bit.
_QUIETEST_SHARE = 0.02
_TINY = 1e-9
_USUAL_PEAKS, _PEAKS_WEIGHT = 1.6, 4


def network_inputs(signals: Floats, neighbours: Floats) -> Inputs:
    """`signals` is sites × samples at `RATE`, a whole number of cells long.

    The background differs tenfold along a shaft, so each site has its own scale. So has each of
    four bands: on a fast background a spike shows by its slow wave, and on a slow one by its edge.
    """
    slope, bend = np.zeros_like(signals), np.zeros_like(signals)
    slope[:, 1:-1] = signals[:, 2:] - signals[:, :-2]
    bend[:, 1:-1] = slope[:, 2:] - slope[:, :-2]
    slow = uniform_filter1d(uniform_filter1d(signals, _SLOW_SAMPLES), _SLOW_SAMPLES)
    bands = signals, slow, slope, bend
    level, *others = levels = [_level(band, neighbours) for band in bands]
    gains = [between_cells(0.25 / each, CELL) for each in levels]
    traces = np.empty((TRACES, *signals.shape), np.float32)
    for band, gain, trace in zip(bands, gains, traces, strict=False):
        np.multiply(band, gain, out=trace)
    np.multiply(neighbours @ signals, gains[0], out=traces[-1])
    alone = 1 - neighbours.sum(axis=1, keepdims=True)
    facts = np.empty((FACTS, len(signals), signals.shape[1] // FRAME), np.float32)
    for row, other in enumerate([*others, neighbours @ level + alone * level]):
        facts[row] = between_cells(np.log(other / level), CELL // FRAME)
    # A sharp wave means less at a site that is full of them.
    for row, band in ((-4, 0), (-3, 2)):
        peaks = np.log1p(peak_level(bands[band], CELL) / levels[band]) - _USUAL_PEAKS
        facts[row] = between_cells(_PEAKS_WEIGHT * peaks, CELL // FRAME)
    facts[-2] = alone
    facts[-1] = np.count_nonzero(neighbours, axis=1)[:, None] == 1
    return Inputs(np.arcsinh(traces, out=traces), facts)


def _level(signals: Floats, neighbours: Floats) -> Floats:
    level = background_level(signals, CELL, _TINY)
    floored: Floats = level + _QUIETEST_SHARE * (neighbours @ level)
    return floored
