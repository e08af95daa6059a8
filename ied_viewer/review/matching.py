"""Telling when two marks are the same discharge, and what an imported one adds."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from ied_viewer.review.mark import Mark, Status
from ied_viewer.review.records import SAME_EVENT_SECONDS, Decision

# Looking no further keeps a list with thousands of marks at one time from taking hours.
_NEIGHBOURS = 4


class Imported(NamedTuple):
    """`conflicts` were left out, since their reviewer had decided otherwise."""

    added: int
    known: int
    conflicts: int

    def __str__(self) -> str:
        text = f"Imported {self.added:,} marks."
        if self.known:
            text += f" Already there: {self.known:,}."
        if self.conflicts:
            text += (
                f" Left out: {self.conflicts:,} that contradict decisions under the same name. "
                "To keep both opinions, use `ied-viewer import --reviewer NAME`."
            )
        return text


def adds_something(mark: Mark, said: Decision | None) -> bool:
    if said is None:
        return mark.status is not Status.CANDIDATE or bool(mark.note)
    undecided = said.status is Status.CANDIDATE and not said.deleted
    return undecided and mark.status is not Status.CANDIDATE


def contradicts(mark: Mark, said: Decision | None) -> bool:
    if said is None or mark.status is Status.CANDIDATE:
        return False
    return said.deleted or mark.status is not said.status or mark.score not in (None, said.score)


def match_marks(incoming: Sequence[Mark], existing: Mapping[int, Mark]) -> dict[int, int]:
    """From positions in `incoming` to keys of `existing`, one to one, closest first."""
    twins: dict[tuple[float, str], list[int]] = {}
    for key, mark in reversed(list(existing.items())):
        twins.setdefault((round(mark.onset, 4), mark.channel), []).append(key)
    matched = {
        row: same.pop()
        for row, mark in enumerate(incoming)
        if (same := twins.get((round(mark.onset, 4), mark.channel)))
    }
    keys = sorted((key for rest in twins.values() for key in rest), key=lambda k: existing[k].onset)
    onsets = [existing[key].onset for key in keys]
    pairs = []
    for row, mark in enumerate(incoming):
        middle = bisect_left(onsets, mark.onset)
        for at in range(max(middle - _NEIGHBOURS, 0), min(middle + _NEIGHBOURS, len(keys))):
            if row not in matched and (apart := abs(onsets[at] - mark.onset)) <= SAME_EVENT_SECONDS:
                pairs.append((round(apart, 3), existing[keys[at]].channel != mark.channel, row, at))
    taken: set[int] = set()
    for *_, row, at in sorted(pairs):
        if row not in matched and at not in taken:
            matched[row] = keys[at]
            taken.add(at)
    return matched


def outside(marks: Iterable[Mark], stretches: Iterable[tuple[float, float]]) -> list[Mark]:
    """The marks that are not the same event as any (onset, duration) of `stretches`."""
    ordered = sorted(stretches)
    starts = [onset - SAME_EVENT_SECONDS for onset, _ in ordered]
    reach = list(
        accumulate((onset + length + SAME_EVENT_SECONDS for onset, length in ordered), max)
    )
    return [
        mark
        for mark in marks
        if not ((begun := bisect_right(starts, mark.onset)) and mark.onset <= reach[begun - 1])
    ]
