"""Learn: new confidences for the undecided marks, from their likeness to the decided ones.

In the order of work: `signatures` describes marks, `examples` sums up the decided ones, `search`
looks for missed ones, `judging` moves the confidences, and `changes` says what that did.

A mark is 0.4 s of every EEG channel, whitened by the background, and likeness is the cosine at the
best shift. Accepted marks of a kind are averaged into a template, which adds to the log-odds of
those that fit it. Each rejected look-alike multiplies the confidence by a fixed factor.
"""

from ied_viewer.analysis.learn.changes import apply_lesson
from ied_viewer.analysis.learn.study import basis_of, study

__all__ = ["apply_lesson", "basis_of", "study"]
