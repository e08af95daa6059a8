"""What the reader shows: traces of a montage over a stretch of time, piece by piece."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.windows import Reader, Window

SNAP_SECONDS = 0.06
_SNAP_CONTEXT_SECONDS = 0.25
_FEWEST_PER_COLUMN = 3
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Piece:
    """Row `i` of `values` belongs to trace `rows[i]`. It has one rate and no gap.

    Where it is `paired`, its points are not samples but the two extremes of each column.
    """

    rows: tuple[int, ...]
    times: Floats
    values: Floats
    paired: bool = False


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
    column_seconds = round(stop - start, 6) / columns
    pieces = []
    for span in recording.spans:
        if span.stop <= start or span.start >= stop:
            continue
        for (rate, filtered), rows in groups.items():
            beyond = 2 * (column_seconds + 1 / rate)
            first = span.start + max(math.floor((start - beyond - span.start) * rate), 0) / rate
            last = min(span.stop, stop + beyond)
            chosen = [traces[row] for row in rows]
            window = read_traces(recording, chosen, band if filtered else Band(), first, last)
            paired = window.rate * column_seconds >= _FEWEST_PER_COLUMN
            points = _extremes(window, column_seconds) if paired else (window.times, window.data)
            pieces.append(Piece(tuple(rows), *points, paired))
    return cut_page(pieces, start, stop)


def cut_page(pieces: Sequence[Piece], start: float, stop: float) -> list[Piece]:
    """From the point before the page to the one after it, so that lines reach both edges."""
    page = []
    for piece in pieces:
        if piece.times[0] < stop and piece.times[-1] >= start:
            first = max(int(np.searchsorted(piece.times, start + _ROUNDING, "right")) - 1, 0)
            last = int(np.searchsorted(piece.times, stop - _ROUNDING)) + 1
            kept = slice(first - first % 2, last + last % 2) if piece.paired else slice(first, last)
            page.append(replace(piece, times=piece.times[kept], values=piece.values[:, kept]))
    return page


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


def _extremes(window: Window, column_seconds: float) -> tuple[Floats, Floats]:
    """Each column's lowest and highest sample, in their order, so no spike is ever hidden.

    The columns are counted from time 0, so a page is the same from whatever stretch it is cut.
    """
    column_of = np.floor(window.times / column_seconds + _ROUNDING)
    firsts = np.flatnonzero(np.diff(column_of, prepend=-np.inf))
    lasts = np.append(firsts[1:], len(column_of)) - 1
    # Reducing over a leading axis is many times faster than over short rows.
    places = np.minimum(firsts + np.arange((lasts - firsts).max() + 1)[:, None], lasts)
    columns = window.data.take(places, axis=1)
    low, high = columns.min(axis=1), columns.max(axis=1)
    rising = columns[:, 0] <= columns[:, -1]
    values = np.stack([np.where(rising, low, high), np.where(rising, high, low)], axis=2)
    times = (column_of[firsts, None] + (0.25, 0.75)) * column_seconds
    return times.ravel(), values.reshape(len(values), -1)


def typical_range(recording: Recording, traces: Sequence[Trace]) -> float:
    """Peak to peak µV of the larger traces in the middle of the recording, for a first gain."""
    span = recording.span_at(recording.duration / 2)
    middle = (span.start + span.stop) / 2
    sample = traces[:: -(-len(traces) // 24)]
    data = read_traces(recording, sample, Band(1.0, 70.0), middle - 2, middle + 2).data
    return float(np.percentile(np.ptp(data, axis=1), 90))
