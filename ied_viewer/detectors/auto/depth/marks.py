"""One mark a discharge, however many shafts it reaches, and one each for independent foci."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Generator, Sequence
from functools import cache

import numpy as np
from scipy.special import expit, pdtrc

from ied_viewer.detectors.auto.depth.chains import Chains
from ied_viewer.detectors.auto.depth.events import SAME_SPIKE_SECONDS, Event, stream_events
from ied_viewer.detectors.auto.depth.support import SUPPORT_SECONDS, with_support
from ied_viewer.detectors.auto.layers import Weights
from ied_viewer.progress import Progress
from ied_viewer.recording import Recording
from ied_viewer.review import Mark

_COUPLED_SHARE = 0.7
_BY_CHANCE = 0.05
_FEWEST_COPIES = 3
_INVOLVED_SHARE = 0.15
_RECENT_SECONDS = 300.0


class DepthSearch:
    """The whole recording tells which sites fire together. Early marks go by a few minutes."""

    def __init__(self, recording: Recording, chains: Chains, weights: Weights) -> None:
        self._recording, self._chains, self._weights = recording, chains, weights
        self.names = chains.names
        self._events: list[Event] = []

    def run(self, progress: Progress) -> Generator[float]:
        for until, events in stream_events(self._recording, self._chains, self._weights, progress):
            self._events += events
            yield until - SUPPORT_SECONDS

    def early_marks(self, start: float, stop: float) -> list[Mark]:
        since, until = max(start - _RECENT_SECONDS, 0), stop + SUPPORT_SECONDS
        first, last = (bisect_left(self._events, t, key=lambda e: e.onset) for t in (since, until))
        marks = self._marks_of(self._events[first:last], until - since)
        return [mark for mark in marks if start <= mark.onset < stop]

    def marks(self) -> list[Mark]:
        return self._marks_of(self._events, self._recording.recorded_seconds)

    def _marks_of(self, events: Sequence[Event], seconds: float) -> list[Mark]:
        supported = with_support(events, self._recording.recorded_seconds)
        discharges = join_events(supported, self._chains, seconds)
        return sorted((_mark(each, self._chains) for each in discharges), key=lambda m: m.onset)


def join_events(events: Sequence[Event], chains: Chains, seconds: float) -> list[list[Event]]:
    """Events at one moment are one discharge if they share a contact or keep firing together.

    A doubtful event at the moment of a larger and surer one is taken for its echo, and dropped.
    Left and right are never joined.
    """
    fired = defaultdict(list)
    for event in events:
        for site in event.sites if event.logit >= 0 else ():
            fired[site].append(event.onset)
    sides = chains.sides

    @cache
    def coupled(first: int, second: int, faint: bool) -> bool:
        rare, busy = sorted((np.array(fired[first]), np.array(fired[second])), key=len)
        ends = np.searchsorted(busy, [rare - SAME_SPIKE_SECONDS, rare + SAME_SPIKE_SECONDS])
        together = np.count_nonzero(ends[1] - ends[0])
        expected = len(rare) * len(busy) * 2 * SAME_SPIKE_SECONDS / seconds
        often = together >= _COUPLED_SHARE * len(rare)
        # Beside a busy focus chance explains any overlap, but not a faint copy of its spikes.
        telling = (
            together >= _FEWEST_COPIES if faint else pdtrc(together - 1, expected) < _BY_CHANCE
        )
        return bool(often and telling and (together > 1 or len(busy) == 1))

    def opposite(first: Event, second: Event) -> bool:
        return sides[first.sites[0]] * sides[second.sites[0]] < 0

    def belong_together(first: Event, second: Event) -> bool:
        if first.heights.keys() & second.heights.keys():
            return True
        small, large = sorted((first.height, second.height))
        faint = small < _INVOLVED_SHARE * large
        return any(coupled(site, second.sites[0], faint) for site in first.sites)

    onsets = np.array([event.onset for event in events])
    free = np.ones(len(events), bool)
    discharges = []
    for seed in sorted(range(len(events)), key=lambda index: -events[index].logit):
        if not free[seed]:
            continue
        free[seed] = False
        discharge = [events[seed]]
        moment = np.searchsorted(onsets, onsets[seed] + np.array([-1, 1]) * SAME_SPIKE_SECONDS)
        for member in discharge:  # it grows as it is walked
            for index in moment[0] + np.flatnonzero(free[slice(*moment)]):
                other = events[index]
                if any(opposite(each, other) for each in discharge):
                    continue
                if other.logit < 0:
                    free[index] = other.height > member.height
                elif belong_together(member, other):
                    free[index] = False
                    discharge.append(other)
        discharges.append(discharge)
    return discharges


def _mark(discharge: list[Event], chains: Chains) -> Mark:
    largest = max(discharge, key=lambda event: event.height)
    heights = {
        row: height
        for event in discharge
        for row, height in event.heights.items()
        if height >= _INVOLVED_SHARE * largest.height
    }
    names = tuple(chains.names[row] for row in sorted(heights, key=lambda row: -heights[row]))
    confidence = float(expit(discharge[0].logit))
    return Mark(largest.onset, channel=names[0], channels=names, confidence=confidence)
