"""Zero-phase filtering and resampling in one pass through the frequency domain."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats

NOTCH_WIDTH = 2.0
_HIGH_PASS_ORDER = 2
_LOW_PASS_ORDER = 4
_ANTI_ALIAS_FROM = 0.85


@dataclass(frozen=True)
class Band:
    """Corners (−3 dB) and mains frequencies in Hz. A notch also takes out its harmonics."""

    low: float | None = None
    high: float | None = None
    notches: tuple[float, ...] = ()

    @property
    def settling_seconds(self) -> float:
        """Context needed on each side for an edge's transient to fall below 1/10,000."""
        return max(3 / self.low if self.low else 0, 2.0 if self.notches else 0.5)


def resampling_ratio(rate: float, target: float) -> Fraction:
    """A ratio of small integers that brings `rate` within 0.1% of `target`."""
    exact = Fraction(target / rate)
    if abs((usual := exact.limit_denominator(512)) / exact - 1) < 1e-9:
        return usual
    largest = 1
    while abs((ratio := exact.limit_denominator(largest)) / exact - 1) > 1e-3:
        largest *= 2
    return ratio


def fast_length(samples: int, ratio: Fraction) -> int:
    """The next length that transforms quickly and resamples to a whole number of samples."""
    step = ratio.denominator
    return step * int(fft.next_fast_len(-(-samples // step), real=True))


def filter_and_resample(
    data: Floats, rate: float, band: Band, ratio: Fraction = Fraction(1)
) -> Floats:
    """Filter the last axis, whose length must be a multiple of the ratio's denominator.

    The transform is circular: discard `band.settling_seconds` at both ends of the result.
    """
    samples = data.shape[-1]
    # Electrode offsets of 100 mV would use up float32's precision.
    offset = data[..., samples // 2, None]
    spectrum = fft.rfft(data - offset)
    response = _response(samples, rate, band, ratio)
    spectrum = spectrum[..., : len(response)]
    spectrum *= response
    result: Floats = fft.irfft(spectrum, int(samples * ratio), overwrite_x=True)
    if not band.low:
        result += offset
    return result


@lru_cache(maxsize=16)
def _response(samples: int, rate: float, band: Band, ratio: Fraction) -> Floats:
    kept = min(samples, int(samples * ratio))
    frequency = np.arange(kept // 2 + 1) * rate / samples
    nyquist = rate * kept / samples / 2
    gain = np.full(len(frequency), float(ratio))
    corner = np.sqrt(2) - 1  # Butterworth run both ways, with −3 dB at the stated frequency
    if band.low:
        rise = (frequency / band.low) ** (2 * _HIGH_PASS_ORDER)
        gain *= rise / (rise + corner)
    if band.high and band.high < rate / 2:
        gain /= 1 + corner * (frequency / band.high) ** (2 * _LOW_PASS_ORDER)
    for mains in band.notches:
        for harmonic in np.arange(mains, nyquist + NOTCH_WIDTH, mains):
            gain *= 1 - np.exp(-(((frequency - harmonic) / NOTCH_WIDTH) ** 4))
    if ratio != 1:
        fall = (frequency / nyquist - _ANTI_ALIAS_FROM) / (1 - _ANTI_ALIAS_FROM)
        gain *= np.cos(np.clip(fall, 0, 1) * np.pi / 2) ** 2
    return gain.astype(np.float32)
