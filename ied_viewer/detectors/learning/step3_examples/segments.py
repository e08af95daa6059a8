"""Labelled segments: what a method learns from."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Examples:
    """`segments` is n × channels × samples; the other arrays have a value for each segment.

    `labels` is true for a discharge. `scores` run from 1 to 9, with 0 for none. `subjects`
    index the training recordings, and `times` are the seconds of the peaks within them.
    """

    segments: Floats
    labels: Bools
    scores: Ints
    subjects: Ints
    times: Floats

    def __len__(self) -> int:
        return len(self.segments)

    def __getitem__(self, rows: Bools | Ints | slice) -> "Examples":
        return Examples(*(getattr(self, f.name)[rows] for f in fields(self)))

    @property
    def discharges(self) -> "Examples":
        return self[self.labels]

    def at_most(self, count: int) -> "Examples":
        """Evenly spaced examples."""
        return self[np.arange(count) * len(self) // count] if count < len(self) else self


def unmarked_examples(segments: Floats, subject: int, times: Floats) -> Examples:
    zeros = np.zeros(len(times), int)
    return Examples(segments, zeros.astype(bool), zeros, zeros + subject, times)


def join(parts: Sequence[Examples]) -> Examples:
    return Examples(
        *(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Examples))
    )
