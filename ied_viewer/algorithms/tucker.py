"""Tucker decompositions of a tensor whose last mode, the segments, stays whole."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.progress import SILENT, Progress

_TINY = 1e-12
_SMALLEST = 1e-6
# Updates cost little beside the products with the tensor, so each round repeats them.
_CORE_UPDATES, _FACTOR_UPDATES = 4, 10


def unfold(tensor: Floats, mode: int) -> Floats:
    return np.moveaxis(tensor, mode, 0).reshape(tensor.shape[mode], -1)


def mode_products(tensor: Floats, matrices: Sequence[Floats], skip: int | None = None) -> Floats:
    """X ×₁ M₁ ×₂ M₂ …, over as many of the first modes as there are matrices."""
    for mode, matrix in enumerate(matrices):
        if mode != skip:
            before, after = tensor.shape[:mode], tensor.shape[mode + 1 :]
            product = matrix @ tensor.reshape(int(np.prod(before)), matrix.shape[1], -1)
            tensor = product.reshape(*before, len(matrix), *after)
    return tensor


def leading_vectors(tensor: Floats, mode: int, count: int) -> Floats:
    """Up to `count` left singular vectors of an unfolding, the strongest first."""
    unfolded = unfold(tensor, mode)
    vectors: Floats = np.linalg.eigh((unfolded @ unfolded.T).astype(float))[1]
    return vectors[:, ::-1][:, :count].astype(tensor.dtype)


def tucker_factors(
    tensor: Floats, ranks: Sequence[int], rounds: int = 5, progress: Progress = SILENT
) -> list[Floats]:
    """Orthonormal factors of the first modes, by higher-order orthogonal iteration."""
    factors = [leading_vectors(tensor, mode, rank) for mode, rank in enumerate(ranks)]
    for done in range(rounds):
        progress(done / rounds)
        for mode, rank in enumerate(ranks):
            reduced = mode_products(tensor, [factor.T for factor in factors], skip=mode)
            factors[mode] = leading_vectors(reduced, mode, rank)
    return factors


def non_negative_factors(
    tensor: Floats, ranks: Sequence[int], rounds: int = 20, progress: Progress = SILENT
) -> list[Floats]:
    """Factors of X ≈ G ×₁ U ×₂ A ×₃ B with nothing negative (thesis, 5.16), with unit columns.

    It uses multiplicative updates.
    """
    factors = [
        _bumps(size, min(rank, size)) for size, rank in zip(tensor.shape, ranks, strict=False)
    ]
    tensor = np.ascontiguousarray(tensor / (tensor.mean() + _TINY), np.float32)
    core = mode_products(tensor, [factor.T for factor in factors])
    for done in range(rounds):
        progress(done / rounds)
        grams = [factor.T @ factor for factor in factors]
        projected = mode_products(tensor, [factor.T for factor in factors])
        for _ in range(_CORE_UPDATES):
            core *= projected / (mode_products(core, grams) + _TINY)
        for mode, factor in enumerate(factors):
            own = unfold(core, mode).T
            wanted = unfold(mode_products(tensor, [f.T for f in factors], mode), mode) @ own
            overlap = unfold(mode_products(core, grams, mode), mode) @ own
            for _ in range(_FACTOR_UPDATES):
                factor *= wanted / (factor @ overlap + _TINY)
            # At 0 an entry could never grow again, and near it arithmetic is slow.
            np.maximum(factor, _SMALLEST * factor.max() + _TINY, out=factor)
            grams[mode] = factor.T @ factor
    return [factor / (np.linalg.norm(factor, axis=0) + _TINY) for factor in factors]


def _bumps(size: int, count: int) -> Floats:
    """A start whose columns are far from parallel, since the factors are to be inverted."""
    distances = (np.arange(size)[:, None] + 0.5) * count / size - 0.5 - np.arange(count)
    return np.asarray(np.maximum(1 - np.abs(distances), 0) + 0.02, np.float32)
