"""Sparse codes (OMP) and dictionaries (K-SVD), as in Abdi-Sargezeh et al. 2022, appendices."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.progress import SILENT, Progress

_RIDGE = 1e-10


def omp(dictionary: Floats, signals: Floats, nonzeros: int) -> Floats:
    """Orthogonal matching pursuit, min ‖y − Da‖ with ‖a‖₀ ≤ `nonzeros`, for all signals at once.

    `dictionary` is samples × unit atoms and `signals` samples × n. Returns atoms × n.
    """
    gram = dictionary.T @ dictionary
    matches = signals.T @ dictionary
    rows = np.arange(len(matches))[:, None]
    codes = np.zeros_like(matches)
    chosen = np.empty((len(matches), 0), int)
    for size in range(1, min(nonzeros, len(gram)) + 1):
        unexplained = np.abs(matches - codes @ gram)
        unexplained[rows, chosen] = -1
        chosen = np.column_stack([chosen, unexplained.argmax(axis=1)])
        system = gram[chosen[:, :, None], chosen[:, None, :]] + _RIDGE * np.eye(size)
        codes[rows, chosen] = np.linalg.solve(system, matches[rows, chosen][..., None])[..., 0]
    return codes.T


def ksvd(
    signals: Floats,
    atoms: int,
    nonzeros: int,
    rng: np.random.Generator,
    iterations: int = 10,
    progress: Progress = SILENT,
) -> Floats:
    """min ‖Ψ − DΓ‖ with at most `nonzeros` in each column of Γ (equation 26).

    `signals` is samples × n, none of them zero. Returns samples × min(`atoms`, n) unit atoms.
    """
    signals = signals.astype(float)
    dictionary = signals[:, rng.permutation(signals.shape[1])[:atoms]]
    dictionary /= np.linalg.norm(dictionary, axis=0)
    for iteration in range(iterations):
        progress(iteration / iterations)
        codes = omp(dictionary, signals, nonzeros)
        residual = signals - dictionary @ codes
        for atom, code in enumerate(codes):
            users = np.flatnonzero(code)
            error = residual[:, users] + np.outer(dictionary[:, atom], code[users])
            # One power step from the present atom stands in for the SVD.
            update = error @ code[users]
            if size := np.linalg.norm(update):
                dictionary[:, atom] = update / size
                residual[:, users] = error - np.outer(update, update @ error) / size**2
        if iteration < iterations - 1:
            _replace_redundant(dictionary, codes, residual)
    return dictionary


def _replace_redundant(dictionary: Floats, codes: Floats, residual: Floats) -> None:
    """Hardly used and repeated atoms take what is left of the worst-coded signals."""
    repeated = np.abs(np.triu(dictionary.T @ dictionary, 1)).max(axis=0) > 0.99
    errors = np.linalg.norm(residual, axis=0)
    usage = np.count_nonzero(codes, axis=1)
    redundant = np.flatnonzero(repeated | (usage < 0.3 * usage.mean()))
    for atom, worst in zip(redundant, np.argsort(-errors), strict=False):
        if errors[worst] > 1e-6:
            dictionary[:, atom] = residual[:, worst] / errors[worst]
