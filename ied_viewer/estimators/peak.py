"""Finding the sample where epochs peak, and bringing the signal around it to a method's rate."""

import math
from collections.abc import Iterator
from numbers import Integral
from typing import Any

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band, fast_length, filter_and_resample, resampling_ratio
from ied_viewer.detectors.learning.step1_reading.signal import sharpness
from ied_viewer.estimators.epochs import BadInput, Layout

_EDGE_SECONDS = 0.03
_MOST_AVERAGED = 300
_STANDS_OUT = 1.2
_VALUES_PER_BATCH = 2_000_000


def prominence(epochs: Floats, sfreq: float) -> Floats:
    """For each sample, how many times sharper than usual the epochs' sharpest channel is."""
    sharp = np.abs(sharpness(epochs[:: 1 + len(epochs) // _MOST_AVERAGED].astype(float), sfreq))
    usual = sharp.mean(axis=(0, 2), keepdims=True)
    if not usual.any():
        return np.ones(epochs.shape[2])
    # The geometric mean, so that no single artefact decides.
    profile = np.log1p((sharp / np.maximum(usual, usual.mean() / 4)).max(axis=1)).mean(axis=0)
    return np.asarray(np.exp(profile - np.median(profile[profile > 0])))


def find_peak(discharges: Floats, layout: Layout, given: Any) -> int:
    """The `given` sample; else where the discharges stand out; else time 0, or a third in."""
    edge = round(_EDGE_SECONDS * layout.sfreq)
    possible = range(edge, layout.samples - edge)
    if given is not None:
        if not isinstance(given, Integral) or int(given) not in possible:
            raise BadInput(
                f"peak cannot be {given!r}. Give the index of a sample from {possible[0]} to "
                f"{possible[-1]}."
            )
        return int(given)
    profile = prominence(discharges, layout.sfreq)
    if profile.max() > _STANDS_OUT:
        return int(profile.argmax())
    return layout.zero if layout.zero and layout.zero in possible else layout.samples // 3


def around_peak(
    epochs: Floats, sfreq: float, peak: int, band: Band, rate: float, reach: int
) -> Iterator[tuple[Floats, slice]]:
    """Batches of epochs × channels × 2 `reach` samples, filtered, at `rate`, and with the peak at
    `reach`. The slice holds what was recorded; beyond it, an epoch is mirrored."""
    ratio, samples = resampling_ratio(sfreq, rate), epochs.shape[2]
    context = reach / ratio + band.settling_seconds * sfreq
    lead = math.ceil(context / ratio.denominator) * ratio.denominator
    tail = fast_length(2 * lead, ratio) - lead
    mirrored = np.pad(np.arange(samples), (lead, tail), "reflect")[peak : peak + lead + tail]
    centre = int(lead * ratio)
    before, after = (min(int(side * ratio), reach) for side in (peak, samples - peak))
    step = max(_VALUES_PER_BATCH // (epochs.shape[1] * len(mirrored)), 1)
    for first in range(0, len(epochs), step):
        batch = epochs[first : first + step].astype(float).take(mirrored, axis=2)
        signal = filter_and_resample(batch, sfreq, band, ratio)
        yield signal[..., centre - reach : centre + reach], slice(reach - before, reach + after)
