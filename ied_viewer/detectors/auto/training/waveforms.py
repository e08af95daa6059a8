"""Discharges in time, far more varied than the demo's. Each has three sources."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.training.chance import RATE, Rng, log_uniform
from ied_viewer.simulate.shapes import Morphology, bump, time_axis

TIMES, PEAK = time_axis(0.5, 1.1, RATE)


class Waveform(Protocol):
    @property
    def width(self) -> float:
        """The seconds that its main peak lasts."""

    @property
    def length(self) -> float:
        """The seconds that all its sharp parts last."""

    def fire(self, rng: Rng) -> Floats:
        """3 × `TIMES`. The first source peaks at time 0, at about −1."""


@dataclass(frozen=True)
class SpikeWave:
    """The sources are the spike, the same `delay` later, and the slow wave. `peaks` are the
    (time, height) of a polyspike's parts. `swing` is the height and seconds of a wave that the
    spike's fall runs on into, on the other side of the baseline.
    """

    morphology: Morphology
    delay: float
    second: float
    peaks: Floats
    swing: Floats
    unsteadiness: float

    @property
    def width(self) -> float:
        return self.morphology.rise + self.morphology.fall

    @property
    def length(self) -> float:
        return self.width + 0.3 * self.morphology.fall + float(np.ptp(self.peaks[:, 0]))

    def fire(self, rng: Rng) -> Floats:
        times = TIMES - rng.uniform(-0.5, 0.5) / RATE
        shape = self.morphology.varied(rng, self.unsteadiness)
        peaks = self.peaks * np.exp(rng.normal(0, self.unsteadiness, self.peaks.shape) * (0.5, 2))
        peaks[0] = 0, 1
        spike = np.sum([min(size, 1) * shape.sharp_part(times - at) for at, size in peaks], axis=0)
        last = peaks[:, 0].max()
        height, seconds = self.swing * np.exp(rng.normal(0, self.unsteadiness, 2))
        descent = shape.fall + 0.15 * seconds
        spike += height * bump(times - last - descent, 0.8 * descent, seconds)
        second = np.interp(times - self.delay, times, spike) * rng.uniform(0.5, 1.3) * self.second
        return np.array(
            [spike, second, shape.slow_part(times - last - 0.6 * min(height, 1) * seconds)]
        )


def draw_spike_wave(
    rng: Rng, pattern: str, rises: tuple[float, float], swings: float = 0.3
) -> SpikeWave:
    """`rises` bound the seconds from foot to peak, except of blunt periodic discharges.

    `swings` is the chance of a swing.
    """
    periodic = pattern == "periodic"
    blunt = periodic and rng.random() < 0.4
    rise = log_uniform(rng, 0.05, 0.1) if blunt else log_uniform(rng, *rises)
    shape = Morphology(
        rise=rise,
        fall=rise * log_uniform(rng, 0.75, 1.4 if blunt else 2.2),
        roundness=rng.uniform(1.3, 2.1),
        lead_in=rng.uniform(0, 0.7 if periodic else 0.6) * (blunt or rng.random() < 0.7),
        trough=rng.uniform(0, 1) ** 1.3,
        wave=rng.uniform(0.1, 0.8) if rng.random() < 0.7 else rng.uniform(-0.5, 1.4),
        wave_seconds=log_uniform(rng, 0.12, 0.42),
    )
    if blunt and rng.random() < 0.65:  # triphasic: the slow wave opposes the largest peak
        shape = replace(shape, wave=-rng.uniform(0.1, 0.7), wave_seconds=rng.uniform(0.15, 0.35))
    if pattern == "burst":
        shape = replace(shape, wave=rng.uniform(0.5, 1.4), wave_seconds=rng.uniform(0.15, 0.27))
    peaks = np.array([[0.0, 1.0]])
    if rise < 0.04 and rng.random() < (0.4 if periodic else 0.2):
        steps = rng.choice([-1, 1, 2], rng.integers(1, 4), replace=False, p=[0.35, 0.55, 0.1])
        interval = (shape.rise + shape.fall) * rng.uniform(0.95, 1.4)
        extra = np.column_stack([steps * interval, rng.uniform(0.35, 0.95, len(steps))])
        peaks = np.vstack([peaks, extra])
    swing = np.array([0, 0.1])
    if pattern != "burst" and not blunt and rng.random() < swings:
        swing = np.array([rng.uniform(0.3, 1.5), log_uniform(rng, 0.04, 0.2)])
        shape = replace(shape, trough=shape.trough * rng.random(), wave=shape.wave * rng.random())
    return SpikeWave(
        morphology=shape,
        delay=rise * rng.uniform(0.3, 1.3) * rng.choice([-1, 1, 1]),
        second=rng.uniform(0.1, 0.7) * (rng.random() < 0.6),
        peaks=peaks,
        swing=swing,
        unsteadiness=rng.uniform(0.05, 0.22),
    )


@dataclass(frozen=True)
class Complex:
    """The polyphasic discharge of a very ill brain: a spike-wave with a ragged burst through it.

    `tones` holds the (Hz, height, phase) of the burst's parts, for each source.
    """

    core: SpikeWave
    tones: Floats
    before: float
    after: float
    unsteadiness: float

    @property
    def width(self) -> float:
        return self.core.width

    @property
    def length(self) -> float:
        return max(self.core.length, 0.8 * (self.before + self.after))

    def fire(self, rng: Rng) -> Floats:
        hertz, heights, phases = self.tones[..., None]
        phases = phases + rng.normal(0, self.unsteadiness, phases.shape)
        burst = np.sum(heights * np.cos(2 * np.pi * hertz * TIMES + phases), axis=1)
        envelope = bump(TIMES, self.before, self.after * log_uniform(rng, 0.7, 1.4))
        # The main peak stays the largest.
        envelope *= 1 - bump(TIMES, self.width / 2, self.width / 2)
        waves: Floats = self.core.fire(rng) + burst * envelope
        return waves


def draw_complex(rng: Rng) -> Complex:
    hertz = log_uniform(rng, 4.5, 14) * np.exp(rng.normal(0, 0.4, (3, 4)))
    heights = rng.uniform(0.4, 1, (3, 4)) * rng.uniform(0.2, 0.5) * np.array([[1], [0.7], [0.5]])
    return Complex(
        core=draw_spike_wave(rng, "periodic", (0.018, 0.07)),
        tones=np.array([hertz, heights, rng.uniform(0, 7, (3, 4))]),
        before=log_uniform(rng, 0.06, 0.22),
        after=log_uniform(rng, 0.1, 0.35),
        unsteadiness=rng.uniform(0.2, 1.5),
    )


@dataclass(frozen=True)
class Recorded:
    """One patient's discharges (each 3 × `TIMES`), played at `speed`."""

    discharges: Floats
    speed: float
    width: float
    length: float

    def fire(self, rng: Rng) -> Floats:
        # A blend of a few has less of its own background in it.
        chosen = self.discharges[rng.integers(len(self.discharges), size=3)]
        blend = np.tensordot((0.6, 0.2, 0.2), chosen, 1)
        times = (TIMES - rng.uniform(-0.5, 0.5) / RATE) * self.speed * log_uniform(rng, 0.92, 1.08)
        return np.array([np.interp(times, TIMES, source, 0, 0) for source in blend])


def draw_times(rng: Rng, waveform: Waveform, pattern: str, seconds: float) -> Floats:
    """`pattern` is sporadic, periodic, burst or stray."""
    if pattern == "stray":
        return rng.uniform(0, seconds, 1)
    if pattern == "sporadic":
        return np.sort(rng.uniform(0, seconds, int(log_uniform(rng, 1, 0.6 * seconds))))
    if pattern == "burst":
        period = max(waveform.length + rng.uniform(0.15, 0.28), 0.27)
        count = int(log_uniform(rng, 2, 25))
        return rng.uniform(0, 0.7 * seconds) + np.cumsum(rng.normal(period, 0.01, count))
    period = max(log_uniform(rng, 0.42, 3), waveform.length + 0.25)
    intervals = period * np.exp(rng.normal(0, rng.uniform(0.04, 0.3), int(seconds / period) + 5))
    times: Floats = np.cumsum(intervals) - period * rng.uniform(0.3, 1)
    kept: Floats = times[(times < seconds) & (rng.random(len(times)) > rng.choice([0, 0, 0.15]))]
    return kept
