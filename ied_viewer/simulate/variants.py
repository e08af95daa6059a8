"""Normal transients of the brain that look sharp."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.simulate.head import Head, near, unit
from ied_viewer.simulate.shapes import Transient, bump, time_axis


def _midline(rng: np.random.Generator, front: float, back: float) -> Floats:
    return unit(np.array([rng.normal(0, 0.05), rng.uniform(back, front), 1.0]))


def _burst(
    rng: np.random.Generator, field: Floats, rate: float, hertz: float, half: float, arch: float
) -> Transient:
    """A rhythm that waxes and wanes. `arch` sharpens its negative peaks."""
    times, peak = time_axis(1.6 * half, 1.6 * half, rate)
    phase = 2 * np.pi * hertz * times * (1 + rng.normal(0, 0.03) * times / half)
    wave = -np.cos(phase) - arch * np.cos(2 * phase) - arch**2 * np.cos(3 * phase)
    return Transient(np.outer(field, wave * bump(times, half, half)), peak)


def spindle(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    field = head.patch(_midline(rng, 0.9, -0.5), rng.uniform(0.6, 0.9)) * rng.uniform(18, 42)
    return _burst(rng, field, rate, rng.uniform(11.5, 14.5), rng.uniform(0.4, 0.9), 0.06)


def wicket(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    """Arches over a temporal lobe, with no slow wave after them."""
    field = head.dipole(near(rng, rng.choice(["T7", "T8"]), 0.15), 0.55) * rng.uniform(18, 35)
    return _burst(rng, field, rate, rng.uniform(7, 11), rng.uniform(0.3, 0.8), 0.25)


def mu(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    """Arches over one motor strip."""
    field = head.dipole(near(rng, rng.choice(["C3", "C4"]), 0.1), 0.6) * rng.uniform(12, 25)
    return _burst(rng, field, rate, rng.uniform(9, 11.5), rng.uniform(0.7, 2), 0.28)


def vertex_wave(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    times, peak = time_axis(0.4, 0.7, rate)
    width = rng.uniform(0.055, 0.11)
    wave = rng.uniform(0.1, 0.3) * bump(times + 1.2 * width, width, 0.7 * width)
    wave += rng.uniform(0.2, 0.5) * bump(times - 1.4 * width, width, 1.8 * width)
    wave -= bump(times, width, width * rng.uniform(0.8, 1.2), rng.uniform(1.6, 2))
    field = head.patch(_midline(rng, 0.3, -0.1), rng.uniform(0.5, 0.75))
    return Transient(np.outer(field, wave * rng.uniform(50, 130)), peak)


def k_complex(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    times, peak = time_axis(0.8, 1.8, rate)
    width = rng.uniform(0.13, 0.26)
    wave = rng.uniform(0.5, 0.8) * bump(times - 1.9 * width, 1.3 * width, 2.4 * width)
    wave += 0.2 * bump(times + 1.2 * width, 0.6 * width, 0.5 * width) - bump(times, width, width)
    field = head.patch(_midline(rng, 1.2, 0.3), rng.uniform(0.75, 1.0))
    return Transient(np.outer(field, wave * rng.uniform(80, 170)), peak)


def occipital_transient(rng: np.random.Generator, head: Head, rate: float) -> Transient:
    """A positive triangle at the back: a lambda wave awake, or its twin of sleep (POSTS)."""
    times, peak = time_axis(0.3, 0.5, rate)
    width = rng.uniform(0.05, 0.1)
    wave = bump(times, width, 1.2 * width, 1.6) - 0.2 * bump(times - 1.6 * width, width, 2 * width)
    field = head.patch("O1", 0.45) * rng.uniform(0.6, 1) + head.patch("O2", 0.45) * rng.uniform(
        0.6, 1
    )
    return Transient(np.outer(field, wave * rng.uniform(18, 45)), peak)
