"""Rates. There is one definition: marks that are not rejected, over the interictal minutes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.interictal import WHOLE, Interictal
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.recording import Recording
from ied_viewer.review import Mark

_BIN_SECONDS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600)
_MOST_BINS = 100
_LEAST_SHARE_RECORDED = 0.1


@dataclass(frozen=True, eq=False)
class Trend:
    """`rates` is `names` × bins, in marks a recorded minute, and `overall` has one for each name.

    A bin that is over nine tenths gap, seizure or artefact has the rate NaN. `edges` are seconds,
    one more than bins.
    """

    names: tuple[str, ...]
    edges: Floats
    recorded_seconds: Floats
    rates: Floats
    overall: Floats


def per_minute(count: int, recorded_seconds: float) -> float:
    return count * 60 / recorded_seconds if recorded_seconds else 0.0


def trend(
    recording: Recording,
    foci: Mapping[str, Sequence[Mark]],
    bin_seconds: float | None = None,
    interictal: Interictal = WHOLE,
) -> Trend:
    onsets = {name: np.array([mark.onset for mark in marks]) for name, marks in foci.items()}
    return trend_of_onsets(recording, onsets, bin_seconds, interictal)


def trend_of_onsets(
    recording: Recording,
    foci: Mapping[str, Floats],
    bin_seconds: float | None = None,
    interictal: Interictal = WHOLE,
) -> Trend:
    """By default the bins are the shortest round length that gives at most 100."""
    if bin_seconds is None:
        least = recording.duration / _MOST_BINS
        bin_seconds = next((s for s in _BIN_SECONDS if s >= least), 3600 * math.ceil(least / 3600))
    if not bin_seconds > 0:
        raise IedViewerError(f"A trend's bins cannot last {bin_seconds:g} s. Give more than 0.")
    # A short remainder joins the last bin, where one mark alone cannot make a towering rate.
    count = max(round(recording.duration / bin_seconds), 1)
    edges = np.append(np.arange(count) * float(bin_seconds), recording.duration)
    recorded = np.diff(interictal.until(recording, edges))
    foci = {name: onsets[interictal.holds(onsets)] for name, onsets in foci.items()}
    bins = [np.searchsorted(edges[1:-1], onsets, "right") for onsets in foci.values()]
    counts = np.array([np.bincount(b, minlength=count) for b in bins]).reshape(len(foci), count)
    minutes = np.where(recorded >= _LEAST_SHARE_RECORDED * np.diff(edges), recorded / 60, np.nan)
    overall = np.array([per_minute(len(onsets), float(recorded.sum())) for onsets in foci.values()])
    return Trend(tuple(foci), edges, recorded, counts / minutes, overall)
