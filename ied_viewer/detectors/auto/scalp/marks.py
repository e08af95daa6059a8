"""Marks on scalp channels."""

from bisect import bisect_left
from collections.abc import Generator, Sequence

from scipy.special import expit

from ied_viewer.detectors.auto.layers import Weights
from ied_viewer.detectors.auto.scalp.candidates import find_candidates
from ied_viewer.detectors.auto.scalp.groups import Group
from ied_viewer.detectors.auto.scalp.layout import MIN_PLACED_SITES
from ied_viewer.detectors.auto.scalp.recurrence import weigh_candidates
from ied_viewer.progress import Progress
from ied_viewer.recording import Recording
from ied_viewer.review import Mark

LOWEST_CONFIDENCE = 0.03


class ScalpSearch:
    """Groups of channels are read apart, so one discharge may have a mark from each.

    Recurrence looks only a stretch ahead, so the early marks are the final ones.
    """

    def __init__(self, recording: Recording, group: Group, weights: Weights) -> None:
        self._recording, self._group, self._weights = recording, group, weights
        self.names = group.names
        self._marks: list[Mark] = []

    def run(self, progress: Progress) -> Generator[float]:
        candidates = find_candidates(self._recording, self._group, self._weights, progress)
        for onset, logit, rows in weigh_candidates(candidates, self._weights):
            if (confidence := float(expit(logit))) >= LOWEST_CONFIDENCE:
                names = tuple(self.names[row] for row in rows)
                mark = Mark(onset, channel=names[0], channels=names, confidence=confidence)
                self._marks.append(mark)
            yield onset

    def early_marks(self, start: float, stop: float) -> list[Mark]:
        first, last = (bisect_left(self._marks, t, key=lambda m: m.onset) for t in (start, stop))
        return self._marks[first:last]

    def marks(self) -> list[Mark]:
        return self._marks


def messages_about(groups: Sequence[Group]) -> tuple[str, ...]:
    unplaced = sum(len(group.names) for group in groups if not group.layout.is_placed)
    if not unplaced:
        return ()
    counted = f"{unplaced} scalp channels" if unplaced > 1 else "1 scalp channel"
    return (
        f"{counted} had no known place in a cap of {MIN_PLACED_SITES} or more 10-10 electrodes, "
        "so auto could not use the field. Expect more misses and more false marks there.",
    )
