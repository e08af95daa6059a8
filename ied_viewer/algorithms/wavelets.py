"""The continuous wavelet transform of short segments, with a complex Morlet wavelet."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.segment_features import project

_CYCLES = 6.0
# In cycles a sample: what a Morlet wavelet can resolve in 96 samples, 7.2 to 87 Hz at 200 Hz.
_LOWEST, _HIGHEST = 0.036, 0.435
_VALUES_AT_ONCE = 400_000


def morlet_frequencies(count: int, highest: float) -> Floats:
    """Rising by equal ratios, in cycles a sample."""
    return np.geomspace(_LOWEST, min(highest, _HIGHEST), count)


def scalogram(traces: Floats, frequencies: Floats) -> Floats:
    """… × samples to magnitudes, … × frequencies × samples. A sine gives its amplitude."""
    filters = _filters(traces.shape[-1], tuple(frequencies.tolist()))
    magnitudes = _magnitudes(traces, filters.reshape(len(filters), -1))
    return magnitudes.reshape(*traces.shape[:-1], len(frequencies), -1)


def reduced_scalogram(
    segments: Floats, frequencies: Floats, reduce: Callable[[Floats], Floats]
) -> Floats:
    """`reduce(scalogram(segments))`, a few segments at a time, since scalograms are large."""
    step = max(_VALUES_AT_ONCE // (segments[0].size * len(frequencies)), 1)
    parts = (segments[first : first + step] for first in range(0, len(segments), step))
    return np.concatenate([reduce(scalogram(part, frequencies)) for part in parts])


def projected_scalogram(
    segments: Floats, frequencies: Floats, basis: Floats, selected: Ints
) -> Floats:
    """Only the `selected` columns of flatten(project(scalogram(segments), basis))."""
    filters = _filters(segments.shape[-1], tuple(frequencies.tolist()))
    traces, vectors = np.divmod(selected, basis.shape[1])
    result = np.empty((len(segments), len(selected)), np.float32)
    for trace in np.unique(traces):
        channel, frequency = divmod(int(trace), len(frequencies))
        magnitudes = _magnitudes(segments[:, channel], filters[:, frequency])
        result[:, traces == trace] = project(magnitudes, basis[:, vectors[traces == trace]])
    return result


def _magnitudes(traces: Floats, filters: Floats) -> Floats:
    parts = project(traces, filters).astype(np.float32, copy=False)
    magnitudes: Floats = np.abs(parts.view(np.complex64))
    return magnitudes


@lru_cache(maxsize=4)
def _filters(samples: int, frequencies: tuple[float, ...]) -> Floats:
    """Samples × frequencies × (real and imaginary parts in turn). The ends are mirrored."""
    impulses = np.fft.fft(np.hstack([np.eye(samples), np.eye(samples)[:, ::-1]]))
    ratios = np.fft.fftfreq(2 * samples) / np.array(frequencies)[:, None]
    responses = 2 * np.exp(-((_CYCLES * (ratios - 1)) ** 2) / 2) * (ratios > 0)
    filters = np.fft.ifft(impulses[:, None] * responses)[..., :samples]
    interleaved = np.ascontiguousarray(filters, np.complex64).view(np.float32)
    # Subnormal weights would slow every product.
    return np.where(np.abs(interleaved) < 1e-12, np.float32(0), interleaved)
