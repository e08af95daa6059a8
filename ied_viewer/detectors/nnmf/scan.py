"""Applying fitted bases to a recording."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.nnmf.bases import Bases
from ied_viewer.detectors.nnmf.peaks import LOWEST_SHARE, Peaks
from ied_viewer.detectors.nnmf.screening import activations, likeness_weights
from ied_viewer.detectors.nnmf.transform import (
    BEFORE_FRAMES,
    FRAME_RATE,
    MARGIN_SECONDS,
    Frames,
    Transform,
    local_maxima,
)
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.blocks import Block, map_blocks
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.windows import Window
from ied_viewer.review.mark import MAX_MARKS

_MEMBER_WEIGHT = 0.3
_INVOLVED_SHARE = 0.3
_EDGE_SECONDS = 0.03


class _Activation(NamedTuple):
    """One basis's trace, and the frame and the sample of each of its peaks."""

    trace: Floats
    frames: Ints
    samples: Ints


def scan_peaks(
    recording: Recording,
    model: Model,
    progress: Progress = SILENT,
    *,
    block_seconds: float | None = None,
) -> Peaks:
    """One pass over the recording, which keeps the peaks of chosen and other bases alike."""
    bases = Bases.of(model)
    transform = Transform(recording, bases.channels, bases.relative)

    def work(block: Block) -> Peaks:
        frames = transform(block.data)
        own = slice(block.core.start // frames.hop, -(-block.core.stop // frames.hop))
        span = recording.span_at(block.start + (block.core.start + 0.5) / block.rate)
        parts = [_no_peaks(len(bases.channels))]
        for basis, activation in enumerate(_activate(frames, bases, own)):
            parts.append(_describe(block, frames, bases, basis, activation))
        peaks = Peaks.join(parts)
        # The signal is mirrored at a span's ends, which turns any steep slope there into a peak.
        inside = np.minimum(peaks.times - span.start, span.stop - peaks.times) > _EDGE_SECONDS
        return peaks.take(np.flatnonzero(inside))

    kept, count = [_no_peaks(len(bases.channels))], 0
    for part in map_blocks(
        work,
        transform.reader,
        margin=MARGIN_SECONDS,
        seconds=block_seconds,
        align=transform.align,
        progress=progress,
    ):
        kept.append(part)
        count += len(part.times)
        if count > 2 * MAX_MARKS:
            kept, count = [_strongest(Peaks.join(kept), bases)], MAX_MARKS
    return _strongest(Peaks.join(kept), bases)


def read_activations(recording: Recording, model: Model, start: float, stop: float) -> Window:
    """H as bases × frames, on the scale of the thresholds. It is NaN where there is no signal."""
    bases = Bases.of(model)
    transform = Transform(recording, bases.channels, bases.relative)
    rate = transform.reader.rate / transform.hop
    result = np.full((len(bases), max(round((stop - start) * rate), 1)), np.nan, np.float32)
    for span in recording.spans:
        low, high = max(start, span.start), min(stop, span.stop)
        if high - low < 1 / FRAME_RATE:
            continue
        window, own = transform.read(span, low, high)
        first = max(round((window.start - start) * rate) + own.start, 0)
        for row, activation in enumerate(_activate(transform(window.data), bases, own)):
            trace = activation.trace[own][: result.shape[1] - first]
            result[row, first : first + len(trace)] = trace
    return Window(result, rate, start)


def _activate(frames: Frames, bases: Bases, own: slice) -> Iterator[_Activation]:
    for basis, trace in enumerate(activations(bases.weights, frames.values, bases.relative)):
        floor = min(bases.floors[basis], LOWEST_SHARE * bases.thresholds[basis])
        # Peaks just outside the stretch count too: their slopes reach into it.
        peaks = local_maxima(trace, floor, slice(own.start - 10, own.stop + 10))
        template = bases.templates[basis]
        if template.any() and len(peaks):
            samples = frames.snap(template[:, BEFORE_FRAMES * frames.hop] @ frames.sharp, peaks)
            weights = likeness_weights(frames.segments(frames.sharp, samples), template)
            nearest = np.searchsorted((peaks[1:] + peaks[:-1]) / 2, np.arange(len(trace)))
            trace = trace * weights[nearest]
        else:
            members = bases.weights[:, basis] >= _MEMBER_WEIGHT
            samples = frames.snap(np.abs(frames.sharp[members]).max(axis=0), peaks)
        kept = (trace[peaks] > floor) & (peaks >= own.start) & (peaks < own.stop)
        yield _Activation(trace, peaks[kept], samples[kept])


def _describe(
    block: Block, frames: Frames, bases: Bases, basis: int, activation: _Activation
) -> Peaks:
    trace, peaks, samples = activation
    weights = bases.weights[:, basis, None]
    if bases.relative:
        raised = frames.values[:, peaks[:, None] + np.arange(-2, 3)].max(axis=2)
        involved = raised >= _INVOLVED_SHARE * (raised * (weights >= _MEMBER_WEIGHT)).max(axis=0)
    else:
        involved = np.repeat(weights >= weights.mean(), len(peaks), axis=1)
    # Scalp and intracranial microvolts do not compare, so keep to the basis's own kind.
    eligible = involved & (frames.is_scalp == frames.is_scalp[weights.argmax()])[:, None]
    channel = np.where(eligible, np.abs(frames.sharp[:, samples]), -1).argmax(axis=0)
    return Peaks(
        np.round(block.start + samples / block.rate, 6),
        np.full(len(peaks), basis, np.int16),
        trace[peaks],
        channel.astype(np.int16),
        np.packbits(involved.T, axis=1),
    )


def _no_peaks(channels: int) -> Peaks:
    index = np.zeros(0, np.int16)
    involved = np.packbits(np.zeros((0, channels), bool), axis=1)
    return Peaks(np.zeros(0), index, np.zeros(0, np.float32), index, involved)


def _strongest(peaks: Peaks, bases: Bases) -> Peaks:
    order = np.argsort(-peaks.heights / bases.thresholds[peaks.basis], kind="stable")
    return peaks.take(np.sort(order[:MAX_MARKS]))
