"""Telling when two marks are the same discharge, and what an imported one adds."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from ied_viewer.review.mark import Mark, Status
from ied_viewer.review.records import SAME_EVENT_SECONDS, Decision
from ied_viewer.review.span import Span
from ied_viewer.review.stored_spans import ImportedSpans

# Looking no further keeps a list with thousands of marks at one time from taking hours.
_NEIGHBOURS = 4

# The shaft and number of each intracranial channel, by name.
Contacts = Mapping[str, tuple[str, int]]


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


class Merged(NamedTuple):
    marks: Imported
    spans: ImportedSpans

    def __str__(self) -> str:
        return " ".join(str(part) for part in self if any(part)) or str(self.marks)


def reviewer_names(
    entries: Sequence[Mark | Span], given: str | None, default: str
) -> dict[str, str]:
    """`given` takes the entries that name nobody, and all of them if they name only one person."""
    named = {entry.reviewer for entry in entries} - {""}
    kept = {name: given if given and len(named) == 1 else name for name in named}
    return kept | {"": given or default}


def adds_something(mark: Mark, said: Decision | None) -> bool:
    if said is None:
        return mark.status is not Status.CANDIDATE or bool(mark.note)
    undecided = said.status is Status.CANDIDATE and not said.deleted
    return undecided and mark.status is not Status.CANDIDATE


def contradicts(mark: Mark, said: Decision | None) -> bool:
    if said is None or mark.status is Status.CANDIDATE:
        return False
    return said.deleted or mark.status is not said.status or mark.score not in (None, said.score)


def lie_apart(one: Mark, other: Mark, contacts: Contacts) -> bool:
    """Intracranial foci can fire at one moment. A mark that lists no contacts takes its shaft."""
    first, second = (_contacts_of(mark, contacts) for mark in (one, other))
    reach = 1 if one.channels and other.channels else math.inf
    return contacts.keys() >= first | second and not any(
        contacts[a][0] == contacts[b][0] and abs(contacts[a][1] - contacts[b][1]) <= reach
        for a in first
        for b in second
    )


def _contacts_of(mark: Mark, contacts: Contacts) -> set[str]:
    """A mark made in a bipolar montage names a pair."""
    names = (mark.channel, *mark.channels)
    return {part for name in names for part in ([name] if name in contacts else name.split("-"))}


def match_marks(
    incoming: Sequence[Mark], existing: Mapping[int, Mark], contacts: Contacts | None = None
) -> dict[int, int]:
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
        elsewhere = lie_apart(incoming[row], existing[keys[at]], contacts or {})
        if row not in matched and at not in taken and not elsewhere:
            matched[row] = keys[at]
            taken.add(at)
    return matched


def unclaimed(marks: Sequence[Mark], kept: Sequence[Mark], contacts: Contacts) -> list[Mark]:
    """The marks that are not the same discharge as any of `kept`."""
    free = set(outside(marks, ((mark.onset, mark.duration) for mark in kept)))
    ordered = sorted(kept, key=lambda mark: mark.onset)
    onsets = [mark.onset - SAME_EVENT_SECONDS for mark in ordered]
    longest = max((mark.duration for mark in kept), default=0) + 2 * SAME_EVENT_SECONDS

    def is_alone(mark: Mark) -> bool:
        near = ordered[bisect_left(onsets, mark.onset - longest) : bisect_right(onsets, mark.onset)]
        rivals = [(k.onset, k.duration) for k in near if not lie_apart(mark, k, contacts)]
        return bool(outside([mark], rivals))

    return [m for m in marks if m in free or (m.channel in contacts and is_alone(m))]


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
