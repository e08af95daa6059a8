"""Sleep stages from the words that scorers' programs write."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ied_viewer.review.span import EPOCH_SECONDS, UNSCORED, Kind, Span, covered_by, uncovered

_NAMES = {
    "W": "w 0 s0 wake awake wakefulness",
    "N1": "1 n1 s1 nrem1 i",
    "N2": "2 n2 s2 nrem2 ii",
    "N3": "3 4 n3 n4 s3 s4 nrem3 nrem4 iii iv sws",
    "REM": "r 5 rem",
    UNSCORED: "? unscored unknown notscored mt movementtime",
}
_STATE_OF = {name: state for state, names in _NAMES.items() for name in names.split()}
# Without the word "stage", a letter or a number could be any event's code.
_PLAIN = {"wake", "awake", "n1", "n2", "n3", "rem", "nrem1", "nrem2", "nrem3", "movementtime"}
# Also `SLEEP-S2` and `Stage 2 sleep|2`, as public sleep archives write them.
_NOTE = re.compile(r"(?:sleep)?(stage|(?<=sleep)(?=s\d))?(.*?)(?:sleep)?(?:\|\d)?")


class StageName(NamedTuple):
    """`word` is what stands for the state, and `is_stated` whether "stage" went before it."""

    state: str
    word: str
    is_stated: bool

    @property
    def is_plain(self) -> bool:
        """Whether it can mean nothing but a stage."""
        return self.is_stated or self.word in _PLAIN


@lru_cache(maxsize=1024)
def stage_name(text: str) -> StageName | None:
    """Stage 4 of Rechtschaffen and Kales is part of N3."""
    parts = _NOTE.fullmatch(re.sub(r"[\s\0_:=/-]+", "", text.lower()))
    assert parts
    state = _STATE_OF.get(parts[2])
    return StageName(state, parts[2], parts[1] is not None) if state else None


def hypnogram(notes: Sequence[tuple[float, float, str]], spans: Sequence[Span]) -> list[Span]:
    """The stages among a review's spans, and elsewhere those of the recording's own notes.

    They are in order and without overlap, and unscored time has none.
    """
    stored = [span for span in spans if span.kind is Kind.STAGE]
    covers = covered_by(stored)
    noted = (part for span in stages_among(notes).values() for part in uncovered(span, covers))
    stages, reached = [], -math.inf
    for span in sorted([*stored, *noted], key=lambda span: span.onset):
        # One reviewer's undo can bring a stage back under another's.
        start, reached = max(span.onset, reached), max(span.stop, reached)
        if span.text != UNSCORED and span.stop > start:
            stages.append(span.between(start, span.stop))
    return stages


def stages_among(notes: Sequence[tuple[float, float, str]]) -> dict[int, Span]:
    """By the position of their (onset, duration, text), in time order and without overlap.

    A note without a duration lasts until the next, and the last one for an epoch. Bare words
    count only where two stages occur, since a technician's one "awake" is no hypnogram, and
    an epoch coded `2` or `R` only beside named ones. Of two notes at one time, one has no length.
    """
    named, coded = [], []
    for at, (onset, duration, text) in enumerate(notes):
        if name := stage_name(text):
            is_epoch = duration >= EPOCH_SECONDS
            if name.is_plain or (is_epoch and name.word == "w"):
                named.append((onset, duration, at, name))
            elif is_epoch:
                coded.append((onset, duration, at, name))
    is_sure = any(name.is_stated or duration for _, duration, _, name in named)
    if not is_sure and len({name.state for *_, name in named}) < 2:
        return {}
    named = sorted(named + coded)
    stages = {}
    for index, (onset, duration, at, name) in enumerate(named):
        length = duration or EPOCH_SECONDS
        for following, *_ in named[index + 1 : index + 2]:
            length = min(length, following - onset) if duration else following - onset
        stages[at] = Span(onset, round(length, 9), Kind.STAGE, name.state)
    return stages
