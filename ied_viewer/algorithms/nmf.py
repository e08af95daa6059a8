"""Non-negative matrix factorisation, V ≈ WH, as Baud et al. (2017) apply it to line length."""

from collections.abc import Iterable

import numpy as np
from scipy import ndimage

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.segment_features import unit

_FIT_SWEEPS = 80
_SOLVE_SWEEPS = 10
_HISTOGRAM_BINS = 200
_SAME_BASIS = 0.95


def fit_bases(values: Floats, rank: int) -> Floats:
    """W ≥ 0 that minimises ‖V − WH‖² for V of channels × frames, each column peaking at 1.

    The result is repeatable. It has fewer than `rank` columns where V has no use for more.
    """
    from sklearn.decomposition import non_negative_factorization

    if not values.any():
        return np.zeros((len(values), 0), np.float32)
    scaled = values.astype(float) / values.max()
    rank = min(rank, int(np.linalg.matrix_rank(scaled @ scaled.T, hermitian=True)))
    bases = non_negative_factorization(
        scaled, n_components=rank, init="nndsvda", tol=0, max_iter=_FIT_SWEEPS, random_state=0
    )[0]
    used = bases[:, bases.any(axis=0)]
    return np.asarray(used / used.max(axis=0), np.float32)


def solve_activations(bases: Floats, values: Floats) -> Floats:
    """H ≥ 0, bases × frames, that minimises ‖V − WH‖² for a fixed W.

    Coordinate descent runs a fixed number of sweeps, so no frame depends on any other.
    """
    gram = bases.T @ bases
    scale = np.maximum(np.diag(gram), 1e-12)[:, None]
    targets = bases.T @ values / scale
    coupling = gram / scale
    np.fill_diagonal(coupling, 0)
    activations = np.zeros_like(targets)
    for _ in range(_SOLVE_SWEEPS):
        for row, target in enumerate(targets):
            np.maximum(target - coupling[row] @ activations, 0, out=activations[row])
    return activations


def merge_coactive(bases: Floats, values: Floats, limit: float) -> Floats:
    """Join bases while the cosine between two activations exceeds `limit`.

    Too high a rank cuts one pattern into parts that fire together. A joined pair becomes the
    best single basis for what the two explained.
    """
    while bases.shape[1] > 1:
        activations = solve_activations(bases, values)
        cosines = np.triu(unit(activations) @ unit(activations).T, 1)
        if cosines.max() <= limit:
            break
        pair = list(divmod(int(cosines.argmax()), len(cosines)))
        parts = bases[:, pair] @ activations[pair]
        joined = np.abs(np.linalg.eigh(parts @ parts.T)[1][:, -1])
        bases = np.column_stack([np.delete(bases, pair, axis=1), joined / joined.max()])
    return bases


def stable_bases(values: Floats, ranks: Iterable[int]) -> Floats:
    """W at the lowest of the rising `ranks` that already has the highest one's bases of interest.

    Baud et al. find the basis of interest unchanged from each patient's best rank up. Here those
    are the bases with the sparsest activations: at least half the greatest kurtosis.
    """
    *lower, highest = (fit_bases(values, rank) for rank in ranks)
    if not highest.size:
        return highest
    activations = solve_activations(highest, values).astype(float)
    standard = unit(activations - activations.mean(axis=1, keepdims=True))
    sparseness = np.sum(standard**4, axis=1)
    wanted = _centred_units(highest[:, sparseness >= sparseness.max() / 2])
    for bases in lower:
        if (wanted @ _centred_units(bases).T).max(axis=1).min() >= _SAME_BASIS:
            return bases
    return highest


def _centred_units(bases: Floats) -> Floats:
    """Rows whose products are the correlations of the columns."""
    return unit((bases - bases.mean(axis=0)).T)


def explained_share(bases: Floats, values: Floats) -> float:
    """1 − ‖V − WH‖² / ‖V‖²."""
    residual = values - bases @ solve_activations(bases, values)
    return 1 - float(np.square(residual).sum() / max(np.square(values).sum(), 1e-12))


def flank_threshold(activation: Floats) -> float:
    """Where the tangent to the steepest fall of the smoothed histogram reaches zero."""
    active = activation[activation > 0]
    if not len(active):
        return 0.0
    top = 4 * float(np.quantile(active, 0.75))
    counts, edges = np.histogram(active, _HISTOGRAM_BINS, (0, top))
    density = ndimage.gaussian_filter1d(counts.astype(float), _HISTOGRAM_BINS / 40)
    slope = np.gradient(density, edges[1])
    steepest = int(slope.argmin())
    if slope[steepest] >= 0:
        return top
    return float(edges[steepest] + edges[1] / 2 - density[steepest] / slope[steepest])
