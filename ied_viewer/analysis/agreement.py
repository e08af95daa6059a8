"""How far reviewers agree, where they do not, and their consensus."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import median_low

import numpy as np

from ied_viewer.analysis.kappa import Interval, cohen_kappa, kappa_interval
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.recording import Recording
from ied_viewer.review import Mark, Status
from ied_viewer.review.mark import SCORE_MEANINGS
from ied_viewer.review.matching import Contacts, match_marks

CONSENSUS = "consensus"


@dataclass(frozen=True)
class Event:
    """One moment of the EEG: each reviewer's mark of it, and their vote, True to accept."""

    onset: float
    marks: Mapping[str, Mark]
    votes: Mapping[str, bool]

    @property
    def is_disputed(self) -> bool:
        return len(set(self.votes.values())) > 1


@dataclass(frozen=True, kw_only=True)
class PairAgreement:
    """`table[a][b]` counts the first's vote a against the second's b, with 1 for accepted.

    `weighted_kappa` has quadratic weights, over the `scored` events that both scored. A kappa
    is None where it is undefined: with no events, or with one answer throughout.
    """

    reviewers: tuple[str, str]
    table: tuple[tuple[int, ...], ...]
    kappa: float | None
    scored: int
    weighted_kappa: float | None
    kappa_interval: Interval | None

    @property
    def compared(self) -> int:
        return sum(map(sum, self.table))

    @property
    def agreed(self) -> int:
        return self.table[0][0] + self.table[1][1]


@dataclass(frozen=True)
class Agreement:
    """Events are in time order."""

    reviewers: tuple[str, ...]
    events: tuple[Event, ...]
    pairs: tuple[PairAgreement, ...]

    @property
    def disagreements(self) -> list[Event]:
        return [event for event in self.events if event.is_disputed]

    def consensus(self) -> list[Mark]:
        """The majority of those who voted, with its median score. A tie stays a candidate."""
        return [_majority(event) for event in self.events if event.votes]


def compare_reviewers(
    marks: Iterable[Mark],
    read_through: Recording | None = None,
    *,
    contacts: Contacts | None = None,
) -> Agreement:
    """Pair the marks of each `Mark.reviewer` by time, and compare every two reviewers.

    An event counts for those who decided it. If each reviewer marked a whole recording alone,
    pass it as `read_through`: then no mark is a vote to reject, and each second without an
    event counts as one that all rejected. Given the intracranial `contacts`, marks that lie apart
    are different events.
    """
    by_reviewer: dict[str, list[Mark]] = {}
    for mark in marks:
        if mark.reviewer or mark.status is not Status.CANDIDATE:
            by_reviewer.setdefault(mark.reviewer, []).append(mark)
    reviewers = tuple(sorted(by_reviewer))
    if len(reviewers) < 2:
        raise IedViewerError(
            f"Agreement needs the marks of two reviewers, and these are of {len(reviewers)}. "
            "Add another reviewer's marks, under another name."
        )
    absent = dict.fromkeys(reviewers, False) if read_through else {}
    events = sorted(
        (_event(group, absent) for group in _pair_up(by_reviewer, reviewers, contacts)),
        key=lambda event: event.onset,
    )
    quiet = max(round(read_through.recorded_seconds) - len(events), 0) if read_through else 0
    pairs = tuple(_compare(events, pair, quiet) for pair in combinations(reviewers, 2))
    return Agreement(reviewers, tuple(events), pairs)


def _pair_up(
    by_reviewer: Mapping[str, Sequence[Mark]], reviewers: Sequence[str], contacts: Contacts | None
) -> list[list[Mark]]:
    groups: list[list[Mark]] = []
    for reviewer in reviewers:
        own = by_reviewer[reviewer]
        matched = match_marks(own, {key: group[0] for key, group in enumerate(groups)}, contacts)
        for row, mark in enumerate(own):
            if row in matched:
                groups[matched[row]].append(mark)
            else:
                groups.append([mark])
    return groups


def _event(group: Sequence[Mark], absent: Mapping[str, bool]) -> Event:
    marks = {mark.reviewer: mark for mark in group}
    votes = {name: vote for name, vote in absent.items() if name not in marks}
    votes |= {
        m.reviewer: m.status is Status.ACCEPTED for m in group if m.status is not Status.CANDIDATE
    }
    return Event(median_low(mark.onset for mark in group), marks, votes)


def _compare(events: Sequence[Event], pair: tuple[str, str], quiet: int) -> PairAgreement:
    votes, scores = np.zeros((2, 2)), np.zeros((len(SCORE_MEANINGS),) * 2)
    votes[0, 0] = quiet
    for event in events:
        if all(name in event.votes for name in pair):
            votes[int(event.votes[pair[0]]), int(event.votes[pair[1]])] += 1
        first, second = (event.marks[name].score if name in event.marks else None for name in pair)
        if first and second:
            scores[first - 1, second - 1] += 1
    return PairAgreement(
        reviewers=pair,
        table=tuple(map(tuple, votes.astype(int).tolist())),
        kappa=cohen_kappa(votes),
        scored=int(scores.sum()),
        weighted_kappa=cohen_kappa(scores, quadratic=True),
        kappa_interval=kappa_interval(votes),
    )


def _majority(event: Event) -> Mark:
    votes = Counter(event.votes.values())
    status = Status.ACCEPTED if votes[True] > votes[False] else Status.REJECTED
    if votes[True] == votes[False]:
        status = Status.CANDIDATE
    side = [mark for mark in event.marks.values() if mark.status is status]
    scores = [mark.score for mark in side if mark.score]
    return replace(
        (side or list(event.marks.values()))[0],
        onset=event.onset,
        status=status,
        score=median_low(scores) if scores else None,
        reviewer=CONSENSUS,
        note=f"{votes[True]} of {len(event.votes)} accepted",
    )
