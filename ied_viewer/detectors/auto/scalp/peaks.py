"""Where and when a discharge is largest, in the channels of the file."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.auto.heights import sharp_part, without_reference
from ied_viewer.detectors.auto.scalp.groups import Group
from ied_viewer.detectors.auto.scalp.layout import MIN_PLACED_SITES

_SNAP_SAMPLES = 4
# The trough after a spike can be as large as the spike, so the nearer one is preferred.
_NEARNESS = np.exp(-((np.arange(-_SNAP_SAMPLES, _SNAP_SAMPLES + 1) / _SNAP_SAMPLES) ** 2) / 2)
_FEET = (4, 5, 6, 7)
_CONTEXT = np.arange(-300, 300, 3)
_QUIETEST_MICROVOLTS = 0.2
_INVOLVED_SHARE = 0.4
_TIE_SHARE = 0.6
_USUAL_WEIGHT = 5


def locate_peaks(
    data: Floats, guesses: Ints, shares: Floats, group: Group
) -> tuple[Floats, Floats]:
    """For each guess, the peak near it in fractional samples, and each channel's share of the
    largest height there.

    Heights are weighted by the network's view of the field, `shares` (guesses × sites), or a
    blink at the same moment would claim the mark.
    """
    near = guesses[:, None] + np.arange(-_SNAP_SAMPLES - 1, _SNAP_SAMPLES + 2)
    around = sharp_part(data, np.arange(len(data))[:, None, None], near, _FEET)
    if group.referential.sum() >= MIN_PLACED_SITES:
        around[group.referential] = without_reference(around[group.referential])
    weights = np.sqrt(shares[:, group.ends].max(axis=2))
    heights = np.abs(around).swapaxes(0, 1) * weights[..., None]
    each = np.arange(len(guesses))
    columns = (heights[..., 1:-1].max(axis=1) * _NEARNESS).argmax(axis=1) + 1
    fields = heights[each, :, columns]
    before, top, after = (heights[each, fields.argmax(axis=1), columns + n] for n in (-1, 0, 1))
    between = (after - before) / np.maximum(2 * (2 * top - before - after), 1e-6)
    peaks = guesses + columns - _SNAP_SAMPLES - 1 + np.clip(between, -0.5, 0.5)
    return peaks, fields / np.maximum(top, 1e-6)[:, None]


def sharpness(signals: Floats, peaks: Ints, shares: Floats) -> Floats:
    """The sharp part's height in standard deviations of the 6 s around it, at its best site.

    A smooth rhythm gives about 1, however large it is.
    """
    sites = np.argsort(-shares, axis=1)[:, :3]
    heights = np.abs(sharp_part(signals, sites, peaks[:, None], _FEET))
    context = sharp_part(signals, sites[..., None], peaks[:, None, None] + _CONTEXT, _FEET)
    levels = np.median(np.abs(context), axis=2) / 0.6745 + _QUIETEST_MICROVOLTS
    best: Floats = (heights / levels).max(axis=1, initial=0)
    return best


def involved_rows(field: Floats, usual: Floats) -> list[int]:
    """The largest first. Where it is a near tie, the `usual` field of such discharges decides."""
    order = np.argsort(-(field + _USUAL_WEIGHT * usual * (field >= _TIE_SHARE)), kind="stable")
    return [int(row) for row in order if row == order[0] or field[row] >= _INVOLVED_SHARE]
