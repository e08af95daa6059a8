"""One marked discharge."""

from dataclasses import KW_ONLY, dataclass
from enum import StrEnum

MAX_MARKS = 1_000_000

SCORE_MEANINGS = {
    1: "technical artefact",
    2: "physiological artefact",
    3: "sharp normal activity",
    4: "irregularity, 1–2 channels",
    5: "sharp wave, restricted",
    6: "sharp wave, broad",
    7: "spike, restricted",
    8: "spike, broad",
    9: "definite spike or sharp wave",
}


class Status(StrEnum):
    """Where a mark stands in the review."""

    CANDIDATE = "candidate"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


def status_for(score: int) -> Status:
    """Scores 1 to 4 reject a mark and 5 to 9 accept it."""
    return Status.ACCEPTED if score >= 5 else Status.REJECTED


@dataclass(frozen=True, slots=True)
class Mark:
    """A discharge, or a candidate for one.

    `onset` is its peak, in seconds from the first sample with gaps counted. `channel` is where
    it is largest, and `channels` lists all the involved ones. `confidence` runs from 0 to 1.
    """

    onset: float
    _: KW_ONLY
    duration: float = 0.0
    channel: str = ""
    channels: tuple[str, ...] = ()
    status: Status = Status.CANDIDATE
    score: int | None = None
    confidence: float | None = None
    detector: str = ""
    reviewer: str = ""
    note: str = ""
