"""Showing estimated channels beside the recorded ones."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.recording import Recording, Source

_LABEL = "estimated "


class _JoinedSource:
    def __init__(self, recorded: Source, estimates: Source, estimated_names: set[str]) -> None:
        self._recorded, self._estimates, self._estimated_names = (
            recorded,
            estimates,
            estimated_names,
        )

    def read(self, names: Sequence[str], first: int, last: int) -> Floats:
        data = np.empty((len(names), last - first), np.float32)
        for source, estimated in ((self._recorded, False), (self._estimates, True)):
            if rows := [
                r for r, n in enumerate(names) if (n in self._estimated_names) == estimated
            ]:
                own = [names[r].removeprefix(_LABEL) if estimated else names[r] for r in rows]
                data[rows] = source.read(own, first, last)
        return data


def with_estimates(recording: Recording, estimates: Recording) -> Recording:
    """Every estimated channel says so in its name. Both recordings have the same spans."""
    added = [
        replace(c, name=_LABEL + c.name, label=_LABEL + c.name, estimated=True)
        for c in estimates.channels
    ]
    source = _JoinedSource(recording.source, estimates.source, {c.name for c in added})
    return replace(recording, source=source, channels=(*recording.channels, *added))
