"""Scalp transients that do not come from the brain."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.simulate.head import Head, near, unit
from ied_viewer.simulate.shapes import Transient, band_noise, bump, time_axis

_MUSCLES = ("T7", "T8", "F7", "F8", "T7", "T8", "Fp1", "Fp2", "O1", "O2")
_EYES = unit(np.array([-0.35, 0.9, -0.3])), unit(np.array([0.35, 0.9, -0.3]))


def blink(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    """Positive at the forehead, with the undershoot that the amplifier's high-pass leaves."""
    times, peak = time_axis(0.4, 1.6, rate)
    rise = rng.uniform(0.06, 0.13)
    wave = bump(times, rise, rise * rng.uniform(1.3, 2.2)) - 0.2 * bump(times - 0.35, 0.25, 0.7)
    field = sum(head.dipole(eye, 0.72, unit(np.array([0, 1.0, 0.7]))) for eye in _EYES)
    return Transient(np.outer(field / np.max(field), wave * rng.uniform(80, 200)), peak)


def eye_movement(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    """A sideways glance, led by the spike of the lateral rectus muscle."""
    times, peak = time_axis(0.2, 2.0, rate)
    towards, away = rng.permutation(["F7", "F8"])
    width = rng.uniform(0.008, 0.018)
    step = bump(times - 0.07, 0.05, rng.uniform(0.4, 1.0), 1.5) * rng.uniform(25, 70)
    gaze = head.patch(near(rng, towards, 0.08), 0.45) - head.patch(near(rng, away, 0.08), 0.45)
    spike = -bump(times, width, width) * rng.uniform(10, 45)
    return Transient(np.outer(gaze, step) + np.outer(head.patch(towards, 0.35), spike), peak)


def muscle(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    """A burst of fast activity that differs from one electrode to the next."""
    field = head.patch(near(rng, rng.choice(_MUSCLES), 0.15), rng.uniform(0.3, 0.6))
    if rng.random() < 0.5:
        field = field + head.patch(head.positions[field.argmax()] * (-1, 1, 1), 0.45)
    return muscle_burst(rng, field * rng.uniform(8, 30), rate)


def muscle_burst(rng: np.random.Generator, field: Floats, rate: float) -> Transient:
    """Muscle with `field` as its µV rms on each channel."""
    half = rng.uniform(0.15, 1.5)
    times, peak = time_axis(1.4 * half, 1.4 * half, rate)
    data = np.zeros((len(field), len(times)))
    rows = np.flatnonzero(field > 0.05 * field.max())
    noise = band_noise(rng, (len(rows), len(times)), rate, 25, 110)
    data[rows] = field[rows, None] * noise * bump(times, half, half, 4)
    return Transient(data, peak)


def pop(rng: np.random.Generator, channels: int, rate: float, height: float = 100.0) -> Transient:
    """One electrode jumps and drifts back."""
    times, peak = time_axis(0.05, 2.0, rate)
    data = np.zeros((channels, len(times)))
    wave = bump(times, rng.uniform(0.004, 0.015), rng.uniform(0.08, 0.6), 1.0)
    data[rng.integers(channels)] = wave * height * rng.uniform(0.5, 1.6) * rng.choice([-1, 1])
    return Transient(data, peak)


def electrode_pop(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    return pop(rng, len(head.electrodes), rate)


def movement(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    """Slow swings with no field that a brain could make, and some muscle."""
    half = rng.uniform(0.4, 1.5)
    times, peak = time_axis(1.6 * half, 1.6 * half, rate)
    count = len(head.electrodes)
    swings = band_noise(rng, (3, len(times)), rate, 0.7, rng.uniform(2, 6))
    fields = rng.standard_normal((count, 3)) * rng.random((count, 1)) ** 2
    tension = band_noise(rng, (count, len(times)), rate, 25, 110) * rng.uniform(2, 8)
    data = fields @ swings * rng.uniform(20, 60) + tension
    return Transient(data * bump(times, half, half, 3), peak)
