"""What must not be marked in intracranial EEG. Each is 1 high, on bipolar sites."""

from collections.abc import Callable

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.training.chance import RATE, Rng, add, log_uniform
from ied_viewer.simulate.layers import Heartbeat
from ied_viewer.simulate.shapes import Transient, band_noise, bump, time_axis


def draw_field(rng: Rng, sites: int) -> Floats:
    """The differences along a shaft near a source, the largest ±1."""
    if rng.random() < 0.35:
        field = rng.normal(0, 1, sites) * bump(np.arange(sites) - rng.uniform(0, sites - 1), 2, 2)
    else:
        along = np.arange(sites + 1) - rng.uniform(0, sites)
        distance = log_uniform(rng, 0.4, 3)
        moment = rng.normal(0, 1, 2)
        field = np.diff((moment[0] * distance + moment[1] * along) / np.hypot(along, distance) ** 3)
    scaled: Floats = field / np.abs(field).max()
    return scaled


def _one_contact(rng: Rng, sites: int) -> Floats:
    field: Floats = np.diff(np.eye(sites + 1)[rng.integers(sites + 1)]) * rng.choice([-1, 1])
    return field


def step(rng: Rng, sites: int) -> Transient:
    """An electrode jumps within a sample or two, and drifts back or jumps back."""
    times, peak = time_axis(0.1, 3.0, RATE)
    edge = rng.uniform(0.002, 0.008)
    wave = np.clip(times / edge + rng.random(), 0, 1)
    wave *= np.exp(-np.abs(times) / log_uniform(rng, 0.03, 1.5))
    if rng.random() < 0.3:
        wave *= np.clip((log_uniform(rng, 0.08, 2) - times) / edge, 0, 1)
    field = _one_contact(rng, sites) if rng.random() < 0.6 else draw_field(rng, sites)
    return Transient(
        np.outer(field, wave * np.clip(3 - times, 0, 1) * log_uniform(rng, 1, 8)), peak
    )


def click(rng: Rng, sites: int) -> Transient:
    """A sample or two, on one contact or on all."""
    times, peak = time_axis(0.05, 0.05, RATE)
    wave = bump(times, 0.004, 0.004) - rng.choice([0, 1]) * bump(times - 0.005, 0.004, 0.004)
    field = _one_contact(rng, sites) if rng.random() < 0.5 else rng.normal(0, 1, sites)
    return Transient(np.outer(field, wave * log_uniform(rng, 1, 6)), peak)


def rhythm(rng: Rng, sites: int) -> Transient:
    """A spindle, or a run of mu, theta or beta. Its waves may be arched."""
    hertz = rng.uniform(7, 16) if rng.random() < 0.7 else log_uniform(rng, 3, 35)
    half = max(rng.uniform(2.5, 12) / hertz, 0.25)
    times, peak = time_axis(1.5 * half, 1.5 * half, RATE)
    phase = 2 * np.pi * hertz * times * (1 + rng.normal(0, 0.04) * times / half) + rng.uniform(0, 7)
    arch = rng.uniform(0, 0.45) * (5 < hertz < 14)
    wave = np.cos(phase) + arch * np.cos(2 * phase) + arch**2 * np.cos(3 * phase)
    wave *= bump(times, half, half) * (1 + 0.15 * band_noise(rng, (1, len(times)), RATE, 1, 4)[0])
    return Transient(np.outer(draw_field(rng, sites), wave * 0.6), peak)


def slow_wave(rng: Rng, sites: int) -> Transient:
    times, peak = time_axis(1.0, 1.5, RATE)
    width = log_uniform(rng, 0.11, 0.4)
    wave = bump(times, width, width * rng.uniform(0.8, 1.4))
    wave -= rng.uniform(0, 0.8) * bump(times - 1.7 * width, width, 1.6 * width)
    return Transient(np.outer(draw_field(rng, sites), wave * 2), peak)


def blunt_waves(rng: Rng, sites: int) -> Transient:
    """A run of triangular waves, like the lambda waves and sleep transients of visual cortex."""
    times, peak = time_axis(0.5, 3.5, RATE)
    width, swing = rng.uniform(0.06, 0.11), rng.uniform(0, 1.1)
    wave = np.zeros(len(times))
    for at in np.cumsum(rng.uniform(0.22, 0.6, rng.integers(2, 7))) - 0.22:
        one = bump(times - at, width, width) - swing * bump(times - at - 1.3 * width, width, width)
        wave += one * log_uniform(rng, 0.3, 0.8)
    return Transient(np.outer(draw_field(rng, sites), wave), peak)


def noise(rng: Rng, sites: int) -> Transient:
    """Muscle under the outer contacts, or a cable that is moved."""
    half = log_uniform(rng, 0.1, 1)
    times, peak = time_axis(1.5 * half, 1.5 * half, RATE)
    band = (30, 95) if rng.random() < 0.6 else (2, log_uniform(rng, 8, 80))
    data = band_noise(rng, (sites, len(times)), RATE, *band) * bump(times, half, half, 3)
    return Transient(data * draw_field(rng, sites)[:, None] * log_uniform(rng, 0.3, 3), peak)


_CHANCES: dict[Callable[[Rng, int], Transient], float] = {
    step: 0.12,
    click: 0.06,
    rhythm: 0.12,
    slow_wave: 0.05,
    blunt_waves: 0.05,
    noise: 0.07,
}


def add_mimics(rng: Rng, data: Floats) -> None:
    """`data` is a background of about 1 rms."""
    seconds = data.shape[1] / RATE
    for mimic, chance in _CHANCES.items():
        if rng.random() < chance:
            height, seed, alike = log_uniform(rng, 3, 14), rng.integers(2**32), rng.random() < 0.3
            for time in rng.uniform(0, seconds, int(log_uniform(rng, 1, 6))):
                add(
                    data,
                    mimic(np.random.default_rng(seed) if alike else rng, len(data)),
                    time,
                    height,
                )
    if rng.random() < 0.02:  # the heart is small here, and a run of spikes is not
        field = rng.normal(0, log_uniform(rng, 0.5, 2), len(data))
        Heartbeat(field, RATE, rng.uniform(50, 120)).add_to(data, int(rng.integers(10**6)))
    if rng.random() < 0.04:
        first = rng.integers(data.shape[1])
        rows = slice(None) if rng.random() < 0.6 else rng.integers(len(data))
        data[rows, first : first + round(log_uniform(rng, 0.2, 12) * RATE)] *= rng.choice([0, 0.02])
