"""Learn: new confidences for the undecided marks, from their likeness to the decided ones.

In the order of work: `signatures` describes marks, `examples` sums up the decided ones, `search`
looks for missed ones, `judging` moves the confidences, and `changes` says what that did.
"""

from ied_viewer.analysis.learn.changes import apply_lesson
from ied_viewer.analysis.learn.study import basis_of, study

__all__ = ["apply_lesson", "basis_of", "study"]
