"""Amplitude, shape and field, as seen through a decomposition. The papers' features lack them."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.segment_features import flatten, lengths, project, unit


def waveform_features(segments: Floats, waveforms: Floats) -> Floats:
    """How each channel, and the two that match best, follow `waveforms` (samples × C).

    The features of the best two hold wherever the focus is, and so in other patients.
    """
    amplitudes = project(segments, waveforms)
    sizes = lengths(segments)[..., None] + 1e-6
    first = amplitudes[..., 0]
    # A large artefact matches anything a little, so closeness counts as well as size.
    leading = np.argsort(-(np.abs(first) ** 3) / sizes[..., 0] ** 2, axis=1)[:, :2, None]
    best, best_sizes = (np.take_along_axis(a, leading, axis=1) for a in (amplitudes, sizes))
    upright = best * np.sign(best[..., :1])
    explained = lengths(project(best, _decorrelation(waveforms)))
    return flatten(
        np.arcsinh(first),
        unit(first),
        np.arcsinh(best[..., 0]),
        np.arcsinh(upright),
        upright / best_sizes,
        explained / best_sizes[..., 0],
        np.log(best_sizes / np.median(sizes, axis=1, keepdims=True)),
    )


def _decorrelation(waveforms: Floats) -> Floats:
    """C × C: turns projections on the waveforms into projections on an orthonormal basis."""
    _, strengths, axes = np.linalg.svd(waveforms, full_matrices=False)
    return np.asarray(axes.T / np.maximum(strengths, 1e-2))
