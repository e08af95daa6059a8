"""A candidate's field and shape, in a form in which two of them can be compared."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints

_BEFORE, _AFTER = 17, 29
_CONTEXT = 300
_SHRINKAGE = 0.2
_QUIETEST_POWER = 0.01


def signatures(signals: Floats, peaks: Ints) -> Floats:
    """Peaks × sites × samples: the smoothed slope around each peak, spatially whitened.

    With C the covariance of the 6 s around it, a stretch X becomes (C + λI)^−½ X. The dot
    product of two is then a matched filter, in which blinks, muscle and alpha count for little.
    """
    sums = signals[:, 1:] + signals[:, :-1]
    slope = np.ascontiguousarray((sums[:, 3:] - sums[:, :-3]).T)
    centres = peaks[:, None] - 2
    context = slope[centres + np.arange(-_CONTEXT, _CONTEXT, 2)]
    covariance = context.swapaxes(1, 2) @ context / context.shape[1]
    typical = np.median(np.diagonal(covariance, axis1=1, axis2=2), axis=1, keepdims=True)
    powers, axes = np.linalg.eigh(covariance)
    gains = (np.maximum(powers, 0) + _SHRINKAGE * typical + _QUIETEST_POWER) ** -0.5
    stretches = slope[centres + np.arange(-_BEFORE, _AFTER)].swapaxes(1, 2)
    whitened: Floats = (axes * gains[:, None]) @ (axes.swapaxes(1, 2) @ stretches)
    return whitened
