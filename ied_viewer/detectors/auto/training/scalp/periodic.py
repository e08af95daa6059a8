"""Timing the discharges of a clip that its raters say is full of them.

The rule is plain signal processing, so the network learns from discharges that it would miss.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.ndimage import gaussian_filter1d, maximum_filter1d
from scipy.signal import find_peaks

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.algorithms.filters import Band, filter_and_resample
from ied_viewer.detectors.auto.training.chance import RATE

_SHARP = Band(5.0, 18.0)
_SOURCES = 3
_SMOOTHING_SECONDS = 0.06
_APART_SECONDS = 0.38
_LEAST_CONTRAST = 1.7
_CLEAR_SHARE, _DOUBTFUL_SHARE = 0.6, 0.42


class TimedClip(NamedTuple):
    """`sharp` is the sharp part of `data`, and `peaks` are samples. `doubtful` marks the samples
    that may be part of a discharge.
    """

    data: Floats
    sharp: Floats
    peaks: Ints
    doubtful: Bools


def time_discharges(data: Floats) -> TimedClip:
    """`data` is electrodes × samples at `RATE`.

    The sources that are loudest in the loudest moments, against the rest of the time, give an
    envelope. Its high summits are the discharges, each placed on its largest sharp peak.
    """
    sharp = filter_and_resample(data - data.mean(axis=0), RATE, _SHARP)
    sources = sharp
    for _ in range(3):
        envelope = _envelope(sources)
        loud, calm = envelope > np.quantile(envelope, 0.85), envelope < np.quantile(envelope, 0.6)
        noise = np.cov(sharp[:, calm])
        noise += 0.3 * np.mean(np.diag(noise)) * np.eye(len(data))
        sources = eigh(np.cov(sharp[:, loud]), noise)[1][:, -_SOURCES:].T @ sharp
    envelope = _envelope(sources)
    summits, _ = find_peaks(envelope, distance=_APART_SECONDS * RATE)
    typical = np.quantile(envelope, 0.97)
    least = max(_CLEAR_SHARE * typical, _LEAST_CONTRAST * np.quantile(envelope, 0.25))
    power, reach = np.sum(sources**2, axis=0), round(_SMOOTHING_SECONDS * RATE)
    peaks = [
        summit - reach + power[summit - reach : summit + reach].argmax()
        for summit in summits
        if envelope[summit] >= least and reach <= summit < len(power) - reach
    ]
    doubtful = maximum_filter1d(envelope, reach) > _DOUBTFUL_SHARE * typical
    return TimedClip(data, sharp, np.array(peaks, int), doubtful)


def _envelope(sources: Floats) -> Floats:
    power = gaussian_filter1d(np.sum(sources**2, axis=0), _SMOOTHING_SECONDS * RATE)
    envelope: Floats = np.sqrt(power)
    return envelope
