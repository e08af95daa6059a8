"""The two half-waves on either side of a minimum (Zacharaki et al. 2016, section 2.2)."""

from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints


class HalfWaves(NamedTuple):
    """Amplitudes A1 and A2 in the trace's unit, and durations D1 and D2 in samples."""

    fall: Floats
    rise: Floats
    fall_samples: Ints
    rise_samples: Ints


def half_waves(trace: Floats, minima: Ints) -> HalfWaves:
    """From each minimum to the nearest local maximum before it, and to the nearest after it."""
    inner = trace[1:-1]
    crests = np.flatnonzero((inner > trace[:-2]) & (inner >= trace[2:])) + 1
    crests = np.concatenate([[0], crests, [len(trace) - 1]])
    following = np.clip(np.searchsorted(crests, minima), 1, len(crests) - 1)
    before, after = crests[following - 1], crests[following]
    depth = trace[minima]
    return HalfWaves(trace[before] - depth, trace[after] - depth, minima - before, after - minima)
