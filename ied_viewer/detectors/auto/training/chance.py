"""The random draws and the clock that every part of a training scene shares."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.simulate.head import Head, near, unit
from ied_viewer.simulate.layers import overlay
from ied_viewer.simulate.shapes import Transient

Rng = np.random.Generator
T = TypeVar("T")

RATE = 200.0


def one_of(rng: Rng, things: Sequence[T]) -> T:
    return things[int(rng.integers(len(things)))]


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def anywhere(rng: Rng) -> Floats:
    """A direction under the cap, and more often under the temporal chains."""
    if rng.random() < 0.3:
        return near(rng, unit(np.array([rng.choice([-1, 1]), rng.uniform(-0.7, 0.8), -0.1])), 0.15)
    height, azimuth = rng.uniform(-0.2, 1), rng.uniform(0, 2 * np.pi)
    radius = np.sqrt(1 - height**2)
    return np.array([radius * np.cos(azimuth), radius * np.sin(azimuth), height])


def brain_field(rng: Rng, head: Head, place: Floats) -> Floats:
    if rng.random() < 0.5:
        return head.patch(place, rng.uniform(0.4, 1.0))
    return head.dipole(place, rng.uniform(0.3, 0.65), near(rng, place, 0.5))


def add(data: Floats, transient: Transient, time: float, gain: float = 1.0) -> None:
    overlay(data, transient.data * gain, round(time * RATE) - transient.peak)


def coloured_noise(rng: Rng, rows: int, samples: int, amplitudes: Floats) -> Floats:
    """Rows of unit variance with this amplitude spectrum."""
    white = rng.random((rows, 2 * len(amplitudes)), np.float32) - 0.5
    noise = fft.irfft(white.view(np.complex64) * amplitudes.astype(np.float32), samples)
    scaled: Floats = noise / noise.std()
    return scaled


def waxing(rng: Rng, rows: int, samples: int, depth: float, pace: float = 1.0) -> Floats:
    """Envelopes about 1 that turn `pace` times a second or so, as real EEG is never steady."""
    knots = rng.standard_normal((rows, int(samples / RATE * pace * rng.uniform(0.7, 2)) + 2))
    smooth = fft.irfft(fft.rfft(knots.astype(np.float32)), samples) * samples / knots.shape[1]
    envelopes: Floats = np.exp(depth * smooth)
    return envelopes


def folded_run(rng: Rng, available: int, length: int) -> Ints:
    """Indices of `length` samples in a row, which turn round at the ends of a short clip."""
    spare = available - length
    start = rng.integers(spare) if spare > length else rng.integers(-length // 4, available // 2)
    folded = (start + np.arange(length)) % (2 * available)
    indices: Ints = np.minimum(folded, 2 * available - 1 - folded)
    return indices
