"""The range that each converted channel spreads its digital levels over, and what that costs."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.exchange.edf.header import FIELD_WIDTH, digital_range
from ied_viewer.recording.channel import Channel, ChannelType

# Steps this fine, in µV, are never worth any clipping. At 16 bits they span ±8 mV.
_FINE_STEP = 0.25
_COARSE_STEP = 2.0
# How many interquartile ranges from the bulk of a channel a sample must lie to be off scale.
_OFF_SCALE = 30
_SAMPLES_KEPT = 10_000


@dataclass
class Scale:
    """`limits` are as the header spells them. `digital` counts the samples beyond them."""

    channel: Channel
    limits: tuple[str, str]
    sample_bytes: int
    clipped: int = 0
    first_clipped: float = 0.0

    @property
    def step(self) -> float:
        (low, high), (bottom, top) = map(float, self.limits), digital_range(self.sample_bytes)
        return (high - low) / (top - bottom)

    def digital(self, data: Floats, onsets: Floats) -> NDArray[np.uint8]:
        """From records × samples, with the records' onsets, to records × bytes."""
        bottom, top = digital_range(self.sample_bytes)
        levels = ((data.astype(np.float64) - float(self.limits[0])) / self.step + bottom).round()
        if (beyond := (levels < bottom) | (levels > top)).any():
            if not self.clipped:
                record, sample = np.argwhere(beyond)[0]
                self.first_clipped = float(onsets[record] + sample / self.channel.rate)
            self.clipped += int(beyond.sum())
        samples = levels.clip(bottom, top).astype("<i4")
        return samples[..., None].view(np.uint8)[..., : self.sample_bytes].reshape(len(data), -1)


class Survey:
    """A channel's extremes, and an even sample of its values."""

    def __init__(self, channel: Channel, seconds: float) -> None:
        self._channel = channel
        self._stride = int(channel.rate * seconds) // _SAMPLES_KEPT + 1
        self._seen = 0
        self._low, self._high = np.inf, -np.inf
        self._kept: list[float] = []

    def add(self, data: Floats) -> None:
        self._low, self._high = min(self._low, data.min()), max(self._high, data.max())
        self._kept += data.ravel()[-self._seen % self._stride :: self._stride].tolist()
        self._seen += data.size

    def scale(self, sample_bytes: int) -> Scale:
        """The whole range, unless a burst far off scale would leave the rest too few levels."""
        low, high = float(self._low), float(self._high)
        if self._channel.type is not ChannelType.OTHER:
            lower, upper = np.percentile(self._kept, [25, 75])
            reach = max(_FINE_STEP * digital_range(sample_bytes)[1], _OFF_SCALE * (upper - lower))
            if high - low > 4 * reach:
                low, high = max(low, lower - reach), min(high, upper + reach)
        high = high if high > low else low + max(abs(low), 1)
        limits = _short(low, ROUND_FLOOR), _short(high, ROUND_CEILING)
        return Scale(self._channel, limits, sample_bytes)


def losses(scales: list[Scale]) -> list[str]:
    clipped = [
        f"{s.channel.name} ({s.clipped:,} samples, the first at {s.first_clipped:.2f} s)"
        for s in scales
        if s.clipped
    ]
    coarse = [
        f"{s.channel.name} ({s.step:.3g} µV)"
        for s in scales
        if s.channel.is_eeg and s.step > _COARSE_STEP
    ]
    advice = " A .bdf export holds 256 times the range." if scales[0].sample_bytes == 2 else ""
    return [
        f"{what}: {', '.join(channels)}.{advice}"
        for what, channels in {
            "Samples far off scale were clipped, to keep the detail of the rest": clipped,
            "A wide range leaves coarse steps": coarse,
        }.items()
        if channels
    ]


def _short(value: float, rounding: str) -> str:
    """The most digits that fit a header field, without an exponent where that can be."""
    rounded = [Context(n, rounding).plus(Decimal(value)) for n in range(FIELD_WIDTH, 0, -1)]
    spellings = [f"{number:f}" for number in rounded[:-1]] + [f"{number:E}" for number in rounded]
    return next(text for text in spellings if len(text) <= FIELD_WIDTH)
