"""Candidate stages: where in the signal a segment is worth classifying."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.ndimage import maximum_filter1d

from ied_viewer.algorithms.arrays import Arrays, Floats, Ints
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.step1_reading.signal import sharpness

REACH_SECONDS = 0.07
STRIDE = 4
_PEAK_SPACING_SECONDS = 0.05
_STANDS_OUT = 1.35


@dataclass(frozen=True)
class Stage(ABC):
    """`arrays` is what the stage has learnt; it is stored in the model."""

    shape: Shape
    arrays: Arrays

    @abstractmethod
    def strength(self, signal: Floats) -> Floats:
        """… × channels × samples to … × samples, greatest at a discharge's peak."""

    @abstractmethod
    def find(self, signal: Floats) -> tuple[Ints, Floats]:
        """The samples to classify in channels × samples, and the strength at each."""

    @property
    def on_peaks(self) -> bool:
        """Whether candidates, and so the training segments, are centred on peaks."""
        return True

    def relaxed(self) -> Self:
        """The stage without its bounds on a candidate's size."""
        unbounded = {"threshold": np.array(0.0), "limits": np.array([[0, np.inf]] * 2)}
        return replace(self, arrays={k: unbounded.get(k, a) for k, a in self.arrays.items()})

    def offsets_to_peak(self, segments: Floats, centre: int) -> Ints:
        """For each segment, the samples from `centre` to the strongest one within reach."""
        reach = self.shape.samples(REACH_SECONDS)
        nearby = self.strength(segments)[:, centre - reach : centre + reach + 1]
        offsets: Ints = nearby.argmax(axis=1) - reach
        return offsets


class Peaks(Stage):
    """Sharp peaks above `threshold`. `weights` (2 × channels) favour the marks' channels,
    for upward and for downward peaks."""

    def strength(self, signal: Floats) -> Floats:
        sharp = sharpness(signal, self.shape.rate)
        upward, downward = self.arrays["weights"][..., None]
        strongest: Floats = np.maximum((sharp * upward).max(-2), -(sharp * downward).min(-2))
        return strongest

    def find(self, signal: Floats) -> tuple[Ints, Floats]:
        strength = self.strength(signal)
        peaks = local_maxima(strength, self.shape.samples(_PEAK_SPACING_SECONDS))
        peaks = peaks[strength[peaks] > self.arrays["threshold"]]
        return peaks, strength[peaks]


class Windows(Peaks):
    """Every fourth sample, as published. It suits discharges that do not stand out."""

    @property
    def on_peaks(self) -> bool:
        return False

    def find(self, signal: Floats) -> tuple[Ints, Floats]:
        return np.arange(0, signal.shape[1], STRIDE), self.strength(signal)[::STRIDE]


def local_maxima(values: Floats, spacing: int) -> Ints:
    """The samples that are the greatest within `spacing` samples, the first of a flat top."""
    tops = values == maximum_filter1d(values, 2 * spacing + 1)
    tops[1:] &= values[1:] != values[:-1]
    return np.flatnonzero(tops)


def peak_fields(marked: Floats, shape: Shape) -> Floats:
    """Segments × channels: the sharpness at the sharpest sample within reach of the middle."""
    nearby = within_reach(sharpness(marked, shape.rate), shape)
    fields: Floats = nearby[np.arange(len(marked)), :, np.abs(nearby).max(axis=1).argmax(axis=1)]
    return fields


def peak_strengths(stage: Stage, segments: Floats) -> Floats:
    """The greatest strength within reach of each segment's middle."""
    strengths: Floats = within_reach(stage.strength(segments), stage.shape).max(axis=1)
    return strengths


def threshold_for(stage: Stage, marked: Floats, background: Floats) -> Floats:
    """Low enough for discharges well below the marked ones, yet above most of the background."""
    strengths = peak_strengths(stage, marked)
    usual = np.quantile(peak_strengths(stage, background), 0.6)
    wanted = max(0.3 * np.quantile(strengths, 0.25), usual)
    return np.array(min(wanted, 0.8 * np.quantile(strengths, 0.1)), np.float32)


def fit_stage(scan: str, marked: Floats, background: Floats, shape: Shape) -> Stage:
    """Both kinds of segment have their mark, or a random time, in the middle."""
    even = Peaks(shape, {"weights": np.ones((2, marked.shape[1]), np.float32)})
    typical = np.median(peak_strengths(even, marked))
    # A low quantile, since the background may be full of unmarked discharges.
    stands_out = typical > _STANDS_OUT * np.quantile(peak_strengths(even, background), 0.4)
    fields = peak_fields(marked, shape)
    shares = fields / (np.abs(fields).max(axis=1, keepdims=True) + 1e-12)
    involvement = np.mean(np.maximum([shares, -shares], 0) ** 4, axis=1)
    weights = 0.6 + 0.4 * np.sqrt(involvement / (involvement.max() + 1e-12))
    arrays = {"weights": weights.astype(np.float32)}
    if scan == "windows" or (scan == "auto" and not stands_out):
        return Windows(shape, arrays)
    threshold = threshold_for(Peaks(shape, arrays), marked, background)
    return Peaks(shape, arrays | {"threshold": threshold})


def load_stage(arrays: Arrays, shape: Shape) -> Stage:
    return (Peaks if "threshold" in arrays else Windows)(shape, arrays)


def within_reach(values: Floats, shape: Shape) -> Floats:
    """The part of the last axis where a mark in its middle may have its peak."""
    middle, reach = values.shape[-1] // 2, shape.samples(REACH_SECONDS)
    return values[..., middle - reach : middle + reach + 1]
