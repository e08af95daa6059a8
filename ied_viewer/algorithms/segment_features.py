"""Features of segments, whose last axis is time, and the Fisher score that ranks them."""

from functools import lru_cache

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints

FRAME = 16
HOP = 8
BINS = FRAME // 2 + 1
_TINY = 1e-12


def unit(vectors: Floats) -> Floats:
    """Scaled to unit length along the last axis. Zeros stay zero."""
    scaled: Floats = vectors / (lengths(vectors)[..., None] + _TINY)
    return scaled


def lengths(vectors: Floats) -> Floats:
    """The Euclidean length along the last axis."""
    result: Floats = np.sqrt(np.einsum("...t,...t->...", vectors, vectors))
    return result


def flatten(*features: Floats) -> Floats:
    """Join arrays whose first axis is segments into segments × features."""
    return np.hstack([part.reshape(len(part), -1) for part in features], dtype=np.float32)


def project(segments: Floats, basis: Floats) -> Floats:
    """(… × samples) @ (samples × C), as one matrix product, which is the fast way."""
    flat = segments.reshape(-1, segments.shape[-1]) @ basis.astype(segments.dtype, copy=False)
    return flat.reshape(*segments.shape[:-1], basis.shape[1])


def detrend(segments: Floats) -> Floats:
    """Each trace without its linear trend."""
    samples = segments.shape[-1]
    trends = unit(np.stack([np.ones(samples), np.linspace(-1, 1, samples)]))
    return segments - project(project(segments, trends.T), trends)


def standardise(segments: Floats) -> Floats:
    """Each trace without its linear trend, and z-scored."""
    return unit(detrend(segments)) * float(segments.shape[-1] ** 0.5)


def khatri_rao(segments: Floats, basis: Floats) -> Floats:
    """Each channel times each basis vector, sample by sample: Sᵀ ⊙ Xᵀ.

    n × channels × samples and samples × C give n × channels × C × samples.
    """
    return segments[:, :, None, :] * basis.T.astype(segments.dtype)


def khatri_rao_kurtosis(segments: Floats, basis: Floats) -> Floats:
    """The kurtosis of each row of `khatri_rao`, which is never formed: Σ(xs)ᵏ = xᵏ · sᵏ."""
    samples = segments.shape[-1]
    # Kurtosis ignores scale, and unit rows keep the fourth powers within float32.
    first = unit(segments) * samples
    second = first * first
    m1, m2, m3, m4 = (
        project(power, basis**k) / samples
        for k, power in enumerate((first, second, second * first, second * second), start=1)
    )
    mean_squared = m1 * m1
    fourth = m4 - 4 * m3 * m1 + (6 * m2 - 3 * mean_squared) * mean_squared
    kurtosis: Floats = fourth / ((m2 - mean_squared) ** 2 + _TINY)
    return kurtosis


def spectrogram(traces: Floats) -> Floats:
    """Magnitudes in Hann frames of 16 samples at 50% overlap: … × frames × 9."""
    parts = project(traces, _fourier_filters(traces.shape[-1]))
    real, imaginary = np.split(parts, 2, axis=-1)
    magnitudes: Floats = np.sqrt(real * real + imaginary * imaginary)
    return magnitudes.reshape(*traces.shape[:-1], -1, BINS)


def khatri_rao_spectrogram(segments: Floats, basis: Floats, selected: Ints) -> Floats:
    """Only the `selected` columns of flatten(spectrogram(khatri_rao(segments, basis)))."""
    real, imaginary = np.split(_fourier_filters(segments.shape[-1]), 2, axis=1)
    shape = (segments.shape[1], basis.shape[1], real.shape[1])
    channels, vectors, cells = np.unravel_index(selected, shape)
    result = np.empty((len(segments), len(selected)), np.float32)
    for channel in np.unique(channels):
        own = np.flatnonzero(channels == channel)
        traces, weights = segments[:, channel], basis[:, vectors[own]]
        result[:, own] = np.hypot(
            *(project(traces, weights * part[:, cells[own]]) for part in (real, imaginary))
        )
    return result


def fisher_scores(features: Floats, labels: Bools) -> Floats:
    """Σ n_c (μ_c − μ)² / Σ n_c σ_c² for each column (Abdi-Sargezeh et al. 2022, equation 25)."""
    mean = features.mean(axis=0)
    classes = (features[labels], features[~labels])
    between = sum(len(c) * (c.mean(axis=0) - mean) ** 2 for c in classes)
    within = sum(len(c) * c.var(axis=0) for c in classes)
    return np.asarray(between / (within + _TINY))


@lru_cache(maxsize=4)
def _fourier_filters(samples: int) -> Floats:
    """Samples × (real parts of frames × bins, then the imaginary parts)."""
    time = np.arange(FRAME)[:, None]
    waves = np.hanning(FRAME + 2)[1:-1, None] * np.exp(-2j * np.pi * time * np.arange(BINS) / FRAME)
    starts = range(0, samples - FRAME + 1, HOP)
    filters = np.hstack([np.pad(waves, ((s, samples - FRAME - s), (0, 0))) for s in starts])
    return np.hstack([filters.real, filters.imag], dtype=np.float32)
