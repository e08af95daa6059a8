"""What Learn is given, and what it gives back to be stored."""

from typing import NamedTuple

from ied_viewer.review.mark import Mark

# The action in the undo history, and the `detector` of a mark that Learn found.
LEARN = "learn"
# Where a mark without a confidence ranks, and what Learn starts it from.
EVEN_ODDS = 0.5


class Learnt(NamedTuple):
    """`raised` is what a mark's `confidence` would be without the rejections."""

    raised: float
    confidence: float


class Basis(NamedTuple):
    """The review as one reviewer sees it, but with the confidences from before any Learn.

    `learnt` is the lesson in force. `taken` holds the (onset, duration) of every mark that does
    not depend on it, deleted ones too, and of every seizure.
    """

    reviewer: str
    blind: bool
    marks: dict[int, Mark]
    learnt: dict[int, Learnt]
    taken: list[tuple[float, float]]


class Lesson(NamedTuple):
    """New confidences by key, and marks that were missed. It replaces the lesson before it.

    `threshold` is where the slider stood.
    """

    basis: Basis
    threshold: float
    learnt: dict[int, Learnt]
    found: list[tuple[Mark, Learnt]]
