"""Taking the unit out of epochs."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.learning.step1_reading.signal import sharpness
from ied_viewer.estimators.epochs import BadInput

_MEAN_OVER_MEDIAN = 1.18  # of the size of Gaussian noise
_QUIETEST_SHARE = 0.25
_ANOTHER_UNIT = 200


def background_levels(signal: Floats, recorded: slice, rate: float) -> Floats:
    """Epochs × channels: the mean sharpness, judged so that a discharge hardly counts."""
    sizes = np.abs(sharpness(signal, rate)[..., recorded])
    return np.asarray(_MEAN_OVER_MEDIAN * np.median(sizes, axis=2))


@dataclass(frozen=True)
class Scaling:
    """`usual` is each channel's background in the fit. If `relative`, each channel and each epoch
    is measured against its own background, as a detector does; else one factor serves all."""

    usual: Floats
    relative: bool

    @classmethod
    def fit(cls, levels: Floats, relative: bool) -> Self:
        usual = np.median(levels, axis=0)
        if not usual.any():
            raise BadInput("Most of the epochs are flat. Check how they were cut.")
        # A nearly flat channel must not be magnified until it leads.
        floor = _QUIETEST_SHARE * np.median(usual[usual > 1e-6 * usual.max()])
        return cls(np.maximum(usual, floor), relative)

    def __call__(self, values: Floats, levels: Floats) -> Floats:
        """`values` are epochs × channels × anything, in the unit of their `levels`."""
        shares = levels / self.usual
        sizes = np.maximum(np.median(shares, axis=1), _QUIETEST_SHARE * shares.mean(axis=1))
        if self.relative:
            gains = np.outer(np.where(sizes > 0, sizes, 1), self.usual)
            return (values / gains[..., None]).astype(np.float32)
        if (size := np.median(sizes)) and not 1 / _ANOTHER_UNIT < size < _ANOTHER_UNIT:
            raise BadInput(
                f"These epochs are {size:.2g} times the size of those in the fit. "
                "Give both in one unit."
            )
        return np.asarray(values / np.median(self.usual), np.float32)
