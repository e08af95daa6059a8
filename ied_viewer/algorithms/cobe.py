"""Waveforms common to many segments: COBE and its sparse form (Abdi-Sargezeh et al. 2022)."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.sparse_coding import omp
from ied_viewer.progress import SILENT, Progress

_ITERATIONS = 50
_RANK_TOLERANCE = 1e-4


def common_basis(
    segments: Floats,
    *,
    vectors: int,
    rank: int,
    epsilon: float,
    dictionary: Floats | None = None,
    nonzeros: int = 8,
    progress: Progress = SILENT,
) -> Floats:
    """Unit vectors s that minimise J = mean ‖Qₙzₙ − s‖² (equations 10 to 15; Algorithm 1).

    `segments` is n × channels × samples, and Qₙ spans the `rank` strongest waveforms of each.
    With a `dictionary` (samples × atoms) this is SCOBE: each s combines `nonzeros` atoms.
    Returns samples × C. C is at least 1; it stops at `vectors`, or where J exceeds `epsilon`.
    """
    spans = _row_spaces(segments, rank)
    found: list[Floats] = []
    while len(found) < vectors:
        progress(len(found) / vectors)
        vector = _most_common(spans, dictionary, nonzeros)
        weights = spans @ vector
        misfit = 1 - np.mean(np.sum(weights**2, axis=1))
        if found and misfit > min(epsilon, 1 - 1e-6):
            break
        found.append(vector)
        # Equation 14 removes the direction only if z has unit length.
        weights /= np.maximum(np.linalg.norm(weights, axis=1, keepdims=True), 1e-12)
        spans -= weights[:, :, None] * (weights[:, None, :] @ spans)
    return np.column_stack(found)


def _row_spaces(segments: Floats, rank: int) -> Floats:
    """Qₙᵀ, by SVD: QR would invent directions for re-referenced or flat channels."""
    _, strengths, waveforms = np.linalg.svd(segments.astype(float), full_matrices=False)
    real = strengths > _RANK_TOLERANCE * strengths[:, :1]
    spans: Floats = (waveforms * real[..., None])[:, :rank].copy()
    return spans


def _most_common(spans: Floats, dictionary: Floats | None, nonzeros: int) -> Floats:
    """Alternating equations 11 and 12 is power iteration on Σ QₙQₙᵀ, so COBE is its eigenvector.

    SCOBE starts there, and codes the vector sparsely at each step (equations 18 to 20).
    """
    stacked = spans.reshape(-1, spans.shape[-1])
    projector = stacked.T @ stacked
    vector: Floats = np.linalg.eigh(projector)[1][:, -1]
    if dictionary is None:
        return vector
    for _ in range(_ITERATIONS):
        update = dictionary @ omp(dictionary, (projector @ vector)[:, None], nonzeros)[:, 0]
        size = np.linalg.norm(update)
        if size < 1e-9:
            break
        previous, vector = vector, update / size
        if previous @ vector > 1 - 1e-9:
            break
    return vector
