"""Storing a lesson, and saying what it changed and where."""

from collections import Counter
from typing import NamedTuple

from ied_viewer.review import Mark, Status
from ied_viewer.review.lessons import EVEN_ODDS, Lesson
from ied_viewer.review.review import Review

_CHANNELS_NAMED = 4
_CHANNELS_NAMED_IF_HIDDEN = 24
_HIDDEN = "Left view"


class Outcome(NamedTuple):
    changed: bool
    summary: str


class _Standing(NamedTuple):
    mark: Mark
    confidence: float
    in_view: bool


def apply_lesson(review: Review, lesson: Lesson) -> Outcome:
    """The changes are from what was shown just before, which may include an earlier lesson."""
    review.refresh()
    before = _standings(review, lesson.threshold)
    review.add_lesson(lesson)
    after = _standings(review, lesson.threshold)
    both = [(before[key], now) for key, now in after.items() if key in before]
    changes = {
        "Raised": [now for was, now in both if now.confidence > was.confidence],
        "Lowered": [now for was, now in both if now.confidence < was.confidence],
        "Newly found": [now for key, now in after.items() if key not in before],
        "Came into view": _only_in_view(after, before),
        _HIDDEN: _only_in_view(before, after),
    }
    counts = Counter(mark.status for mark in lesson.basis.marks.values())
    source = (
        f"Learnt from {counts[Status.ACCEPTED]:,} accepted and "
        f"{counts[Status.REJECTED]:,} rejected marks."
    )
    if not any(changes.values()):
        return Outcome(False, f"{source} Nothing changed.")
    told = (
        f"{title}: {_where(standings, title == _HIDDEN)}."
        for title, standings in changes.items()
        if standings or title != "Newly found"
    )
    return Outcome(True, " ".join([source, *told]))


def _standings(review: Review, threshold: float) -> dict[int, _Standing]:
    return {
        key: _Standing(
            mark,
            EVEN_ODDS if (confidence := review.confidence_of(key)) is None else confidence,
            review.rank_of(key) >= threshold,
        )
        for key, mark in review.marks.items()
        if mark.status is Status.CANDIDATE
    }


def _only_in_view(these: dict[int, _Standing], others: dict[int, _Standing]) -> list[_Standing]:
    return [
        s for key, s in these.items() if s.in_view and not (key in others and others[key].in_view)
    ]


def _where(standings: list[_Standing], hidden: bool) -> str:
    """Such as "12 (T3 9, F7 3)"."""
    marks = [standing.mark for standing in standings]
    named = _CHANNELS_NAMED_IF_HIDDEN if hidden else _CHANNELS_NAMED
    channels = Counter(mark.channel for mark in marks if mark.channel).most_common(named)
    if not channels:
        return f"{len(marks):,}"
    if others := len(marks) - sum(count for _, count in channels):
        channels.append(("elsewhere", others))
    return f"{len(marks):,} ({', '.join(f'{name} {count:,}' for name, count in channels)})"
