"""Whether mains noise hides the EEG on a page."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.filters import Band
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.pages import read_traces
from ied_viewer.recording.recording import Recording

_MAINS = (50.0, 60.0)
_LINE_HZ, _FLANK_HZ = 1.0, 5.0
_MOST_TRACES, _LEAST_SECONDS, _MOST_SECONDS = 24, 1.0, 10.0
# Spikes are told by what is faster than this, so slow waves must not hide the noise from us.
_SLOWEST_HZ = 8.0
_LEAST_SHARE_OF_POWER, _LEAST_MICROVOLTS, _LEAST_SHARE_OF_TRACES = 0.3, 6.0, 0.25
_COVERING_MICROVOLTS = 50.0  # one such trace blacks out its neighbours


def swamping_mains(
    recording: Recording, traces: Sequence[Trace], band: Band, start: float, stop: float
) -> float | None:
    """50 or 60 Hz, if that line dominates the good EEG traces as they are shown."""
    eeg = [t for t in traces if all(c.is_eeg and not c.bad for c in t.own_channels)]
    span = recording.span_at((start + stop) / 2)
    start, stop = max(start, span.start), min(stop, span.stop)
    if not eeg or stop - start < _LEAST_SECONDS:
        return None
    sample = eeg[:: -(-len(eeg) // _MOST_TRACES)]
    window = read_traces(recording, sample, band, start, min(stop, start + _MOST_SECONDS))
    samples = window.data.shape[1]
    taper = np.hanning(samples)
    data = (window.data - window.data.mean(axis=1, keepdims=True)) * taper
    power = 2 * np.abs(np.fft.rfft(data)) ** 2 / (samples * np.square(taper).sum())
    frequency = np.fft.rfftfreq(samples, 1 / window.rate)
    total = power[:, frequency >= _SLOWEST_HZ].sum(axis=1)
    for hertz in _MAINS:
        if 2 * (hertz + _LINE_HZ) >= window.rate:
            continue
        off = np.abs(frequency - hertz)
        on_line = off <= _LINE_HZ
        # Muscle is broad, and lifts the flanks as much as the line.
        floor = np.median(power[:, ~on_line & (off <= _FLANK_HZ)], axis=1) * on_line.sum()
        line = power[:, on_line].sum(axis=1) - floor
        swamped = (line >= _LEAST_SHARE_OF_POWER * total) & (line >= _LEAST_MICROVOLTS**2)
        is_covering = (line[swamped] >= _COVERING_MICROVOLTS**2).any()
        if is_covering or swamped.mean() >= _LEAST_SHARE_OF_TRACES:
            return hertz
    return None
