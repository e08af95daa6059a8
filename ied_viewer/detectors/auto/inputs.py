"""What both networks are shown: each site's signal in units of the background around it."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ied_viewer.algorithms.arrays import Floats

FRAME = 8
CELL_SECONDS = 0.4
_CELLS_EACH_SIDE = 12
LEVEL_REACH_SECONDS = round((_CELLS_EACH_SIDE + 2) * CELL_SECONDS, 3)


class Inputs(NamedTuple):
    """`traces` is kinds × sites × samples and `facts` is kinds × sites × frames.

    Negating the EEG negates the traces and leaves the facts as they are.
    """

    traces: Floats
    facts: Floats


def background_level(signals: Floats, cell: int, quietest: float) -> Floats:
    """Rows × cells: the running median over 10 s of each cell's mean magnitude."""
    cells = np.abs(signals).reshape(len(signals), -1, cell) @ np.full(cell, 1 / cell, np.float32)
    return _running_rank(cells, _CELLS_EACH_SIDE) + quietest


def peak_level(signals: Floats, cell: int) -> Floats:
    """Rows × cells: the magnitude that the five highest cells in 10 s reach."""
    return _running_rank(np.abs(signals).reshape(len(signals), -1, cell).max(axis=2), -5)


def _running_rank(cells: Floats, rank: int) -> Floats:
    padded = np.pad(cells, ((0, 0), (_CELLS_EACH_SIDE, _CELLS_EACH_SIDE)), "symmetric")
    return np.sort(sliding_window_view(padded, 2 * _CELLS_EACH_SIDE + 1, axis=1))[..., rank]


def between_cells(values: Floats, steps: int) -> Floats:
    """`steps` values a cell, in a line from each cell's edge to the next."""
    padded = np.pad(values, ((0, 0), (1, 1)), "edge")
    edges = (padded[:, 1:] + padded[:, :-1]) / 2
    ramp = (np.arange(steps, dtype=np.float32) + 0.5) / steps
    ends = np.stack([edges[:, :-1], edges[:, 1:]], axis=-1)
    line: Floats = ends.reshape(-1, 2) @ np.stack([1 - ramp, ramp])
    return line.reshape(len(values), -1)
