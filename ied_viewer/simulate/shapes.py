"""Waveforms in time. Discharges point downwards here, as they are negative at the surface."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats


class Transient(NamedTuple):
    """Microvolts, channels × samples, and the sample that stands for its time."""

    data: Floats
    peak: int


def time_axis(before: float, after: float, rate: float) -> tuple[Floats, int]:
    """Seconds about an event, and the index of 0."""
    peak = round(before * rate)
    return np.arange(-peak, round(after * rate)) / rate, peak


def bump(times: Floats, rise: float, fall: float, roundness: float = 2.0) -> Floats:
    """1 at time 0 and a tenth of that `rise` before and `fall` after. Roundness 1 is a cusp."""
    distance = np.where(times < 0, -times / rise, times / fall)
    shape: Floats = np.exp(-2.3 * np.minimum(distance, 8) ** roundness)
    return shape


def band_noise(
    rng: np.random.Generator, shape: tuple[int, int], rate: float, low: float, high: float
) -> Floats:
    """Rows of unit-variance noise that falls away softly outside `low` to `high` Hz."""
    length = int(fft.next_fast_len(shape[1], real=True))
    frequency = fft.rfftfreq(length, 1 / rate)
    gain = (frequency / low) ** 2 / np.sqrt(
        (1 + (frequency / low) ** 4) * (1 + (frequency / high) ** 6)
    )
    noise = fft.irfft(fft.rfft(rng.standard_normal((shape[0], length))) * gain, length)
    scaled: Floats = noise[:, : shape[1]] / noise.std()
    return scaled


@dataclass(frozen=True, kw_only=True)
class Morphology:
    """A discharge's shape. Times are in seconds, and heights are fractions of the peak's."""

    rise: float
    fall: float
    roundness: float
    lead_in: float
    trough: float
    wave: float
    wave_seconds: float
    spikes: int = 1

    @property
    def is_spike(self) -> bool:
        """Spikes last under 70 ms, and sharp waves longer."""
        return self.rise + self.fall < 0.07

    def varied(self, rng: np.random.Generator, amount: float = 0.12) -> "Morphology":
        """Another discharge of the same focus."""
        rise, fall, trough, wave, seconds = np.exp(amount * rng.standard_normal(5))
        return replace(
            self,
            rise=self.rise * rise,
            fall=self.fall * fall,
            trough=self.trough * trough**2,
            wave=self.wave * wave**2,
            wave_seconds=self.wave_seconds * seconds,
        )

    def sharp_part(self, times: Floats) -> Floats:
        """The peak at time 0, the dips on either side of it, and a polyspike's later peaks."""
        shape = self.lead_in * bump(times + 1.15 * self.rise, 1.3 * self.rise, 0.7 * self.rise)
        for index in range(self.spikes):
            since = times - index * self._spike_interval
            peak = bump(since, self.rise, self.fall, self.roundness)
            dip = bump(since - 1.1 * self.fall, 0.7 * self.fall, 0.6 * self.fall + 0.04)
            shape += (0.7 if index else 1) * (self.trough * dip - peak)
        return shape

    def slow_part(self, times: Floats) -> Floats:
        """The after-going slow wave."""
        half = self.wave_seconds / 2
        since = times - (self.spikes - 1) * self._spike_interval - 1.3 * self.fall - half
        rebound = bump(since - 1.5 * half, half, 1.5 * half)
        return self.wave * (0.3 * rebound - bump(since, 0.9 * half, 1.1 * half, 2.3))

    @property
    def _spike_interval(self) -> float:
        return 1.3 * (self.rise + self.fall)


DISCHARGE_FORMS = ("spike", "sharp wave", "spike-wave", "polyspike")


def draw_morphology(rng: np.random.Generator, form: str) -> Morphology:
    """A shape of one of `DISCHARGE_FORMS`."""
    rise = rng.uniform(0.036, 0.06) if form == "sharp wave" else rng.uniform(0.018, 0.03)
    return Morphology(
        rise=rise,
        fall=rise * rng.uniform(1.1, 1.6),
        roundness=rng.uniform(1.5, 2.0),
        lead_in=rng.uniform(0.05, 0.25),
        trough=rng.uniform(0.2, 0.5),
        wave=rng.uniform(0.5, 0.65) if form == "spike-wave" else rng.uniform(0.2, 0.45),
        wave_seconds=rng.uniform(0.18, 0.32),
        spikes=int(rng.integers(2, 4)) if form == "polyspike" else 1,
    )
