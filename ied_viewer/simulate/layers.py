"""The ingredients of a simulation. Each gives the same samples whatever window is read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.simulate.shapes import Transient, bump

Spectrum = Callable[[Floats], Floats]
Painter = Callable[[np.random.Generator], Transient]

_TILE_SECONDS = 15
_FADE_SECONDS = 1
_LONGEST_EVENT_SECONDS = 8


def draw_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**62))


def one_over_f(exponent: float, knee: float = 2.0) -> Spectrum:
    """Amplitudes whose power falls as 1/f^exponent above the knee, behind a 0.5 Hz high-pass."""
    return lambda f: f / np.hypot(f, 0.5) / np.sqrt(1 + (f / knee) ** exponent)


def resonance(centre: float, width: float) -> Spectrum:
    """Amplitudes of a rhythm that waxes and wanes about 1/`width` seconds apart."""
    return lambda f: 1 / (1 + ((f - centre) / width) ** 2) * np.minimum(f / centre, 1)


class Sources(NamedTuple):
    """Independent noises of one spectrum. `fields` is channels × sources, in µV rms."""

    fields: Floats
    spectrum: Spectrum
    gain_asleep: float = 1.0


class Background:
    """Ongoing activity, made in seeded tiles that fade into one another at constant power."""

    def __init__(
        self,
        groups: Sequence[Sources],
        rate: float,
        seed: int,
        asleep: Callable[[float], bool] = lambda _: False,
    ) -> None:
        self._seed, self._asleep = seed, asleep
        self._step, fade = round(_TILE_SECONDS * rate), round(_FADE_SECONDS * rate)
        self._length = self._step + fade
        self._window = np.ones(self._length, np.float32)
        self._window[:fade] = np.sin(np.pi / 2 * (np.arange(fade) + 0.5) / fade)
        self._window[-fade:] = self._window[:fade][::-1]
        frequency = fft.rfftfreq(self._length, 1 / rate)
        counts = [group.fields.shape[1] for group in groups]
        spectra = np.array([group.spectrum(frequency) for group in groups])
        spectra *= self._length / 2 / np.linalg.norm(spectra, axis=1, keepdims=True)
        self._spectra = np.repeat(spectra, counts, axis=0).astype(np.float32)
        self._fields = np.hstack([group.fields for group in groups]).astype(np.float32)
        self._sleep_gains = np.repeat([g.gain_asleep for g in groups], counts).astype(np.float32)
        self._tile = lru_cache(maxsize=2)(self._make_tile)

    def add_to(self, data: Floats, first: int) -> None:
        last = first + data.shape[1]
        for index in range((first - self._length) // self._step + 1, -(-last // self._step)):
            overlay(data, self._tile(index), index * self._step - first)

    def _make_tile(self, index: int) -> Floats:
        rng = np.random.default_rng([self._seed, index + 1])
        sources, bins = self._spectra.shape
        # Uniform coefficients are cheaper than normal ones, and as Gaussian once transformed.
        noise = (rng.random((sources, 2 * bins), np.float32) - 0.5) * 12**0.5
        signals = fft.irfft(noise.view(np.complex64) * self._spectra, self._length)
        gains = self._sleep_gains if self._asleep(max(index, 0) * _TILE_SECONDS) else 1
        tile: Floats = (self._fields * gains) @ signals * self._window
        return tile


class Event(NamedTuple):
    """A transient that is painted only when read. It covers the first channels or all."""

    sample: int
    paint: Painter
    seed: int

    def transient(self) -> Transient:
        return self.paint(np.random.default_rng(self.seed))


class Events:
    """Discharges and artefacts."""

    def __init__(self, events: Sequence[Event], rate: float) -> None:
        self._events = sorted(events, key=lambda event: event.sample)
        self._samples = np.array([event.sample for event in self._events])
        self._reach = _LONGEST_EVENT_SECONDS * rate

    def add_to(self, data: Floats, first: int) -> None:
        reach = first - self._reach, first + data.shape[1] + self._reach
        for event in self._events[slice(*np.searchsorted(self._samples, reach))]:
            shape, peak = event.transient()
            overlay(data[: len(shape)], shape, event.sample - peak - first)


@dataclass(frozen=True)
class Heartbeat:
    """An ECG whose pace follows the breath. `field` is the R wave's height on each channel."""

    field: Floats
    rate: float
    per_minute: float
    width: float = 1.0

    def add_to(self, data: Floats, first: int) -> None:
        times = (first + np.arange(data.shape[1])) / self.rate
        pace = self.per_minute / 60
        beats = times * pace + 0.03 * np.sin(1.6 * times) + 0.4 * np.sin(0.09 * times)
        grid = np.linspace(-0.4, 0.6, 500) / pace
        qrs = grid / self.width
        beat = bump(qrs, 0.022, 0.02) - 0.28 * bump(qrs - 0.03, 0.016, 0.022)
        beat += 0.24 * bump(grid - 0.26, 0.1, 0.07) + 0.1 * bump(grid + 0.16, 0.045, 0.045)
        beat -= 0.1 * bump(qrs + 0.028, 0.014, 0.014)
        wave = np.interp((beats % 1 - 0.4) / pace, grid, beat - beat.mean())
        data += np.outer(self.field.astype(np.float32), wave.astype(np.float32))


@dataclass(frozen=True)
class Mains:
    """Hum, with `field` as its height on each channel."""

    field: Floats
    rate: float
    frequency: float = 50.0

    def add_to(self, data: Floats, first: int) -> None:
        cycles = (first + np.arange(data.shape[1])) * self.frequency / self.rate % 1
        wave = np.sin(2 * np.pi * cycles)
        data += np.outer(self.field.astype(np.float32), wave.astype(np.float32))


def overlay(data: Floats, piece: Floats, offset: int) -> None:
    """Add the part of `piece` that falls within `data` when it starts at sample `offset`."""
    low, high = max(offset, 0), min(offset + piece.shape[1], data.shape[1])
    if high > low:
        data[:, low:high] += piece[:, low - offset : high - offset]
