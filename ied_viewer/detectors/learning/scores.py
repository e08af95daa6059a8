"""The scores of accepted marks, for the methods that learn from them."""

from collections.abc import Sequence

from ied_viewer.detectors.base import MarkedRecording, TooFewMarks
from ied_viewer.detectors.learning.examples import Examples
from ied_viewer.detectors.learning.labels import FEWEST_MARKS, marks_with, require_marks
from ied_viewer.review import Status

ACCEPTING_SCORES = (5, 6, 7, 8, 9)


def require_scores(detector: str, examples: Sequence[MarkedRecording]) -> None:
    accepted = [mark for example in examples for mark in marks_with(example, Status.ACCEPTED)]
    require_marks(detector, len(accepted))
    count = sum(mark.score in ACCEPTING_SCORES for mark in accepted)
    if count < FEWEST_MARKS:
        raise TooFewMarks(
            f"{detector} learns from scores, and {count} of the {len(accepted)} accepted marks "
            f"have one. Give at least {FEWEST_MARKS} a score from 5 to 9, or use sca."
        )


def scored(detector: str, discharges: Examples) -> Examples:
    """Those with a score. The others train the classifier alone."""
    kept = discharges[discharges.scores >= ACCEPTING_SCORES[0]]
    if not len(kept):
        raise TooFewMarks(
            f"{detector} learns from scores, and the sample of marks that it trains on has none. "
            "Give more marks a score from 5 to 9, or use sca."
        )
    return kept
