"""A faint spike is likelier where the background is calm, and where spikes are frequent."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from ied_viewer.detectors.auto.depth.events import Event

SUPPORT_SECONDS = 60.0
_MOST_GAIN = 2.0
_RESTLESSNESS_WEIGHT = 0.5


def with_support(events: Sequence[Event], seconds: float) -> list[Event]:
    """Each one's odds are multiplied by 1 + the others a minute at its site, nearby in time.

    `events` are in time order, and `seconds` is the length of the recording.
    """
    minutes = np.clip(seconds, 60, 2 * SUPPORT_SECONDS) / 60
    by_site = defaultdict(list)
    for index, event in enumerate(events):
        by_site[event.sites[0]].append(index)
    supported = list(events)
    for indices in by_site.values():
        own = [events[index] for index in indices]
        onsets = np.array([event.onset for event in own])
        logits = np.array([e.logit - _RESTLESSNESS_WEIGHT * e.restlessness for e in own])
        # Squared, so that many faint waves do not add up to a focus.
        beliefs = expit(logits) ** 2
        totals = np.cumsum([0, *beliefs])
        first, last = np.searchsorted(onsets, [onsets - SUPPORT_SECONDS, onsets + SUPPORT_SECONDS])
        gains = np.minimum(np.log1p((totals[last] - totals[first] - beliefs) / minutes), _MOST_GAIN)
        for index, logit in zip(indices, (logits + gains).tolist(), strict=True):
            supported[index] = events[index]._replace(logit=logit)
    return supported
