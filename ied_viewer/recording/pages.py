"""What the reader shows: traces of a montage over a stretch of time, piece by piece."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.windows import Reader, Window

SNAP_SECONDS = 0.06
_SNAP_CONTEXT_SECONDS = 0.25


@dataclass(frozen=True)
class Piece:
    """Row `i` of `values` belongs to trace `rows[i]`. It has one rate and no gap."""

    rows: tuple[int, ...]
    times: Floats
    values: Floats


def read_traces(
    recording: Recording, traces: Sequence[Trace], band: Band, start: float, stop: float
) -> Window:
    """Traces × samples, at the rate of the fastest channel."""
    names = list({c.name: None for trace in traces for c in (trace.active, *trace.references)})
    window = Reader(recording, names, band).read(start, stop)
    row_of = {name: row for row, name in enumerate(names)}
    values = window.data[[row_of[trace.active.name] for trace in traces]]
    averages: dict[int, Floats] = {}
    for row, trace in enumerate(traces):
        if len(trace.references) == 1:
            values[row] -= window.data[row_of[trace.references[0].name]]
        elif trace.references:
            pool = id(trace.references)
            if pool not in averages:
                averages[pool] = window.data[[row_of[c.name] for c in trace.references]].mean(0)
            values[row] -= averages[pool]
    return Window(values, window.rate, window.start)


def read_page(
    recording: Recording,
    traces: Sequence[Trace],
    band: Band,
    start: float,
    stop: float,
    columns: int,
) -> list[Piece]:
    """Each piece has about two points for each of the page's `columns` of pixels, at most.

    Channels such as oxygen saturation are not filtered, since their level is the point.
    """
    groups: dict[tuple[float, bool], list[int]] = {}
    for row, trace in enumerate(traces):
        groups.setdefault((trace.active.rate, _is_filtered(trace)), []).append(row)
    pieces = []
    for span in recording.spans:
        if span.stop <= start or span.start >= stop:
            continue
        for (rate, filtered), rows in groups.items():
            # From the sample before the page to the one after it, so the line reaches both edges.
            first = span.start + max(math.floor((start - span.start) * rate), 0) / rate
            last = min(span.stop, stop + 2 / rate)
            chosen = [traces[row] for row in rows]
            window = read_traces(recording, chosen, band if filtered else Band(), first, last)
            per_column = int(window.rate * (stop - start) / columns)
            pieces.append(Piece(tuple(rows), *_keep_extremes(window, per_column)))
    return pieces


def _is_filtered(trace: Trace) -> bool:
    channel = trace.active
    return channel.type is not ChannelType.OTHER or (channel.unit == "uV" and channel.rate >= 50)


def nearest_peak(recording: Recording, trace: Trace, band: Band, time: float) -> tuple[float, str]:
    """The time of the trace's peak near `time`, and which of its channels is larger there."""
    alone = [Trace(channel.name, channel) for channel in trace.own_channels]
    reach = _SNAP_CONTEXT_SECONDS
    window = read_traces(recording, [trace, *alone], band, time - reach, time + reach)
    size = np.abs(window.data - np.median(window.data, axis=1, keepdims=True))
    near = np.abs(window.times - time) <= max(SNAP_SECONDS, 1 / window.rate)
    peak = int(np.argmax(np.where(near, size[0], -1)))
    span = recording.span_at(time)
    onset = min(max(float(window.times[peak]), span.start), span.stop - 1 / window.rate)
    return onset, alone[int(np.argmax(size[1:, peak]))].name


def _keep_extremes(window: Window, per_column: int) -> tuple[Floats, Floats]:
    """Each column's lowest and highest sample, in their order, so no spike is ever hidden."""
    rows, samples = window.data.shape
    if per_column <= 2 or samples < per_column:
        return window.times, window.data
    data = np.pad(window.data, ((0, 0), (0, -samples % per_column)), "edge")
    # Reducing over the leading axis is many times faster than over short rows.
    columns = np.ascontiguousarray(data.reshape(rows, -1, per_column).transpose(2, 0, 1))
    low, high = columns.min(0), columns.max(0)
    rising = columns[0] <= columns[-1]
    values = np.stack([np.where(rising, low, high), np.where(rising, high, low)], axis=2)
    points = 2 * low.shape[1]
    times = window.start + ((np.arange(points) + 0.5) * per_column / 2 - 0.5) / window.rate
    return times, values.reshape(rows, points)


def typical_range(recording: Recording, traces: Sequence[Trace]) -> float:
    """Peak to peak µV of the larger traces in the middle of the recording, for a first gain."""
    span = recording.span_at(recording.duration / 2)
    middle = (span.start + span.stop) / 2
    sample = traces[:: -(-len(traces) // 24)]
    data = read_traces(recording, sample, Band(1.0, 70.0), middle - 2, middle + 2).data
    return float(np.percentile(np.ptp(data, axis=1), 90))
