"""Each kept run against the review, and what flatters it."""

from enum import Enum, auto
from typing import NamedTuple

from ied_viewer.analysis.tally import Lookup, Tally, count_found, tally
from ied_viewer.detectors.registry import DETECTORS, Needs
from ied_viewer.review import Status
from ied_viewer.review.outputs import Contents, Output


class Teacher(Enum):
    """What a run learnt from. Nothing records where a `MODEL` was trained."""

    NONE = auto()
    REVIEW = auto()
    AUTO = auto()
    MODEL = auto()


class Score(NamedTuple):
    """`fresh` is over the accepted marks that a run taught by the review did not learn from."""

    output: Output
    marks: int
    tally: Tally
    teacher: Teacher
    fresh: Tally | None = None


def score_run(output: Output, contents: Contents, reviewed: Lookup, threshold: float) -> Score:
    marks, entry = contents.marks(threshold), DETECTORS.get(output.detector)
    score = Score(output, len(marks), tally(marks, reviewed), Teacher.NONE)
    if output.description.get("model"):
        return score._replace(teacher=Teacher.MODEL)
    if entry is None or entry.needs is Needs.NOTHING:
        return score
    learnt = Lookup(contents.accepted_then(), reviewed.contacts)
    if not learnt.marks:
        return score._replace(teacher=Teacher.AUTO)
    accepted = (mark for mark in reviewed.marks.values() if mark.status is Status.ACCEPTED)
    fresh = [mark for mark in accepted if not learnt.keys_at(mark)]
    found = count_found(marks, fresh, reviewed.contacts)
    return score._replace(teacher=Teacher.REVIEW, fresh=Tally(found, len(fresh) - found))
