"""What the report needs of a review, taken on the thread that owns its database."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.exchange.anatomy.choice import AnatomyChoice
from ied_viewer.review import Mark, Status
from ied_viewer.review.curation import Curation, Statement, place_of
from ied_viewer.review.review import Review


class Tally(NamedTuple):
    """One reviewer's own decisions."""

    reviewer: str
    accepted: int
    rejected: int


class Run(NamedTuple):
    """One detection. What the review did not record is empty."""

    time: str
    detector: str
    settings: tuple[tuple[str, str], ...]
    channels: tuple[str, ...]
    model: str


class Correction(NamedTuple):
    """What the user changed on the channel at `position` in the file."""

    position: int
    changes: tuple[tuple[str, object], ...]


@dataclass(frozen=True, kw_only=True)
class ReviewSummary:
    """Only accepted marks are kept, so no candidate can be drawn as a finding.

    `waiting` counts the undecided candidates at the threshold or above, and `disputed` the
    marks that one reviewer accepted and another rejected. A `statement` loses its signature
    once the findings differ from those that were signed.
    """

    accepted: tuple[Mark, ...]
    curation: Curation
    statement: Statement
    is_signature_outdated: bool
    rejected: int
    waiting: int
    below_threshold: int
    accepted_in_bulk: int
    rejected_in_bulk: int
    disputed: int
    threshold: float
    reviewer: str
    blind: bool
    tallies: tuple[Tally, ...]
    runs: tuple[Run, ...]
    corrections: tuple[Correction, ...]
    has_unfinished_detection: bool = False
    anatomy: AnatomyChoice = field(default_factory=AnatomyChoice)

    @property
    def reviewed(self) -> int:
        return len(self.accepted) + self.rejected


def summarise_review(review: Review, threshold: float) -> ReviewSummary:
    """A blind pass keeps the detector and the other reviewers out of its report too."""
    # Raising the slider must not make an unfinished review read as complete.
    threshold = min(threshold, DEFAULT_THRESHOLD)
    shown = review.sorted_marks(threshold)
    counts = Counter(mark.status for mark in shown)
    bulk = Counter(m.status for key, m in review.marks.items() if review.decided_in_bulk(key))
    tallies = []
    keys: dict[Status, set[int]] = {Status.ACCEPTED: set(), Status.REJECTED: set()}
    for name, marks in sorted(review.decisions_by_reviewer().items()):
        if name == review.reviewer or not review.blind:
            own = Counter(mark.status for mark in marks.values())
            tallies.append(Tally(name, own[Status.ACCEPTED], own[Status.REJECTED]))
            for key, mark in marks.items():
                keys[mark.status].add(key)
    accepted, curation = tuple(m for m in shown if m.status is Status.ACCEPTED), review.curation()
    corrected = review.store.fact("channels", {})
    statement = Statement.of(review.store, review.reviewer)
    basis = _digest(accepted, curation, corrected)
    if is_outdated := bool(statement.name) and statement.basis not in ("", basis):
        statement = statement._replace(name="", date="")
    return ReviewSummary(
        accepted=accepted,
        curation=curation,
        statement=statement._replace(basis=basis),
        is_signature_outdated=is_outdated,
        rejected=counts[Status.REJECTED],
        waiting=counts[Status.CANDIDATE],
        below_threshold=len(review.marks) - len(shown),
        accepted_in_bulk=bulk[Status.ACCEPTED],
        rejected_in_bulk=bulk[Status.REJECTED],
        disputed=len(keys[Status.ACCEPTED] & keys[Status.REJECTED]),
        has_unfinished_detection=review.has_unfinished_detection,
        threshold=threshold,
        reviewer=review.reviewer,
        blind=review.blind,
        anatomy=AnatomyChoice.of(review),
        tallies=tuple(tallies),
        runs=() if review.blind else tuple(map(_run, review.store.runs())),
        corrections=tuple(
            Correction(int(position), tuple(changes.items()))
            for position, changes in corrected.items()
        ),
    )


def _digest(accepted: Sequence[Mark], curation: Curation, corrected: Mapping[str, object]) -> str:
    """A corrected channel can move a focus, even to the other side."""
    places = [(f"{mark.onset:.3f}", curation.members.get(place_of(mark))) for mark in accepted]
    names = sorted((key, focus.name) for key, focus in curation.foci.items())
    # Without spans, it must stay what earlier releases signed.
    spans = sorted(span.content for span in curation.spans)
    signed = json.dumps([places, names, corrected, *spans], sort_keys=True)
    return hashlib.sha256(signed.encode()).hexdigest()[:16]


def _run(entry: Mapping[str, Any]) -> Run:
    return Run(
        time=str(entry.get("time") or ""),
        detector=str(entry.get("detector") or ""),
        settings=tuple((name, _value(v)) for name, v in (entry.get("settings") or {}).items()),
        channels=tuple(entry.get("channels") or ()),
        model=str(entry.get("model") or ""),
    )


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)
