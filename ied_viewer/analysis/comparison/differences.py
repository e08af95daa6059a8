"""What one run marked and another did not."""

from collections.abc import Sequence
from typing import NamedTuple

from ied_viewer.analysis.tally import Lookup
from ied_viewer.review import Mark, Status
from ied_viewer.review.matching import Contacts
from ied_viewer.review.outputs import Contents


class Difference(NamedTuple):
    """A `mark` of the first (0) or second (1) `side`.

    `other` is the other run's confidence there, if it had a candidate below the threshold.
    `key` and `status` are of the review's mark of that discharge, if it has one.
    """

    mark: Mark
    side: int
    other: float | None
    key: int | None = None
    status: Status | None = None


def differences(pair: Sequence[Contents], contacts: Contacts, threshold: float) -> list[Difference]:
    """In time order, and not yet `with_verdicts`."""
    runs = [Lookup(contents.marks(), contacts) for contents in pair]
    found = []
    for side, (own, others) in enumerate(zip(runs, runs[::-1], strict=True)):
        for mark in own.marks.values():
            if _confidence(mark) < threshold:
                continue
            rivals = (_confidence(others.marks[key]) for key in others.keys_at(mark))
            if (other := max(rivals, default=None)) is None or other < threshold:
                found.append(Difference(mark, side, other))
    return sorted(found, key=lambda difference: difference.mark.onset)


def with_verdicts(found: Sequence[Difference], reviewed: Lookup) -> list[Difference]:
    keys = (reviewed.key_at(difference.mark) for difference in found)
    return [
        difference._replace(key=key, status=None if key is None else reviewed.marks[key].status)
        for difference, key in zip(found, keys, strict=True)
    ]


def _confidence(mark: Mark) -> float:
    return 1.0 if mark.confidence is None else mark.confidence
