"""CP-OPT and CP-WOPT: all factors of a CP decomposition at once, by conjugate gradients."""

from functools import reduce

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.cp import standard_form
from ied_viewer.algorithms.tucker import leading_vectors
from ied_viewer.progress import SILENT, Progress

_TOLERANCE = 1e-6


def cp_objective(
    tensor: Floats, factors: list[Floats], weights: Floats | float = 1.0
) -> tuple[float, list[Floats]]:
    """f = ½‖W ∗ (X − ⟦A¹, …, Aⱽ⟧)‖² and its gradient for each factor (thesis, 5.3 to 5.9).

    `weights` broadcast against the tensor. The gradient is (W ∗ W ∗ (⟦A⟧ − X))₍ᵥ₎ A⁽⁻ᵛ⁾:
    equation 5.9 has W only once, which holds for weights of 0 and 1 alone.
    """
    first, *rest = factors
    others = reduce(lambda a, b: (a[:, None] * b).reshape(-1, b.shape[1]), rest)
    residual = (first @ others.T).reshape(tensor.shape)
    residual -= tensor
    weighted = (residual * np.square(weights)).reshape(len(first), -1)
    gradients: list[Floats] = [weighted @ others]
    # Contracting the first mode once leaves little to do for the others.
    partial = (weighted.T @ first).reshape(*tensor.shape[1:], -1)
    axes = "abcdefgh"[: len(rest)]
    for axis in axes:
        kept = {f"{a}r": factor for a, factor in zip(axes, rest, strict=True) if a != axis}
        inputs = ",".join([f"{axes}r", *kept])
        gradients.append(np.einsum(f"{inputs}->{axis}r", partial, *kept.values()))
    return 0.5 * float(np.vdot(weighted, residual)), gradients


def cp_opt(
    tensor: Floats,
    rank: int,
    weights: Floats | float = 1.0,
    iterations: int = 150,
    progress: Progress = SILENT,
) -> list[Floats]:
    """Minimise `cp_objective`; with weights that is CP-WOPT. Factors are as `cp_factors` gives."""
    from scipy.optimize import minimize

    weighted = np.ascontiguousarray(tensor * weights, float)
    scale = float(np.linalg.norm(weighted)) or 1.0
    tensor = np.ascontiguousarray(tensor, float) / scale
    edges = np.cumsum(tensor.shape)[:-1]
    steps = iter(range(iterations + 1))

    def unpack(values: Floats) -> list[Floats]:
        return np.split(values.reshape(-1, rank), edges)

    def objective(values: Floats) -> tuple[float, Floats]:
        value, gradients = cp_objective(tensor, unpack(values), weights)
        return value, np.concatenate(gradients).ravel()

    start = np.concatenate([_start(weighted, mode, rank) for mode in range(tensor.ndim)])
    found = minimize(
        objective,
        start.ravel(),
        jac=True,
        method="CG",
        callback=lambda _: progress(next(steps) / iterations),
        options={"maxiter": iterations, "gtol": _TOLERANCE},
    )
    *leading, last = unpack(found.x)
    return standard_form([*leading, last * scale])


def _start(tensor: Floats, mode: int, rank: int) -> Floats:
    """Singular vectors, with seeded noise to leave saddles and to fill a short mode."""
    size = tensor.shape[mode]
    start = np.random.default_rng(mode).normal(0, 0.3 * size**-0.5, (size, rank))
    start[:, : min(rank, size)] += leading_vectors(tensor, mode, rank)
    return 0.5 * start
