"""The six IFCN criteria for an epileptiform discharge, computed as aids to a reader."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.algorithms.electrodes import positions_of
from ied_viewer.analysis.signals import FEWEST_FOR_A_FIELD, same_kind
from ied_viewer.analysis.waveform import Measures
from ied_viewer.recording.channel import Channel

CRITERIA = (
    "Sharp, 20–200 ms",
    "Duration unlike the background",
    "Asymmetric",
    "Slow after-wave",
    "Disrupts the background",
    "Plausible cerebral field",
)

_LEAST_TIP = 0.08
_UNLIKE = 1.25
_LEAST_SLOW_SHARE = 0.2
_STANDS_OUT = 2.0
_SLOW_STANDS_OUT = 1.25
_NEIGHBOUR_SHARE = 0.25
_NEIGHBOUR_REACH = 1.45


def shape_criteria(measures: Measures) -> tuple[bool, ...]:
    """The first five of `CRITERIA`."""
    slow_enough = max(
        _LEAST_SLOW_SHARE * measures.amplitude, _SLOW_STANDS_OUT * measures.background_slow
    )
    return (
        0.02 <= measures.duration <= 0.2 and measures.tip >= _LEAST_TIP,
        _unlike(measures.duration, measures.background_period),
        _unlike(measures.rise_slope, measures.fall_slope) or _unlike(-measures.start, measures.end),
        measures.slow_wave >= slow_enough,
        measures.background_ratio >= _STANDS_OUT,
    )


class FieldTest:
    """The sixth criterion: a source in the brain also reaches the next electrode."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self._channels = channels
        self._neighbours: dict[int, Bools] = {}

    def __call__(self, voltages: Floats, row: int) -> bool | None:
        """None where the channel has no known neighbours."""
        if row not in self._neighbours:
            self._neighbours[row] = self._find_neighbours(row)
        near = voltages[self._neighbours[row]] * np.sign(voltages[row])
        if not len(near):
            return None
        least = _NEIGHBOUR_SHARE * abs(voltages[row])
        electrodes = len(self._channels[row].electrodes)
        if electrodes == 2:
            # One faulty electrode already shows on two channels of a chain.
            return int((np.abs(near) > least).sum()) >= 2
        # A depth electrode may pass through the source, where the field reverses.
        return bool((near if electrodes else np.abs(near)).max() > least)

    def _find_neighbours(self, row: int) -> Bools:
        own, channels = self._channels[row], self._channels
        found = np.zeros(len(channels), bool)
        if own.contact:
            shaft, number = own.contact
            found[:] = [c.contact in ((shaft, number - 1), (shaft, number + 1)) for c in channels]
        elif own.electrodes and same_kind(channels, row).sum() >= FEWEST_FOR_A_FIELD:
            rows = [r for r, c in enumerate(channels) if c.electrodes and r != row]
            places = [positions_of(channels[r].electrodes).mean(axis=0) for r in (row, *rows)]
            distances = np.linalg.norm(np.array(places) - places[0], axis=1)[1:]
            if len(rows) > 1:
                found[rows] = distances <= _NEIGHBOUR_REACH * np.sort(distances)[1]
        return found


def _unlike(first: float, second: float) -> bool:
    return max(first, second) >= _UNLIKE * min(first, second) > 0
