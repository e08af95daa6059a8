"""A new EDF+ or BDF+ file from a recording in another format."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.header import (
    FIELD_WIDTH,
    Fields,
    Identification,
    Layout,
    digital_range,
)
from ied_viewer.exchange.edf.labels import to_ascii
from ied_viewer.exchange.edf.scaling import Scale, Survey, losses
from ied_viewer.exchange.edf.writing import BLOCK_BYTES, Block, write_edf
from ied_viewer.exchange.plain_text import decimal
from ied_viewer.progress import Progress
from ied_viewer.recording.recording import Note, Recording, Span
from ied_viewer.recording.units import MICROVOLTS_PER

# The name under which MNE, too, marks the filling of a last record.
_PADDING = "BAD_ACQ_SKIP"


def convert_to_edf(
    recording: Recording,
    labels: Sequence[str],
    path: Path,
    *,
    notes: Sequence[Note],
    identification: Identification,
    sample_bytes: int,
    progress: Progress,
) -> list[str]:
    """Reads twice, first for each channel's range. Gives messages about any detail lost."""
    seconds = _record_seconds(recording)
    starts = [span.start + np.arange(_records(span, seconds)) * seconds for span in recording.spans]
    onsets = np.concatenate(starts)
    scales = _scales(recording, seconds, len(onsets), sample_bytes, progress.part(0, 0.4))
    layout = Layout(
        identification=identification,
        signals=[_fields(*pair, seconds) for pair in zip(scales, labels, strict=True)],
        sample_bytes=sample_bytes,
        record_seconds=decimal(seconds).encode(),
        has_gaps=len(recording.spans) > 1,
    )
    padding = [
        Note(span.stop, float(extra), _PADDING)
        for span, records in zip(recording.spans, starts, strict=True)
        if (extra := records[-1] + seconds - span.stop) > 0.5 / recording.channels[0].rate
    ]

    def digital_blocks() -> Iterator[Block]:
        done = 0
        for block in _blocks(recording, seconds):
            yield [s.digital(data, onsets[done:]) for s, data in zip(scales, block, strict=True)]
            done += len(block[0])

    write_edf(
        path,
        layout,
        digital_blocks(),
        notes=[*notes, *padding],
        record_onsets=onsets,
        first_onset=recording.start.microsecond / 1e6 if recording.start else 0.0,
        progress=progress.part(0.4, 1),
    )
    return losses(scales)


def _record_seconds(recording: Recording) -> float:
    """The shortest length from 1 s that the header can state and that holds whole samples."""
    rates = np.unique([channel.rate for channel in recording.channels])
    counts = np.arange(math.ceil(rates[0]), math.ceil(rates[0] * 9) + 1)
    lengths = np.round(counts / rates[0], 6)
    samples = lengths[:, None] * rates
    drift = (np.abs(samples - samples.round()) / samples).max(axis=1)
    best = int(np.argmin(drift.clip(1e-9)))
    if drift[best] > 1e-6 or len(decimal(lengths[best])) > FIELD_WIDTH:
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


def _scales(
    recording: Recording, seconds: float, records: int, sample_bytes: int, progress: Progress
) -> list[Scale]:
    surveys = [Survey(channel, records * seconds) for channel in recording.channels]
    done = 0
    for block in _blocks(recording, seconds):
        for survey, data in zip(surveys, block, strict=True):
            survey.add(data)
        done += len(block[0])
        progress(done / records)
    return [survey.scale(sample_bytes) for survey in surveys]


def _fields(scale: Scale, label: str, seconds: float) -> Fields:
    """A label that was changed stands in full in the transducer's field."""
    channel = scale.channel
    unit = "uV" if channel.unit in MICROVOLTS_PER else channel.unit
    ranges = (*scale.limits, *digital_range(scale.sample_bytes))
    full = "" if label == channel.label else channel.label
    values = (label, full, unit, *ranges, "", round(channel.rate * seconds), "")
    return tuple(to_ascii(str(value)).encode() for value in values)
