"""A spike as depth electrodes see it: a chain of phases, of which the spike need not be largest."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.training.chance import RATE, Rng, log_uniform
from ied_viewer.detectors.auto.training.waveforms import TIMES

_SPIKE = 2


@dataclass(frozen=True)
class Phases:
    """The wave passes through `heights`, with `seconds` from each to the next."""

    heights: Floats
    seconds: Floats
    delay: float
    second: float
    unsteadiness: float

    @property
    def width(self) -> float:
        return float(self.seconds[_SPIKE - 1 : _SPIKE + 1].sum())

    @property
    def length(self) -> float:
        return self.width

    def fire(self, rng: Rng) -> Floats:
        heights, seconds = (
            each * np.exp(rng.normal(0, self.unsteadiness, len(each)))
            for each in (self.heights, self.seconds)
        )
        knots = np.cumsum([0, *seconds])
        since = TIMES + knots[_SPIKE] - rng.uniform(-0.5, 0.5) / RATE
        phase = np.interp(since, knots, np.arange(len(knots)))
        eased = np.floor(phase) + (1 - np.cos(np.pi * (phase % 1))) / 2
        wave = np.interp(eased, np.arange(len(knots)), heights / -heights[_SPIKE])
        slow = gaussian_filter1d(wave, 0.04 * RATE) * 0.3
        second = np.interp(TIMES - self.delay, TIMES, wave - slow) * self.second
        return np.array([wave - slow, second, slow])


def draw_phases(rng: Rng, rises: tuple[float, float]) -> Phases:
    """Before the spike a dip; after it a wave on the other side, and then a slow one."""
    rise, opposite = log_uniform(rng, *rises) * 1.15, log_uniform(rng, 0.35, 2.2)
    slow = rng.uniform(0, 0.7) * max(opposite, 1) * (rng.random() < 0.8)
    steps = (
        (log_uniform(rng, 0.02, 0.12), rng.uniform(0, 0.5) * (rng.random() < 0.6)),
        (rise, -1),
        (rise * log_uniform(rng, 0.8, 2), opposite * rng.uniform(0.4, 1)),
        (log_uniform(rng, 0.01, 0.1), opposite * rng.uniform(0.5, 1)),
        (log_uniform(rng, 0.06, 0.25), -slow),
        (log_uniform(rng, 0.1, 0.4), slow * rng.uniform(-0.3, 0.4)),
        (0.25, 0),
    )
    seconds, heights = np.array(steps).T
    return Phases(
        heights=np.array([0, *heights]),
        seconds=seconds,
        delay=rise * rng.uniform(-1, 1.3),
        second=rng.uniform(0.1, 0.5) * (rng.random() < 0.5),
        unsteadiness=rng.uniform(0.05, 0.25),
    )
