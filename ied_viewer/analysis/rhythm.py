"""Regular trains and brief bursts among the times of discharges."""

from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints

FEWEST_CYCLES = 6
_ONE_COMPLEX = 0.12
_LONGEST_INTERVAL = 4.0
_LONGEST_SKIPPING = 1.2
_TOLERANCE = 0.25
_INTERVALS_JUDGED = 40
_BURST_INTERVAL = 0.45
_FEWEST_IN_A_BURST = 3


class Stretch(NamedTuple):
    """`size` discharges from `start` to `stop`, usually `period` seconds apart."""

    start: float
    stop: float
    size: int
    period: float


def distinct(times: Floats) -> Floats:
    """In order, with marks on the phases of one complex counted once."""
    times = np.sort(times)
    kept: list[float] = []
    for time in times.tolist():
        if not kept or time - kept[-1] > _ONE_COMPLEX:
            kept.append(time)
    return np.array(kept)


def trains(times: Floats) -> list[Stretch]:
    """Six or more `distinct` discharges at nearly regular intervals. Some may be unmarked."""
    found: list[Stretch] = []
    for run in _split(times, _LONGEST_INTERVAL, FEWEST_CYCLES):
        # In pieces, since the frequency drifts over hours.
        intervals = np.arange(len(run) - 1)
        for piece in np.array_split(intervals, -(-len(intervals) // _INTERVALS_JUDGED)):
            part = run[piece[0] : piece[-1] + 2]
            if period := _period(np.diff(part)):
                found.append(Stretch(float(part[0]), float(part[-1]), len(part), period))
    return found


def bursts(times: Floats) -> list[Stretch]:
    """Three or more `distinct` discharges at over 2 Hz."""
    return [
        Stretch(float(run[0]), float(run[-1]), len(run), float(np.median(np.diff(run))))
        for run in _split(times, _BURST_INTERVAL, _FEWEST_IN_A_BURST)
    ]


def within(times: Floats, stretches: list[Stretch]) -> Bools:
    """Which times lie in any of these stretches, which are in order."""
    starts = np.array([stretch.start for stretch in stretches])
    stops = np.array([-np.inf, *(stretch.stop for stretch in stretches)])
    begun: Ints = np.searchsorted(starts, times + _ONE_COMPLEX)
    result: Bools = times - _ONE_COMPLEX <= stops[begun]
    return result


def is_rhythmic(times: Floats) -> bool:
    """Whether most of these are in trains or in bursts, or at least follow each other closely."""
    times = distinct(times)
    if len(times) > _FEWEST_IN_A_BURST and np.median(np.diff(times)) <= _LONGEST_SKIPPING:
        return True
    return any(within(times, find(times)).mean() >= 0.5 for find in (trains, bursts))


def _split(times: Floats, longest: float, fewest: int) -> list[Floats]:
    edges = np.flatnonzero(np.diff(times, prepend=-np.inf, append=np.inf) > longest)
    return [times[edges[at] : edges[at + 1]] for at in np.flatnonzero(np.diff(edges) >= fewest)]


def _period(intervals: Floats) -> float | None:
    """The usual interval, if it is usual enough. Slow chance events often look regular."""
    near = np.abs(intervals / intervals[:, None] - 1) <= _TOLERANCE
    period = float(np.median(intervals[near[near.sum(axis=1).argmax()]]))
    beats = intervals / period
    on_beat = np.mean(np.abs(beats - 1) <= _TOLERANCE)
    if period > _LONGEST_SKIPPING:
        return period if on_beat >= 0.75 else None
    on_any_beat = np.mean((np.abs(beats - beats.round()) <= _TOLERANCE) & (beats > 0.5))
    return period if on_beat >= 0.6 or (on_beat >= 0.35 and on_any_beat >= 0.78) else None
