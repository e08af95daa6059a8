"""What rates count: the time that was recorded outside seizures and artefacts, and its marks."""

from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.recording import Recording
from ied_viewer.review import Mark
from ied_viewer.review.span import NOT_INTERICTAL, Span, covered_by


class Interictal:
    """`left_out` holds the stretches of the seizures and artefacts, with overlaps joined."""

    def __init__(self, spans: Iterable[Span] = ()) -> None:
        self.left_out = covered_by(span for span in spans if span.kind in NOT_INTERICTAL)
        self._edges = np.array(self.left_out, float).reshape(-1, 2)

    def holds(self, times: Floats | Sequence[float]) -> Bools:
        """A time on a span's very edge is inside the span."""
        begun = np.searchsorted(self._edges[:, 0], times, "right")
        result: Bools = begun == np.searchsorted(self._edges[:, 1], times, "left")
        return result

    def among(self, marks: Sequence[Mark]) -> list[Mark]:
        """A mark on a run goes by its onset."""
        return list(compress(marks, self.holds([mark.onset for mark in marks])))

    def until(self, recording: Recording, times: Floats) -> Floats:
        """The seconds that count before each time."""
        signal = np.array([(span.start, span.stop) for span in recording.spans])
        recorded = _covered_until(signal, times)
        if not self.left_out:
            return recorded
        # With the gaps closed, no time is taken off twice.
        lost = _covered_until(_covered_until(signal, self._edges), recorded)
        result: Floats = np.round(recorded - lost, 9)
        return result

    def seconds(self, recording: Recording) -> float:
        return float(self.until(recording, np.array([recording.duration]))[0])

    def lost_seconds(self, recording: Recording) -> float:
        """Those that were recorded and do not count."""
        return max(round(recording.recorded_seconds - self.seconds(recording), 6), 0.0)


WHOLE = Interictal()


def _covered_until(edges: Floats, times: Floats) -> Floats:
    """`edges` is stretches × (start, stop), in order."""
    totals = np.cumsum(np.diff(edges, prepend=edges[:, :1]))
    result: Floats = np.interp(times, edges.ravel(), totals)
    return result
