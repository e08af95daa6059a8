"""The two kinds of stored record: what was found, and what a reviewer said of it."""

from typing import NamedTuple

from ied_viewer.review.mark import Mark, Status

SAME_EVENT_SECONDS = 0.1


class Finding(NamedTuple):
    """Never changed once stored. `run` is None where a person added or imported it."""

    onset: float
    duration: float
    channel: str
    channels: tuple[str, ...]
    confidence: float | None
    detector: str
    run: int | None = None

    @classmethod
    def of(cls, mark: Mark, run: int | None = None) -> "Finding":
        confidence = None if mark.confidence is None else float(mark.confidence)
        place = (float(mark.onset), float(mark.duration), mark.channel, mark.channels)
        return cls(*place, confidence, mark.detector, run)


class Decision(NamedTuple):
    """One reviewer's whole view of a finding, including where they put it."""

    reviewer: str
    status: Status
    score: int | None
    note: str
    onset: float
    duration: float
    channel: str
    deleted: bool = False
    bulk: bool = False

    @property
    def is_verdict(self) -> bool:
        return self.status is not Status.CANDIDATE and not self.deleted

    @classmethod
    def of(cls, mark: Mark, reviewer: str) -> "Decision":
        place = (float(mark.onset), float(mark.duration), mark.channel)
        return cls(reviewer, mark.status, mark.score, mark.note, *place)


def prevailing(by_reviewer: dict[str, Decision], reviewer: str, *, blind: bool) -> Decision | None:
    """The decision that a reviewer sees: their own, else the latest by anyone, unless blind."""
    own = by_reviewer.get(reviewer)
    if blind or (own and (own.deleted or own.status is not Status.CANDIDATE)):
        return own
    # A colleague's deletion hides only what nobody has decided on.
    latest = next(reversed(by_reviewer.values()))
    verdicts = [d for d in by_reviewer.values() if d.is_verdict]
    if not verdicts:
        return own or latest
    if own is None:
        return verdicts[-1]
    return verdicts[-1]._replace(note=own.note, onset=own.onset, channel=own.channel)


def combine(finding: Finding, decision: Decision | None, *, blind: bool = False) -> Mark:
    """The mark that a reviewer sees."""
    place = decision or finding
    # Earlier releases stored an imported row without a channel as a move to none.
    channel = place.channel or finding.channel
    moved_away = channel != finding.channel and channel not in finding.channels
    status = decision.status if decision else Status.CANDIDATE
    return Mark(
        place.onset,
        duration=place.duration,
        channel=channel,
        channels=(channel,) if moved_away else finding.channels,
        status=status,
        score=decision.score if decision else None,
        confidence=None if blind else finding.confidence,
        detector="" if blind else finding.detector,
        reviewer=decision.reviewer if decision and status is not Status.CANDIDATE else "",
        note=decision.note if decision else "",
    )
