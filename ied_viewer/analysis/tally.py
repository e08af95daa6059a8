"""A detector's marks against a review that may be unfinished, where no mark is false unseen."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from itertools import accumulate

from ied_viewer.analysis.evaluation import DEFAULT_TOLERANCE, compare_marks
from ied_viewer.review import Mark, Status
from ied_viewer.review.matching import Contacts, lie_apart

_REACH = DEFAULT_TOLERANCE + 1e-9
_PRECEDENCE = {Status.ACCEPTED: 0, Status.REJECTED: 1, Status.CANDIDATE: 2}


@dataclass(frozen=True)
class Tally:
    """`found` and `missed` are accepted marks. Nobody has decided on the `unjudged` ones."""

    found: int = 0
    missed: int = 0
    false: int = 0
    unjudged: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    @property
    def errors(self) -> int:
        return self.missed + self.false


class Lookup:
    """Finds the marks of the same discharge: within the tolerance, and not on other contacts."""

    def __init__(self, marks: Sequence[Mark] | Mapping[int, Mark], contacts: Contacts) -> None:
        self.marks = marks if isinstance(marks, Mapping) else dict(enumerate(marks))
        self.contacts = contacts
        self._keys = sorted(self.marks, key=lambda key: self.marks[key].onset)
        self._onsets = [self.marks[key].onset for key in self._keys]
        stops = (self.marks[key].onset + self.marks[key].duration for key in self._keys)
        self._reached = list(accumulate(stops, max))

    def keys_at(self, mark: Mark) -> list[int]:
        start, stop = mark.onset - _REACH, mark.onset + mark.duration + _REACH
        near = self._keys[bisect_left(self._reached, start) : bisect_right(self._onsets, stop)]
        return [
            key
            for key in near
            if self.marks[key].onset + self.marks[key].duration >= start
            and not (self.contacts and lie_apart(mark, self.marks[key], self.contacts))
        ]

    def key_at(self, mark: Mark) -> int | None:
        """The one that speaks for it: accepted before rejected before candidate, then nearest."""

        def rank(key: int) -> tuple[int, float]:
            return _PRECEDENCE[self.marks[key].status], abs(self.marks[key].onset - mark.onset)

        return min(self.keys_at(mark), key=rank, default=None)

    def status_at(self, mark: Mark) -> Status | None:
        return None if (key := self.key_at(mark)) is None else self.marks[key].status


def tally(marks: Sequence[Mark], reviewed: Lookup, *, complete: bool = False) -> Tally:
    """A mark is false if it was rejected or, in a `complete` review, lies where none does."""
    statuses = [reviewed.status_at(mark) for mark in marks]
    accepted = [mark for mark in reviewed.marks.values() if mark.status is Status.ACCEPTED]
    in_place = [m for m, status in zip(marks, statuses, strict=True) if status is Status.ACCEPTED]
    found, counts = count_found(in_place, accepted, reviewed.contacts), Counter(statuses)
    false = counts[Status.REJECTED] + complete * counts[None]
    return Tally(found, len(accepted) - found, false, len(marks) - len(in_place) - false)


def count_found(marks: Sequence[Mark], accepted: Sequence[Mark], contacts: Contacts) -> int:
    """One mark finds one discharge, as in `evaluate`. A mark of a run counts by its overlap."""
    lookup = Lookup(marks, contacts)
    single, in_runs = [], 0
    for discharge in accepted:
        if keys := lookup.keys_at(discharge):
            if any(map(_is_run, (discharge, *(marks[key] for key in keys)))):
                in_runs += 1
            else:
                single.append(discharge)
    return in_runs + compare_marks(marks, single, threshold=0).summary.true


def _is_run(mark: Mark) -> bool:
    return mark.duration > 0
