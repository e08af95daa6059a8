"""Where and when a discharge is largest, in the channels of the file."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.auto.groups import Group
from ied_viewer.detectors.auto.layout import MIN_PLACED_SITES, without_reference

_SNAP_SAMPLES = 4
# The trough after a spike can be as large as the spike, so the nearer one is preferred.
_NEARNESS = np.exp(-((np.arange(-_SNAP_SAMPLES, _SNAP_SAMPLES + 1) / _SNAP_SAMPLES) ** 2) / 2)
_BASELINE_SAMPLES = 12
_INVOLVED_SHARE = 0.4


def locate_peaks(
    data: Floats, guesses: Ints, shares: Floats, group: Group
) -> tuple[Floats, list[tuple[int, ...]]]:
    """For each guess, the peak near it in fractional samples and the rows that take part.

    Heights are weighted by the network's view of the field, `shares` (guesses × sites), or a
    blink at the same moment would claim the mark.
    """
    around = data[:, guesses[:, None] + np.arange(-_BASELINE_SAMPLES, _BASELINE_SAMPLES + 1)]
    if group.referential.sum() >= MIN_PLACED_SITES:
        around[group.referential] = without_reference(around[group.referential])
    baseline = np.sort(around)[..., _BASELINE_SAMPLES, None]
    reach = slice(_BASELINE_SAMPLES - _SNAP_SAMPLES - 1, _BASELINE_SAMPLES + _SNAP_SAMPLES + 2)
    weights = np.sqrt(shares[:, group.ends].max(axis=2))
    heights = np.abs(around[..., reach] - baseline).swapaxes(0, 1) * weights[..., None]
    each = np.arange(len(guesses))
    columns = (heights[..., 1:-1].max(axis=1) * _NEARNESS).argmax(axis=1) + 1
    fields = heights[each, :, columns]
    order = np.argsort(-fields, kind="stable")
    before, top, after = (heights[each, order[:, 0], columns + step] for step in (-1, 0, 1))
    between = (after - before) / np.maximum(2 * (2 * top - before - after), 1e-6)
    counts = np.sum(fields >= _INVOLVED_SHARE * top[:, None], axis=1)
    peaks: Floats = guesses + columns - _SNAP_SAMPLES - 1 + np.clip(between, -0.5, 0.5)
    return peaks, [tuple(rows[:count]) for rows, count in zip(order.tolist(), counts, strict=True)]
