"""The CP decomposition of a tensor into a sum of rank-one tensors."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.progress import SILENT, Progress

_ROUND = 15
_TOLERANCE = 1e-5
_RIDGE = 1e-6


def cp_factors(
    tensor: Floats, rank: int, rounds: int = 5, progress: Progress = SILENT
) -> list[Floats]:
    """min ‖X − Σ aᵣ ∘ bᵣ ∘ cᵣ‖, by alternating least squares (Abdi-Sargezeh 2022, equation 3).

    Returns a size × `rank` matrix for each mode, strongest component first. Columns have unit
    length and a positive peak, but for the last mode's, which carry the scale and the sign.
    """
    from tensorly.decomposition import parafac

    scale = float(np.linalg.norm(tensor)) or 1.0
    tensor = tensor.astype(float) / scale
    factors = [_start(tensor, mode, rank) for mode in range(tensor.ndim)]
    for done in range(rounds):
        progress(done / rounds)
        (_, factors), errors = parafac(
            tensor,
            rank,
            n_iter_max=_ROUND,
            init=(np.ones(rank), factors),
            tol=_TOLERANCE,
            l2_reg=_RIDGE,
            return_errors=True,
        )
        if len(errors) < _ROUND:
            break
    return standard_form([*factors[:-1], factors[-1] * scale])


def standard_form(factors: list[Floats]) -> list[Floats]:
    """The same decomposition with the order, scale and sign that `cp_factors` describes."""
    *leading, last = factors
    sizes = [np.maximum(np.linalg.norm(f, axis=0), 1e-30) * peak_signs(f) for f in leading]
    last = last * np.prod(sizes, axis=0)
    order = np.argsort(-np.linalg.norm(last, axis=0))
    return [f[:, order] for f in (*map(np.divide, leading, sizes), last)]


def peak_signs(columns: Floats) -> Floats:
    """The sign, +1 or −1, of the largest value in each column."""
    signs: Floats = np.where(columns.max(axis=0) >= -columns.min(axis=0), 1.0, -1.0)
    return signs


def _start(tensor: Floats, mode: int, rank: int) -> Floats:
    """Leading singular vectors, with seeded noise so that a short mode has `rank` columns too."""
    unfolded = np.moveaxis(tensor, mode, 0).reshape(tensor.shape[mode], -1)
    leading = np.linalg.eigh(unfolded @ unfolded.T)[1][:, ::-1][:, :rank]
    start = np.random.default_rng(mode).normal(0, len(unfolded) ** -0.5, (len(unfolded), rank))
    start[:, : leading.shape[1]] = leading
    return start
