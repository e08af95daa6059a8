"""The random draws and the clock that every part of a training scene shares."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.simulate.head import Head, near, unit
from ied_viewer.simulate.layers import overlay
from ied_viewer.simulate.shapes import Transient

Rng = np.random.Generator

RATE = 200.0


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
