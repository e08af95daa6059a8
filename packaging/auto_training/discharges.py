"""Discharges far more varied than the demo's: in shape, field, size and timing."""

from dataclasses import dataclass, replace

import numpy as np

from auto_training.chance import RATE, Rng, anywhere, log_uniform
from ied_viewer.algorithms.arrays import Floats
from ied_viewer.simulate.head import Head, near, unit
from ied_viewer.simulate.shapes import Morphology, Transient, time_axis


@dataclass(frozen=True)
class Generator:
    """`fields` belong to the spike, to a second source that fires `delay` later, and to the slow
    wave. `lags` delay each electrode. `peaks` are the (time, height) of a polyspike's parts.
    """

    morphology: Morphology
    fields: Floats
    delay: float
    lags: Floats
    peaks: Floats
    unsteadiness: float

    def fire(self, rng: Rng) -> Transient:
        """A discharge about 1 high."""
        times, peak = time_axis(0.5, 1.1, RATE)
        times = times - rng.uniform(-0.5, 0.5) / RATE
        shape = self.morphology.varied(rng, self.unsteadiness)
        peaks = self.peaks * np.exp(rng.normal(0, self.unsteadiness, self.peaks.shape) * (0.5, 2))
        peaks[0] = 0, 1
        spike = sum(min(height, 1) * shape.sharp_part(times - time) for time, height in peaks)
        second = np.interp(times - self.delay, times, spike) * rng.uniform(0.5, 1.3)
        waves = np.array([spike, second, shape.slow_part(times - peaks[:, 0].max())])
        data = self.fields.T @ waves
        data -= self.lags[:, None] * np.gradient(data, axis=1) * RATE
        return Transient(data, peak)


def draw_generator(rng: Rng, head: Head, pattern: str) -> Generator:
    """`pattern` is sporadic, periodic, burst or stray."""
    periodic = pattern == "periodic"
    blunt = periodic and rng.random() < 0.5
    rise = log_uniform(rng, 0.05, 0.13) if blunt else log_uniform(rng, 0.016, 0.07)
    shape = Morphology(
        rise=rise,
        fall=rise * log_uniform(rng, 0.75, 1.5 if blunt else 2.2),
        roundness=rng.uniform(1.3, 2.1),
        lead_in=rng.uniform(0, 0.7 if periodic else 0.5) * (rng.random() < 0.7),
        trough=rng.uniform(0, 1) ** 1.5 * 0.9,
        wave=rng.uniform(0.1, 0.8) if rng.random() < 0.8 else rng.uniform(0, 1.4),
        wave_seconds=log_uniform(rng, 0.13, 0.42),
    )
    if blunt and rng.random() < 0.65:  # triphasic: the slow wave opposes the largest peak
        shape = replace(shape, wave=-rng.uniform(0.1, 0.7), wave_seconds=rng.uniform(0.15, 0.35))
    if pattern == "burst":
        shape = replace(shape, wave=rng.uniform(0.5, 1.4), wave_seconds=rng.uniform(0.15, 0.27))
    peaks = np.array([[0.0, 1.0]])
    if rise < 0.04 and rng.random() < (0.5 if periodic else 0.2):
        steps = rng.choice([-1, 1, 2], rng.integers(1, 4), replace=False, p=[0.35, 0.55, 0.1])
        interval = (shape.rise + shape.fall) * rng.uniform(0.95, 1.4)
        extra = np.column_stack([steps * interval, rng.uniform(0.35, 0.95, len(steps))])
        peaks = np.vstack([peaks, extra])
    generalised = rng.random() < {"periodic": 0.5, "burst": 0.7}.get(pattern, 0.12)
    fields = _generalised_fields(rng, head) if generalised else _focal_fields(rng, head)
    fields[1] *= rng.uniform(0.1, 0.7) * (rng.random() < 0.6)
    return Generator(
        morphology=shape,
        fields=fields,
        delay=rise * rng.uniform(0.3, 1.3) * rng.choice([-1, 1, 1]),
        lags=head.positions @ rng.normal(0, 0.08 * rise, 3) * (rng.random() < 0.5),
        peaks=peaks,
        unsteadiness=rng.uniform(0.05, 0.22),
    )


def _focal_fields(rng: Rng, head: Head) -> Floats:
    place = anywhere(rng)
    places = place, near(rng, place, 0.35), near(rng, place, rng.uniform(0, 0.2))
    if rng.random() < 0.3:
        width = rng.uniform(0.42, 0.9)
        return np.array(
            [head.patch(p, width * k) for p, k in zip(places, (1, 1, 1.1), strict=True)]
        )
    depth = rng.uniform(0.25, 0.68)
    tilt = rng.standard_normal(3) * rng.choice([0.15, 0.4, 1.2])
    return np.array([head.dipole(p, depth, unit(p + tilt)) for p in places])


def _generalised_fields(rng: Rng, head: Head) -> Floats:
    """Over both sides, mostly frontal, and nearly even."""
    forwards = rng.uniform(0.2, 2.2) if rng.random() < 0.85 else rng.uniform(-1.5, 0.2)
    apart, width, balance = rng.uniform(0, 0.9), rng.uniform(0.55, 1.1), rng.uniform(0.65, 1)
    fields = []
    for shift in (0, rng.normal(0, 0.8), rng.normal(0, 0.3)):
        left, right = (unit(np.array([x, forwards + shift, 1])) for x in (-apart, apart))
        field = head.patch(left, width) * balance + head.patch(right, width) * (1.65 - balance)
        fields.append(field / field.max())
    return np.array(fields)


def draw_times(rng: Rng, generator: Generator, pattern: str, seconds: float) -> Floats:
    if pattern == "stray":
        return rng.uniform(0, seconds, 1)
    if pattern == "sporadic":
        return np.sort(rng.uniform(0, seconds, int(log_uniform(rng, 1, 0.6 * seconds))))
    shape = generator.morphology
    length = shape.rise + 1.3 * shape.fall + np.ptp(generator.peaks[:, 0])
    if pattern == "burst":
        period = max(length + shape.wave_seconds * rng.uniform(0.85, 1.1), 0.27)
        count = int(log_uniform(rng, 2, 25))
        return rng.uniform(0, 0.7 * seconds) + np.cumsum(rng.normal(period, 0.01, count))
    period = max(log_uniform(rng, 0.42, 1.8), length + 0.2)
    intervals = period * np.exp(rng.normal(0, rng.uniform(0.04, 0.3), int(seconds / period) + 5))
    times = np.cumsum(intervals) - period
    return times[(times < seconds) & (rng.random(len(times)) > rng.choice([0, 0, 0.15]))]
