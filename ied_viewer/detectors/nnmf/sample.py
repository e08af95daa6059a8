"""A bounded sample, spread over whole recordings, to fit the bases on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.nnmf.transform import FRAME_RATE, Transform, local_maxima
from ied_viewer.progress import Progress
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.recording import Span

_PIECE_SECONDS = 30.0
_CHANNEL_SECONDS = 120_000
_MAX_SECONDS = 3600
_MAX_FRAMES = 15_000
_MAX_TRANSIENTS = 2000
_MAX_SEGMENT_VALUES = 10_000_000


@dataclass(frozen=True)
class Transients:
    """The strongest peaks of V for one kind of channel. Each array has a row for each peak.

    `piece` tells which stretch a peak came from, since only times within one can be compared.
    """

    piece: Ints
    times: Floats
    values: Floats
    broad: Floats
    sharp: Floats

    def take(self, rows: Ints) -> "Transients":
        return Transients(**{name: array[rows] for name, array in vars(self).items()})


@dataclass(frozen=True)
class Sample:
    """One kind of channel: its `rows`, evenly spaced `frames` of V, and its usual `level`."""

    rows: Ints
    channels: tuple[Channel, ...]
    seconds: float
    frames: Floats
    level: Floats
    transients: Transients

    @property
    def is_scalp(self) -> bool:
        return self.channels[0].type is ChannelType.SCALP


def draw_samples(transforms: Sequence[Transform], progress: Progress) -> list[Sample]:
    """One sample for the scalp channels and one for the intracranial ones, where present."""
    is_scalp = transforms[0].is_scalp
    pieces = _spread_pieces(transforms, min(_CHANNEL_SECONDS / len(is_scalp), _MAX_SECONDS))
    seconds = sum(stop - start for *_, start, stop in pieces)
    stride = max(math.ceil(seconds * FRAME_RATE / _MAX_FRAMES), 1)
    groups = [rows for rows in (np.flatnonzero(~is_scalp), np.flatnonzero(is_scalp)) if len(rows)]
    found: list[list[Transients]] = [[] for _ in groups]
    columns, levels = [], []
    for number, (transform, span, start, stop) in enumerate(pieces):
        progress(number / len(pieces))
        window, own = transform.read(span, start, stop)
        frames = transform(window.data)
        columns.append(frames.values[:, own][:, ::stride].copy())
        levels.append(np.median(frames.level[:, ::FRAME_RATE], axis=1))
        for rows, parts in zip(groups, found, strict=True):
            values = frames.values[rows]
            peaks = local_maxima(np.linalg.norm(values, axis=0), 1.0, own)
            sharp = frames.sharp[rows]
            samples = frames.snap(np.square(sharp).sum(axis=0), peaks)
            parts.append(
                Transients(
                    np.full(len(peaks), number),
                    samples / window.rate,
                    values[:, peaks].T,
                    frames.segments(frames.broad[rows], samples),
                    frames.segments(sharp, samples),
                )
            )
            if sum(len(part.times) for part in parts) > 1.5 * _capacity(parts[0]):
                parts[:] = [_strongest(parts)]
    channels = transforms[0].reader.channels
    every, level = np.hstack(columns), np.median(levels, axis=0)
    return [
        Sample(
            rows,
            tuple(channels[row] for row in rows),
            seconds,
            every[rows],
            level[rows],
            _strongest(parts),
        )
        for rows, parts in zip(groups, found, strict=True)
    ]


def _spread_pieces(
    transforms: Sequence[Transform], seconds: float
) -> list[tuple[Transform, Span, float, float]]:
    pieces = list(_all_pieces(transforms))
    total = sum(stop - start for *_, start, stop in pieces)
    wanted = min(math.ceil(len(pieces) * seconds / total), len(pieces))
    return [pieces[int((step + 0.5) * len(pieces) / wanted)] for step in range(wanted)]


def _all_pieces(transforms: Sequence[Transform]) -> Iterator[tuple[Transform, Span, float, float]]:
    for transform in transforms:
        for span in transform.reader.recording.spans:
            for start in np.arange(span.start, span.stop, _PIECE_SECONDS).tolist():
                yield transform, span, start, min(start + _PIECE_SECONDS, span.stop)


def _capacity(transients: Transients) -> int:
    return min(_MAX_TRANSIENTS, _MAX_SEGMENT_VALUES // (2 * math.prod(transients.broad.shape[1:])))


def _strongest(parts: Sequence[Transients]) -> Transients:
    joined = Transients(
        **{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])}
    )
    order = np.argsort(-np.linalg.norm(joined.values, axis=1), kind="stable")
    return joined.take(np.sort(order[: _capacity(joined)]))
