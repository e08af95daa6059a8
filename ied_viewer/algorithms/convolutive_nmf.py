"""Convolutive NMF with one basis, which gives the basis a course in time."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ied_viewer.algorithms.arrays import Floats

_SWEEPS = 60
_TINY = 1e-12


def fit_convolutive(segments: Floats, lags: int, first: int) -> tuple[Floats, Floats]:
    """W and h ≥ 0 that minimise ‖V[s, c, t] − Σₗ W[c, l] h[s, t − l]‖², by multiplicative updates.

    `segments` is V, segments × channels × frames. W is channels × `lags` and peaks at 1; h is
    segments × (frames − `lags` + 1). The fit starts with each pattern near frame `first`, since
    the model alone cannot tell a shift of W from the opposite shift of h.
    """
    values = segments.astype(float)
    starts = np.arange(values.shape[2] - lags + 1)
    activations = np.tile(np.exp(-np.abs(starts - first) * 2.0), (len(values), 1))
    basis = values[:, :, first : first + lags].mean(axis=0) + _TINY
    for _ in range(_SWEEPS):
        shifted = _shifted(activations, lags)
        wanted, fitted = basis.T @ values, basis.T @ basis @ shifted
        activations *= _along_lags(wanted) / (_along_lags(fitted) + _TINY)
        shifted = _shifted(activations, lags)
        across = shifted.transpose(0, 2, 1)
        basis *= (values @ across).sum(axis=0) / (basis @ (shifted @ across).sum(axis=0) + _TINY)
    scale = max(float(basis.max()), _TINY)
    return basis / scale, activations * scale


def _shifted(activations: Floats, lags: int) -> Floats:
    """Segments × lags × frames, holding h[s, t − l]."""
    padded = np.pad(activations, ((0, 0), (lags - 1, lags - 1)))
    return np.ascontiguousarray(
        sliding_window_view(padded, lags, axis=1)[:, :, ::-1].swapaxes(1, 2)
    )


def _along_lags(terms: Floats) -> Floats:
    """Σₗ terms[s, l, t + l]."""
    _, lags, frames = terms.shape
    total: Floats = np.sum([terms[:, lag, lag : frames - lags + 1 + lag] for lag in range(lags)], 0)
    return total
