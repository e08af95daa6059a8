"""A labelled stretch or instant that is no discharge."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum

MAX_SPANS = 100_000
STATES = ("W", "N1", "N2", "N3", "REM")
UNSCORED = "unscored"
STAGES = (*STATES, UNSCORED)
EPOCH_SECONDS = 30.0
# A start and a stop.
Stretch = tuple[float, float]
# Exports keep six decimals, so shorter pieces are only rounding.
_SLIVER = 1e-5


class Kind(StrEnum):
    """The values are stored and exported."""

    SEIZURE = "seizure"
    ARTEFACT = "artefact"
    STAGE = "sleep stage"
    ACTIVATION = "activation"
    COMMENT = "comment"


NOT_INTERICTAL = (Kind.SEIZURE, Kind.ARTEFACT)


@dataclass(frozen=True, slots=True)
class Span:
    """The `text` of a sleep stage is one of `STAGES`.

    An import replaces only the stages that were `imported`, and not those set by hand.
    """

    onset: float
    duration: float
    kind: Kind
    text: str = ""
    _: KW_ONLY
    reviewer: str = ""
    imported: bool = field(default=False, compare=False)

    @property
    def stop(self) -> float:
        return self.onset + self.duration

    @property
    def content(self) -> tuple[float, float, Kind, str]:
        """What two copies of a span share, whoever holds them."""
        return round(self.onset, 4), round(self.duration, 4), self.kind, self.text

    @property
    def title(self) -> str:
        """On one line."""
        text = " ".join(self.text.split())
        if self.kind is Kind.STAGE:
            return f"Sleep stage {text}"
        if self.kind is Kind.COMMENT and text:
            return text
        return ": ".join(filter(None, (self.kind.capitalize(), text)))

    def between(self, start: float, stop: float) -> "Span":
        return replace(self, onset=round(start, 9), duration=round(stop - start, 9))


def covered_by(spans: Iterable[Span]) -> list[Stretch]:
    """In order, with overlaps joined. An instant covers nothing."""
    joined: list[Stretch] = []
    for start, stop in sorted((span.onset, span.stop) for span in spans if span.duration):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], stop)
        else:
            joined.append((start, stop))
    return joined


def uncovered(span: Span, covers: Sequence[Stretch]) -> list[Span]:
    """The parts of a span outside the stretches that `covered_by` gave."""
    parts, start = [], span.onset
    for at in range(bisect_right(covers, start + _SLIVER, key=lambda c: c[1]), len(covers)):
        if covers[at][0] >= span.stop - _SLIVER:
            break
        parts.append((start, covers[at][0]))
        start = covers[at][1]
    if not parts:
        return [span]
    parts.append((start, span.stop))
    return [span.between(start, stop) for start, stop in parts if stop - start > _SLIVER]
