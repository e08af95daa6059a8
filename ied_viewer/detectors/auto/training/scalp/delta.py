"""Rhythmic delta: it repeats as periodic discharges do, but one wave runs into the next."""

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.training.chance import RATE, Rng, coloured_noise, log_uniform, waxing
from ied_viewer.detectors.auto.training.scalp.fields import focal_fields, generalised_fields
from ied_viewer.simulate.head import Head
from ied_viewer.simulate.layers import resonance

_HARMONICS = np.arange(1, 6)
# Above this, in Hz, a harmonic would make the wave sharp.
_SMOOTH_BELOW = 6.5


def rhythmic_delta(rng: Rng, head: Head, samples: int) -> Floats:
    """About 1 high. General or focal; steady or in runs; smooth, arched, sawtoothed or notched."""
    hertz = log_uniform(rng, 0.7, 3.6)
    pace = waxing(rng, 1, samples, rng.uniform(0.03, 0.4), hertz)[0]
    phase = 2 * np.pi * hertz * np.cumsum(pace) / RATE + rng.uniform(0, 7)
    heights = rng.uniform(0.05, 0.6) ** (_HARMONICS - 1) * rng.uniform(0.6, 1.3, len(_HARMONICS))
    heights /= heights[0] * (1 + (_HARMONICS * hertz / _SMOOTH_BELOW) ** 4)
    skew = rng.choice([0, np.pi / 2, -np.pi / 2, rng.uniform(0, 7)]) * (_HARMONICS - 1)
    skew += rng.normal(0, rng.choice([0.2, 1.2]), len(skew))
    angles = (_HARMONICS[:, None] * phase + skew[:, None]).astype(np.float32)
    unsteady = heights[:, None] * waxing(rng, len(heights), samples, rng.uniform(0.1, 0.4), hertz)
    wave = np.sum(unsteady * np.cos(angles), axis=0)
    if rng.random() < 0.5:  # faster waves ride on one phase of it, and sharpen its contour
        frequency = fft.rfftfreq(samples, 1 / RATE)
        riding = resonance(log_uniform(rng, 4, 14), rng.uniform(3, 8))(frequency)
        riding = coloured_noise(rng, 1, samples, riding / (1 + (frequency / 22) ** 4))[0]
        locked = 1 + rng.uniform(0, 0.8) * np.cos(phase + rng.uniform(0, 7))
        wave += riding * locked * rng.uniform(0.04, 0.22)
    lags = np.rint(rng.normal(0, 0.12, 3) * RATE / hertz).astype(int)
    sources = np.array([np.roll(wave, lag) for lag in lags]) * waxing(rng, 3, samples, 0.2, hertz)
    if rng.random() < 0.5:
        runs = waxing(rng, 1, samples, 1.5, hertz / 4) ** 2
        sources *= runs / (1 + runs)
    fields = generalised_fields(rng, head) if rng.random() < 0.55 else focal_fields(rng, head)
    sizes = np.array([1, rng.uniform(0, 0.7), rng.uniform(-0.4, 0.4)])
    data: Floats = ((fields.T * sizes) @ sources).astype(np.float32)
    return data
