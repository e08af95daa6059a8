"""Cohen's kappa, and how far chance could have moved it."""

from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats

_Z_95 = 1.959964
# With fewer in a cell, the normal interval is too narrow, and at full agreement has no width.
_LEAST_IN_A_CELL = 5
_DRAWS = 40_000


@dataclass(frozen=True)
class Interval:
    """A 95% interval. `method` is `normal` or, for a table with a small cell, `jeffreys`."""

    low: float
    high: float
    method: str


def cohen_kappa(table: Floats, *, quadratic: bool = False) -> float | None:
    """κ = 1 − Σ w·observed / Σ w·expected, for a square table of counts."""
    steps = np.subtract.outer(np.arange(len(table)), np.arange(len(table)))
    weights = steps**2 if quadratic else steps != 0
    expected = np.sum(weights * np.outer(table.sum(axis=1), table.sum(axis=0)))
    return float(1 - np.sum(weights * table) * table.sum() / expected) if expected else None


def kappa_interval(table: Floats) -> Interval | None:
    """For a 2 × 2 table of counts. None where kappa is undefined."""
    if (kappa := cohen_kappa(table)) is None:
        return None
    if table.min() >= _LEAST_IN_A_CELL:
        margin = _Z_95 * _standard_error(table, kappa)
        return Interval(max(kappa - margin, -1.0), min(kappa + margin, 1.0), "normal")
    a, b, c, d = np.random.default_rng(0).dirichlet(table.ravel() + 0.5, _DRAWS).T
    kappas = 2 * (a * d - b * c) / ((a + b) * (b + d) + (a + c) * (c + d))
    low, high = np.quantile(kappas, [0.025, 0.975]).round(3).tolist()
    return Interval(min(low, kappa), max(high, kappa), "jeffreys")


def _standard_error(table: Floats, kappa: float) -> float:
    """The large-sample one of Fleiss, Cohen and Everitt: the spread of each cell's influence."""
    shares = table / table.sum()
    rows, columns = shares.sum(axis=1), shares.sum(axis=0)
    influence = (np.eye(len(table)) - (1 - kappa) * np.add.outer(columns, rows)) / (
        1 - rows @ columns
    )
    variance = np.sum(shares * (influence - np.sum(shares * influence)) ** 2)
    return float(np.sqrt(variance / table.sum()))
