"""Measuring one sharp transient on one channel."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.signals import without_slow_waves

CONTEXT_SECONDS = 1.6
_LONGEST_FLANK = 0.2
_TIP_SECONDS = 0.015
_OWN_SECONDS = (0.2, 0.6)
_TINY = 1e-3
_LEAST_TIP = 0.15
_LEAST_SLOW_SHARE = 0.2
_SLOW_STANDS_OUT = 1.25
_RHYTHM_SHARE = 0.6


@dataclass(frozen=True, kw_only=True)
class Measures:
    """Microvolts and seconds. `start`, `end` and `slow_wave_time` count from the peak.

    `rise` and `fall` are the heights of the two flanks, whichever way the peak points. `tip` is
    the share of them that lies within 15 ms of the peak. `background` is the usual peak-to-peak
    height in 200 ms around the transient, and `background_slow` that of the slow waves there.
    The last two leave out slow waves: `sharp_ratio` is its height over the background's, and
    `lead_in` the height of the 150 ms before it over its own.
    """

    start: float
    end: float
    rise: float
    fall: float
    tip: float
    slow_wave: float
    slow_wave_time: float
    background: float
    background_slow: float
    background_period: float
    sharp_ratio: float
    lead_in: float

    @property
    def amplitude(self) -> float:
        """Peak to peak."""
        return max(self.rise, self.fall)

    @property
    def duration(self) -> float:
        return self.end - self.start

    @property
    def rise_slope(self) -> float:
        """Microvolts a millisecond."""
        return self.rise / -self.start / 1000

    @property
    def fall_slope(self) -> float:
        return self.fall / self.end / 1000

    @property
    def background_ratio(self) -> float:
        return self.amplitude / self.background

    @property
    def is_pointed(self) -> bool:
        return self.tip >= _LEAST_TIP

    @property
    def has_slow_wave(self) -> bool:
        least = max(_LEAST_SLOW_SHARE * self.amplitude, _SLOW_STANDS_OUT * self.background_slow)
        return self.slow_wave >= least

    @property
    def is_in_rhythm(self) -> bool:
        """Whether it only crowns a run of like waves, as in alpha or a spindle."""
        return self.lead_in >= _RHYTHM_SHARE


def measure(upright: Floats, rate: float, peak: int) -> Measures:
    """`upright` has its peak pointing up, and about `CONTEXT_SECONDS` on each side of it."""
    reach = round(_LONGEST_FLANK * rate)
    before = upright[peak] - upright[peak - reach : peak][::-1]
    after = upright[peak] - upright[peak + 1 : peak + reach + 1]
    first, last = _foot(before), _foot(after)
    rise, fall = max(float(before[first]), _TINY), max(float(after[last]), _TINY)
    near = round(_TIP_SECONDS * rate)
    tip = (before[:near].max() + after[:near].max()) / (rise + fall)

    slow = ndimage.uniform_filter1d(upright, round(0.06 * rate) | 1)
    following = slow[peak + last + round(0.03 * rate) :][: round(0.6 * rate)]
    crest = int(following[: round(0.35 * rate)].argmax())
    feet = (min(following[: crest + 1].min(), upright[peak + last + 1]), following[crest:].min())

    own = np.s_[peak - round(_OWN_SECONDS[0] * rate) : peak + round(_OWN_SECONDS[1] * rate)]
    around = _pieces(np.delete(upright, own), round(0.2 * rate))
    sharp, start = without_slow_waves(upright, rate), peak - first - 1
    height = max(float(np.ptp(sharp[start : peak + last + 2])), _TINY)
    return Measures(
        start=-(first + 1) / rate,
        end=(last + 1) / rate,
        rise=rise,
        fall=fall,
        tip=float(tip),
        slow_wave=float(following[crest] - max(feet)),
        slow_wave_time=(last + crest) / rate + 0.03,
        background=_usual_height(around),
        background_slow=_usual_height(_pieces(np.delete(slow, own), round(0.2 * rate))),
        background_period=_period(around, rate),
        sharp_ratio=height / _usual_height(_pieces(np.delete(sharp, own), round(0.2 * rate))),
        lead_in=float(np.ptp(sharp[start - round(0.15 * rate) : start])) / height,
    )


def _foot(drops: Floats) -> int:
    """Where a flank ends: beyond it, the extra drop no longer pays for the extra time."""
    return int((drops / np.arange(1, len(drops) + 1) ** 0.4).argmax())


def _pieces(signal: Floats, length: int) -> Floats:
    return signal[: len(signal) // length * length].reshape(-1, length)


def _usual_height(pieces: Floats) -> float:
    return max(float(np.sort(np.ptp(pieces, axis=1))[len(pieces) // 2]), _TINY)


def _period(pieces: Floats, rate: float) -> float:
    """That of a sine with the same ratio of height to change over 10 ms."""
    lag = max(round(0.01 * rate), 1)
    change = np.sqrt(np.mean(np.square(pieces[:, lag:] - pieces[:, :-lag]))) * rate / lag
    return float(2 * np.pi * np.sqrt(pieces.var(axis=1).mean()) / max(change, _TINY))
