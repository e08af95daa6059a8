"""A new EDF+ or BDF+ file from a recording in another format."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.header import Fields, Identification, Layout, digital_range
from ied_viewer.exchange.edf.writing import BLOCK_BYTES, write_edf
from ied_viewer.exchange.plain_text import decimal, straight_primes
from ied_viewer.progress import Progress
from ied_viewer.recording.channel import Channel
from ied_viewer.recording.recording import Note, Recording, Span
from ied_viewer.recording.units import MICROVOLTS_PER

_FIELD_WIDTH = 8
# The name under which MNE, too, marks the filling of a last record.
_PADDING = "BAD_ACQ_SKIP"


def convert_to_edf(
    recording: Recording,
    path: Path,
    *,
    notes: Sequence[Note],
    identification: Identification,
    sample_bytes: int,
    progress: Progress,
) -> None:
    """Reads twice: first for each channel's range, which then gets all the digital levels."""
    seconds = _record_seconds(recording)
    starts = [span.start + np.arange(_records(span, seconds)) * seconds for span in recording.spans]
    onsets = np.concatenate(starts)
    ranges = _ranges(recording, seconds, len(onsets), progress.part(0, 0.4))
    layout = Layout(
        identification=identification,
        signals=[
            _fields(channel, limits, seconds, sample_bytes)
            for channel, limits in zip(recording.channels, ranges, strict=True)
        ],
        sample_bytes=sample_bytes,
        record_seconds=decimal(seconds).encode(),
        has_gaps=len(recording.spans) > 1,
    )
    padding = [
        Note(span.stop, float(extra), _PADDING)
        for span, records in zip(recording.spans, starts, strict=True)
        if (extra := records[-1] + seconds - span.stop) > 0.5 / recording.channels[0].rate
    ]
    write_edf(
        path,
        layout,
        (
            [_digital(x, limits, sample_bytes) for x, limits in zip(block, ranges, strict=True)]
            for block in _blocks(recording, seconds)
        ),
        notes=[*notes, *padding],
        record_onsets=onsets,
        first_onset=recording.start.microsecond / 1e6 if recording.start else 0.0,
        progress=progress.part(0.4, 1),
    )


def _record_seconds(recording: Recording) -> float:
    """The shortest length from 1 s that the header can state and that holds whole samples."""
    rates = np.unique([channel.rate for channel in recording.channels])
    counts = np.arange(math.ceil(rates[0]), math.ceil(rates[0] * 9) + 1)
    lengths = np.round(counts / rates[0], 6)
    samples = lengths[:, None] * rates
    drift = (np.abs(samples - samples.round()) / samples).max(axis=1)
    best = int(np.argmin(drift.clip(1e-9)))
    if drift[best] > 1e-6 or len(decimal(lengths[best])) > _FIELD_WIDTH:
        raise IedViewerError(
            f"EDF cannot hold the sampling rates of {recording.name}. Export annotations only."
        )
    return float(lengths[best])


def _records(span: Span, seconds: float) -> int:
    return max(math.ceil((span.stop - span.start) / seconds - 1e-6), 1)


def _blocks(recording: Recording, seconds: float) -> Iterator[list[Floats]]:
    """Records × samples for each channel. The last value fills a last, partial record."""
    groups = [list(group) for _, group in groupby(recording.channels, lambda c: c.rate)]
    step = max(int(BLOCK_BYTES / seconds / sum(c.rate for c in recording.channels)), 1)
    for span in recording.spans:
        records = _records(span, seconds)
        for first in range(0, records, step):
            count, block = min(step, records - first), list[Floats]()
            for group in groups:
                each = round(group[0].rate * seconds)
                length = max(round((span.stop - span.start) * group[0].rate), 1)
                start, stop = min(first * each, length - 1), min((first + count) * each, length)
                data = np.nan_to_num(recording.read_span(group, span, start, stop))
                data = np.pad(data, ((0, 0), (0, count * each - data.shape[1])), "edge")
                block.extend(data.reshape(len(group), count, each))
            yield block


def _ranges(
    recording: Recording, seconds: float, records: int, progress: Progress
) -> list[tuple[str, str]]:
    """Each channel's lowest and highest value, rounded outwards to fit the header."""
    lows, highs = np.full((2, len(recording.channels)), [[np.inf], [-np.inf]])
    done = 0
    for block in _blocks(recording, seconds):
        lows = np.minimum(lows, [data.min() for data in block])
        highs = np.maximum(highs, [data.max() for data in block])
        done += len(block[0])
        progress(done / records)
    highs = np.where(highs > lows, highs, lows + np.maximum(np.abs(lows), 1))
    return [
        (_short(low, ROUND_FLOOR), _short(high, ROUND_CEILING))
        for low, high in zip(lows, highs, strict=True)
    ]


def _short(value: float, rounding: str) -> str:
    """The most digits that fit a header field, without an exponent where that can be."""
    rounded = [Context(n, rounding).plus(Decimal(value)) for n in range(_FIELD_WIDTH, 0, -1)]
    spellings = [f"{number:f}" for number in rounded[:-1]] + [f"{number:E}" for number in rounded]
    return next(text for text in spellings if len(text) <= _FIELD_WIDTH)


def _fields(channel: Channel, limits: tuple[str, str], seconds: float, sample_bytes: int) -> Fields:
    unit = "uV" if channel.unit in MICROVOLTS_PER else channel.unit
    scale = (*limits, *digital_range(sample_bytes))
    values = (channel.label, "", unit, *scale, "", round(channel.rate * seconds), "")
    return tuple(_ascii(str(value)) for value in values)


def _ascii(text: str) -> bytes:
    letters = unicodedata.normalize("NFKD", straight_primes(text))
    return "".join(c for c in letters if not unicodedata.combining(c)).encode("ascii", "replace")


def _digital(data: Floats, limits: tuple[str, str], sample_bytes: int) -> NDArray[np.uint8]:
    (low, high), (bottom, top) = map(float, limits), digital_range(sample_bytes)
    levels = (data.astype(np.float64) - low) * ((top - bottom) / (high - low)) + bottom
    samples = levels.round().clip(bottom, top).astype("<i4")
    return samples[..., None].view(np.uint8)[..., :sample_bytes].reshape(len(data), -1)
