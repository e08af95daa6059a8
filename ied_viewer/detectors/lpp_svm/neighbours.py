"""The multichannel rule: a spike shows on two neighbouring channels within 20 ms."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.algorithms.electrodes import positions_of
from ied_viewer.recording import Channel

_LAG_SAMPLES = 2
_CHANNELS_TRIED = 3
# 10-20 neighbours are up to 55° apart, and the next ring starts near 60°.
_NEIGHBOUR_COSINE = np.cos(np.radians(57))


def neighbouring(channels: Sequence[Channel]) -> Bools:
    """Channels × channels: close on the scalp, next on a shaft, or else next in the file.

    A channel without any neighbour stands as its own, since nothing could confirm it.
    """
    places = [positions_of(c.electrodes).sum(axis=0) for c in channels]
    result = np.zeros((len(channels),) * 2, bool)
    for a, b in combinations(range(len(channels)), 2):
        first, second = channels[a].contact, channels[b].contact
        if lengths := np.linalg.norm(places[a]) * np.linalg.norm(places[b]):
            result[a, b] = places[a] @ places[b] / lengths > _NEIGHBOUR_COSINE
        elif first and second:
            result[a, b] = first[0] == second[0] and abs(first[1] - second[1]) == 1
        else:
            result[a, b] = b - a == 1
    result |= result.T
    np.fill_diagonal(result, ~result.any(axis=1))
    return result


def confirmed(
    traces: Floats, peak: int, neighbours: Bools, classify: Callable[[Floats], Floats]
) -> Floats:
    """The lesser confidence of the deepest trace and of its best neighbour.

    `traces` is n × traces × samples, and `classify` takes n × samples. A neighbour is
    classified around its own minimum, if that is within 20 ms of `peak`.
    """
    rows = np.arange(len(traces))
    depths = np.median(traces, axis=2)[..., None] - traces
    leading = depths[..., peak].argmax(axis=1)
    nearby = depths[..., peak - _LAG_SAMPLES : peak + _LAG_SAMPLES + 1]
    ranked = np.argsort(np.where(neighbours[leading], -nearby.max(axis=2), np.inf), axis=1)
    support = np.zeros(len(traces))
    for other in ranked.T[:_CHANNELS_TRIED]:
        lags = nearby[rows, other].argmax(axis=1) - _LAG_SAMPLES
        shifted = np.clip(np.arange(traces.shape[2]) + lags[:, None], 0, traces.shape[2] - 1)
        confidence = classify(np.take_along_axis(traces[rows, other], shifted, axis=1))
        support = np.maximum(support, confidence * neighbours[leading, other])
    return np.minimum(classify(traces[rows, leading]), support)
