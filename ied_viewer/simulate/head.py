"""The scalp field of a source in a spherical head."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import POSITIONS, positions_of


def unit(vector: Floats) -> Floats:
    scaled: Floats = vector / np.linalg.norm(vector)
    return scaled


def near(rng: np.random.Generator, direction: Floats | str, scatter: float) -> Floats:
    """A unit vector about `scatter` radians from a direction or an electrode."""
    centre = POSITIONS[direction] if isinstance(direction, str) else direction
    return unit(centre + scatter * rng.standard_normal(3))


class Head:
    """Electrodes on the unit sphere. A field has one value an electrode, the largest ±1."""

    def __init__(self, electrodes: Sequence[str]) -> None:
        self.electrodes = tuple(electrodes)
        self.positions = positions_of(electrodes)

    def dipole(
        self, direction: Floats, eccentricity: float, moment: Floats | None = None
    ) -> Floats:
        """The field of a dipole at r₀, radial unless `moment` p is given.

        V(r) ∝ p · (2d/|d|³ + (r + d/|d|) / (1 + |d| − r·r₀)), with d = r − r₀. The skull's
        blurring makes a source look deeper: cortex lies at an eccentricity of 0.5 to 0.7.
        """
        source = direction * eccentricity
        offset = self.positions - source
        distance = np.linalg.norm(offset, axis=1, keepdims=True)
        boundary = (self.positions + offset / distance) / (
            1 + distance - self.positions @ source[:, None]
        )
        field = (2 * offset / distance**3 + boundary) @ (direction if moment is None else moment)
        scaled: Floats = field / np.abs(field).max()
        return scaled

    def patch(self, direction: Floats | str, width: float) -> Floats:
        """A bell of `width` radians: a sheet of cortex, or a source outside the skull."""
        centre = POSITIONS[direction] if isinstance(direction, str) else direction
        squared = np.sum((self.positions - centre) ** 2, axis=1)
        field: Floats = np.exp(-(squared - squared.min()) / (2 * width**2))
        return field
