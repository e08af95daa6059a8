"""What one run marked and another did not."""

from typing import NamedTuple

from ied_viewer.analysis.tally import Lookup
from ied_viewer.review import Mark, Status
from ied_viewer.review.outputs import Contents


class Difference(NamedTuple):
    """A `mark` of the first (0) or second (1) `side`.

    `other` is the other run's confidence there, if it had a candidate below the threshold.
    `key` and `status` are of the review's mark of that discharge, if it has one.
    """

    mark: Mark
    side: int
    other: float | None
    key: int | None
    status: Status | None


def differences(
    pair: tuple[Contents, Contents], reviewed: Lookup, threshold: float
) -> list[Difference]:
    """In time order."""
    runs = [Lookup(contents.marks(), reviewed.contacts) for contents in pair]
    found = []
    for side, (own, others) in enumerate((runs, runs[::-1])):
        for mark in own.marks.values():
            if _confidence(mark) < threshold:
                continue
            rivals = (_confidence(others.marks[key]) for key in others.keys_at(mark))
            if (other := max(rivals, default=None)) is None or other < threshold:
                key = reviewed.key_at(mark)
                status = None if key is None else reviewed.marks[key].status
                found.append(Difference(mark, side, other, key, status))
    return sorted(found, key=lambda difference: difference.mark.onset)


def _confidence(mark: Mark) -> float:
    return 1.0 if mark.confidence is None else mark.confidence
