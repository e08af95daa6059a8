"""A recording made from an array."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.inputs import Input, channels_of
from ied_viewer.recording.recording import Recording, Span


class _ArraySource:
    def __init__(self, data: Floats, names: Sequence[str]) -> None:
        self._data = data
        self._rows = {name: row for row, name in enumerate(names)}

    def read(self, names: Sequence[str], first: int, last: int) -> Floats:
        rows = [self._rows[name] for name in names]
        return self._data[rows, first:last].astype(np.float32, copy=False)


def from_array(microvolts: Floats, rate: float, labels: Sequence[str]) -> Recording:
    """Channels are named and typed from their labels, as for a file."""
    channels, _ = channels_of([Input(label, rate) for label in labels], None)
    return Recording(
        source=_ArraySource(microvolts, [channel.name for channel in channels]),
        channels=channels,
        spans=(Span(0.0, microvolts.shape[1] / rate, 0.0),),
    )
