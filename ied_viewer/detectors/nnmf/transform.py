"""From a recording to the non-negative matrix V that is factorised."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.algorithms.filters import Band
from ied_viewer.algorithms.line_length import background_level, line_length
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.recording import Recording, Span
from ied_viewer.recording.windows import Reader, Window

FRAME_RATE = 50
MARGIN_SECONDS = 2.6
BEFORE_FRAMES, AFTER_FRAMES = 5, 7

_MAINS = (50.0, 60.0)
_GROUP_FRAMES = 5
_REACH_GROUPS = 21
_BACKGROUND_SPREAD = 1.5
_FLAT_MICROVOLTS = 0.2
_MUSCLE_WEIGHT = 1.0
_FEWEST_TO_AVERAGE = {ChannelType.SCALP: 8, ChannelType.INTRACRANIAL: 24}


@dataclass(frozen=True)
class Frames:
    """`broad` and `sharp` are the signal before and after narrowing it to the band of spikes.

    `values` is V, channels × frames, and frame k is centred on sample k × `hop`.
    """

    broad: Floats
    sharp: Floats
    values: Floats
    level: Floats
    hop: int
    is_scalp: Bools

    def segments(self, signal: Floats, samples: Ints) -> Floats:
        """Samples × channels × 240 ms of `signal`, with the peak 100 ms in."""
        offsets = np.arange(-BEFORE_FRAMES * self.hop, AFTER_FRAMES * self.hop)
        return signal.take(samples[:, None] + offsets, axis=1).transpose(1, 0, 2)

    def snap(self, trace: Floats, frames: Ints) -> Ints:
        """The sample within 60 ms of each frame where `trace` is highest."""
        around = frames[:, None] * self.hop + np.arange(-3 * self.hop, 3 * self.hop + 1)
        samples: Ints = around[np.arange(len(frames)), trace[around].argmax(axis=1)]
        return samples


class Transform:
    """Line length over 40 ms, 50 times a second.

    If `relative`, V is how far it exceeds the channel's background, in multiples of that.
    """

    def __init__(self, recording: Recording, names: Sequence[str], relative: bool) -> None:
        self.relative = relative
        band, self.hop = band_and_hop(relative)
        self.reader = Reader(recording, names, band, FRAME_RATE * self.hop)
        self.align = self.hop * _GROUP_FRAMES
        channels = self.reader.channels
        self.is_scalp = np.array([c.type is ChannelType.SCALP for c in channels])
        self._averaged = averaged_groups(channels)

    def read(self, span: Span, start: float, stop: float) -> tuple[Window, slice]:
        """A stretch of a span on the blocks' grid, with margins, and its own frames."""
        rate = self.reader.rate
        first, last = (round((time - span.start) * rate) // self.hop for time in (start, stop))
        margin = round(MARGIN_SECONDS * FRAME_RATE)
        low = (first - margin) // _GROUP_FRAMES * _GROUP_FRAMES
        window = self.reader.read_samples(span, low * self.hop, (last + margin) * self.hop)
        return window, slice(first - low, last - low)

    def __call__(self, data: Floats) -> Frames:
        broad = rereference(data, self._averaged, self.hop) if self.relative else data
        return frames_of(broad, self.is_scalp, self.relative)


def averaged_groups(channels: Sequence[Channel]) -> list[Bools]:
    """The referential channels of each kind that has enough of them for an average."""
    groups = []
    for kind, fewest in _FEWEST_TO_AVERAGE.items():
        rows = np.array([c.type is kind and "-" not in c.name for c in channels], bool)
        if rows.sum() >= fewest:
            groups.append(rows)
    return groups


def rereference(data: Floats, groups: Sequence[Bools], hop: int) -> Floats:
    """Each group of channels against its average."""
    result = data.copy()
    for rows in groups:
        group = data[rows]
        # A flat channel must stay flat, not turn into the mirror image of the average.
        live = ndimage.maximum_filter1d(np.abs(group[:, ::hop]), 9) > _FLAT_MICROVOLTS
        if live.all():
            result[rows] -= group.mean(axis=0)
        else:
            live = np.repeat(live, hop, axis=1)[:, : data.shape[1]]
            count = np.maximum(live.sum(axis=0, dtype=np.float32), 1)
            result[rows] -= live * ((group * live).sum(axis=0) / count)
    return result


def band_and_hop(relative: bool) -> tuple[Band, int]:
    """The signal that `frames_of` takes is in this band, and has `hop` samples to a frame."""
    return (Band(1.5, 70.0, _MAINS), 4) if relative else (Band(1.5, 200.0, _MAINS), 10)


def frames_of(broad: Floats, scalp: Bools, relative: bool) -> Frames:
    """Each row of channels × samples alone. The first and last `MARGIN_SECONDS` are not valid."""
    hop = band_and_hop(relative)[1]
    if not relative:
        values = line_length(broad, hop)
        return Frames(broad, broad, values, np.ones_like(values), hop, scalp)
    smooth = broad.copy()
    smooth[scalp] = _smooth(_smooth(broad[scalp]))
    sharp = smooth - ndimage.uniform_filter1d(smooth, 25)
    length = line_length(sharp, hop)
    level = background_level(length, _GROUP_FRAMES, _REACH_GROUPS)
    np.maximum(level, _FLAT_MICROVOLTS, out=level)
    if scalp.any():
        # The skull passes little above 30 Hz, so what lies there is muscle or an electrode.
        muscle = _MUSCLE_WEIGHT * line_length((broad - smooth)[scalp], hop)
        level[scalp] = np.maximum(level[scalp], _smooth(muscle))
    values = np.maximum(length / level - _BACKGROUND_SPREAD, 0)
    return Frames(broad, sharp, values, level, hop, scalp)


def local_maxima(trace: Floats, floor: float, within: slice) -> Ints:
    """The frames above `floor` that are the highest for 120 ms on each side."""
    highest = ndimage.maximum_filter1d(trace, 13)
    return np.flatnonzero(((trace == highest) & (trace > floor))[within]) + int(within.start)


def _smooth(data: Floats) -> Floats:
    result = 0.5 * data
    result[:, 1:-1] += 0.25 * (data[:, 2:] + data[:, :-2])
    return result
