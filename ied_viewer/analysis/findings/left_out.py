"""What the findings leave out as not interictal."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from ied_viewer.analysis.interictal import Interictal
from ied_viewer.recording import Recording
from ied_viewer.review import Mark
from ied_viewer.review.span import NOT_INTERICTAL, Kind, Span


class LeftOut(NamedTuple):
    """`seconds` are recorded ones, each counted once. `instants` have no length to leave out.

    `channels` says how many of the `marks` name each channel of the recording, most first.
    """

    seconds: float
    marks: int
    channels: dict[str, int]
    stretches: Counter[Kind]
    instants: Counter[Kind]

    @classmethod
    def of(cls, recording: Recording, marks: Sequence[Mark], spans: Sequence[Span]) -> "LeftOut":
        interictal = Interictal(spans)
        inside = list(compress(marks, ~interictal.holds([mark.onset for mark in marks])))
        # An imported list may have anything in place of a channel, even a name.
        names = Counter(mark.channel for mark in inside).most_common()
        own = [span for span in spans if span.kind in NOT_INTERICTAL]
        return cls(
            interictal.lost_seconds(recording),
            len(inside),
            {name: count for name, count in names if _is_channel(recording, name)},
            Counter(span.kind for span in own if span.duration),
            Counter(span.kind for span in own if not span.duration),
        )


def _is_channel(recording: Recording, name: str) -> bool:
    return bool(recording.find_channel(name)) or all(map(recording.find_channel, name.split("-")))
