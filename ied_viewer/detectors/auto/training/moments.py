"""Choosing the moments of a hospital's recording that have something to teach."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ied_viewer.detectors.auto.training.chance import Rng
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.recording import Recording
from ied_viewer.review import Mark, Status
from ied_viewer.review.matching import outside

REACH_SECONDS = 8.0
_SUSPECT_FROM = 0.1
_FEWEST_MARKS = 20
# A detector's mark this near to a person's may be on another phase of the same discharge.
_SAME_DISCHARGE_SECONDS = 0.15


class Moment(NamedTuple):
    """`mark` is a decision, or a candidate at a random time. `around` are the marks in reach."""

    mark: Mark
    around: list[Mark]


def judged_marks(marked: MarkedRecording, found: Sequence[Mark]) -> list[Mark]:
    """The reviewers' marks, and those that only the shipped model `found`.

    The latter are false where the marking is complete, and otherwise remain candidates.
    """
    spans = [marked.recording.span_at(mark.onset) for mark in marked.marks]
    given = [m for m, s in zip(marked.marks, spans, strict=True) if s.start <= m.onset < s.stop]
    near = _SAME_DISCHARGE_SECONDS
    taken = [(mark.onset - near, mark.duration + 2 * near) for mark in given]
    suspects = outside((m for m in found if (m.confidence or 0) >= _SUSPECT_FROM), taken)
    status = Status.REJECTED if marked.complete else Status.CANDIDATE
    given = [_named_as_in(marked.recording, mark) for mark in given]
    return [*given, *(replace(mark, status=status) for mark in suspects)]


def _named_as_in(recording: Recording, mark: Mark) -> Mark:
    """Lists name a trace of a montage, such as F7-T3, or a region. That is F7, or no channel."""
    found = map(recording.find_channel, (mark.channel, *mark.channel.split("-")))
    return replace(mark, channel=next((c.name for c in found if c and c.is_eeg), ""))


def seen_on(marks: Sequence[Mark], names: Collection[str], *, unnamed: bool) -> list[Mark]:
    """A decision about other channels may or may not hold for these, so it becomes a candidate.

    `unnamed` says whether one that names no channel is about these.
    """
    return [
        mark
        if (
            any(name in names for name in (mark.channel, *mark.channels))
            if mark.channel
            else unnamed
        )
        else replace(mark, status=Status.CANDIDATE)
        for mark in marks
    ]


def choose_moments(
    rng: Rng, marked: MarkedRecording, marks: Sequence[Mark], quota: int
) -> Iterator[Moment]:
    """Up to `quota` each of random times, accepted marks and rejected marks.

    More marks may be taken, as a cohort's discharges can lie in few of its recordings.
    """
    spans = marked.recording.spans
    lengths = np.array([span.stop - span.start for span in spans])
    count = min(quota, int(lengths.sum() / REACH_SECONDS / 2) + 1)
    drawn = rng.choice(len(spans), count, p=lengths / lengths.sum())
    chosen = [Mark(rng.uniform(spans[index].start, spans[index].stop)) for index in drawn]
    for status in (Status.ACCEPTED, Status.REJECTED):
        decided = [mark for mark in marks if mark.status is status]
        chosen += [
            decided[index] for index in rng.permutation(len(decided))[: max(quota, _FEWEST_MARKS)]
        ]
    starts = np.array([mark.onset for mark in marks])
    stops = starts + [mark.duration for mark in marks]
    for mark in chosen:
        close = (starts < mark.onset + REACH_SECONDS) & (stops > mark.onset - REACH_SECONDS)
        yield Moment(mark, [marks[index] for index in np.flatnonzero(close).tolist()])
