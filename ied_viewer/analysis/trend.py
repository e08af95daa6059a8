"""Marks a minute over the length of a recording."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.recording import Recording
from ied_viewer.review import Mark

_BIN_SECONDS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600)
_MOST_BINS = 100
_LEAST_SHARE_RECORDED = 0.1


@dataclass(frozen=True, eq=False)
class Trend:
    """`rates` is `names` × bins, in marks a recorded minute, and `overall` has one for each name.

    A bin that is over nine tenths gap has the rate NaN. `edges` are seconds, one more than bins.
    """

    names: tuple[str, ...]
    edges: Floats
    recorded_seconds: Floats
    rates: Floats
    overall: Floats


def trend(
    recording: Recording, foci: Mapping[str, Sequence[Mark]], bin_seconds: float | None = None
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
    recorded = sum(
        (np.diff(np.clip(edges, span.start, span.stop)) for span in recording.spans),
        np.zeros(count),
    )
    counts = np.array(
        [np.histogram([mark.onset for mark in marks], edges)[0] for marks in foci.values()]
    ).reshape(len(foci), count)
    minutes = np.where(recorded >= _LEAST_SHARE_RECORDED * np.diff(edges), recorded / 60, np.nan)
    overall = counts.sum(axis=1) * 60 / recording.recorded_seconds
    return Trend(tuple(foci), edges, recorded, counts / minutes, overall)
