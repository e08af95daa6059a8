"""From the channels of a file, however referenced, to the sites that the network sees."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import TEN_TWENTY, positions_of
from ied_viewer.detectors.auto.heights import without_reference

MIN_PLACED_SITES = 6
MAX_SITES = 27
_NEIGHBOUR_WIDTH = 0.5
_SMOOTHNESS = 1e-4


@dataclass(frozen=True)
class Layout:
    """`to_sites` is sites × channels. A row of `neighbours` averages over the other sites.

    `positions` is sites × 3, and zero where they are unknown.
    """

    to_sites: Floats
    neighbours: Floats
    positions: Floats
    common_reference: bool

    @property
    def is_placed(self) -> bool:
        return bool(self.positions.any())

    @property
    def places(self) -> Floats:
        """Sites × 4: the position with left folded onto right, and whether it is known."""
        x, y, z = self.positions.T
        return np.column_stack([np.abs(x), y, z, self.positions.any(axis=1)])

    def site_signals(self, data: Floats) -> Floats:
        """Sites × samples from channels × samples."""
        signals = self.to_sites @ data
        return without_reference(signals) if self.common_reference else signals


def placed_layout(channels: Sequence[tuple[str, ...]]) -> Layout:
    """For channels given as one electrode or a pair.

    Bipolar chains fix the potentials only up to an offset for each chain. The offsets taken are
    those that make the field smoothest: min |Av − x|² + ε vᵀLv, with L the sites' graph Laplacian.
    """
    sites = list(dict.fromkeys(site for channel in channels for site in channel))
    incidence = np.zeros((len(channels), len(sites)))
    for row, channel in enumerate(channels):
        for site, sign in zip(channel, (1, -1), strict=False):
            incidence[row, sites.index(site)] += sign
    positions = positions_of(sites)
    closeness = _closeness(positions)
    laplacian = np.diag(closeness.sum(axis=1)) - closeness
    normal = incidence.T @ incidence + _SMOOTHNESS * laplacian
    to_sites = np.linalg.pinv(normal, rcond=1e-12, hermitian=True) @ incidence.T
    kept = _spread_sites(sites, positions)
    closeness = closeness[np.ix_(kept, kept)]
    return Layout(
        to_sites=to_sites[kept].astype(np.float32),
        neighbours=(closeness / closeness.sum(axis=1, keepdims=True)).astype(np.float32),
        positions=positions[kept],
        common_reference=True,
    )


def unplaced_layout(count: int) -> Layout:
    """For channels that could be anywhere: each is a site, and all are neighbours."""
    identity = np.eye(count, dtype=np.float32)
    return Layout(
        to_sites=identity,
        neighbours=(1 - identity) / max(count - 1, 1),
        positions=np.zeros((count, 3)),
        common_reference=count >= MIN_PLACED_SITES,
    )


def _closeness(positions: Floats) -> Floats:
    squared = np.sum((positions - positions[:, None]) ** 2, axis=2)
    closeness: Floats = np.exp(-squared / (2 * _NEIGHBOUR_WIDTH**2))
    np.fill_diagonal(closeness, 0)
    return closeness


def _spread_sites(sites: Sequence[str], positions: Floats) -> list[int]:
    """Thin a dense cap to the 10-20 sites and those that fill the widest holes among them."""
    if len(sites) <= MAX_SITES:
        return list(range(len(sites)))
    kept = [row for row, site in enumerate(sites) if site in TEN_TWENTY] or [0]
    while len(kept) < MAX_SITES:
        kept.append(int(np.argmin((positions @ positions[kept].T).max(axis=1))))
    return kept
