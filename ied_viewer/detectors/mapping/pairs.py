"""Concurrent scalp and intracranial segments, in the batches that train a generator."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.step1_reading.marks import FEWEST_MARKS
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.learning.step4_features.preparation import (
    background_covariance,
    to_unit_variance,
    whitening,
)
from ied_viewer.recording import Channel

LENGTH = 64
#: Room to move a segment until its discharge is at either end.
WIDE = Shape(before=LENGTH, after=LENGTH)

_FRONTOTEMPORAL = {"Fp1", "F3", "F7", "C3", "T7", "Fp2", "F4", "F8", "C4", "T8", "Fz", "Cz"}


@dataclass(frozen=True)
class Pairs:
    """`scalp` and `depth` are n × channels × 128, with each example's time in the middle."""

    scalp: Floats
    depth: Floats
    labels: Bools
    augment: bool

    def batch(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Half of it discharges. Varied ones lie anywhere in the segment, on other background."""
        discharges, others = np.flatnonzero(self.labels), np.flatnonzero(~self.labels)
        rows = np.concatenate([rng.choice(kind, size // 2) for kind in (discharges, others)])
        if not self.augment:
            return self._cut(rows, np.full(len(rows), LENGTH // 2))
        starts, other_starts = rng.integers(LENGTH + 1, size=(2, len(rows)))
        scalp, depth = self._cut(rows, starts)
        other_scalp, other_depth = self._cut(rng.choice(others, len(rows)), other_starts)
        # The head conducts linearly, so a sum of two pairs is a pair too.
        own = rng.uniform(0.7, 1.2, (len(rows), 1, 1)).astype(np.float32)
        added = rng.uniform(-0.8, 0.8, (len(rows), 1, 1)).astype(np.float32)
        return own * scalp + added * other_scalp, own * depth + added * other_depth

    def _cut(self, rows: Ints, starts: Ints) -> tuple[Floats, Floats]:
        scalp, depth = (
            np.array([side[r, :, s : s + LENGTH] for r, s in zip(rows, starts, strict=True)])
            for side in (self.scalp, self.depth)
        )
        return scalp, depth


def subject_groups(examples: Examples, most: int) -> list[Examples]:
    """The examples of each member of an ensemble. Subjects share one when there are too many."""
    size = examples.subjects.max() + 1
    discharges, others = (
        np.bincount(examples.subjects[examples.labels == kind], minlength=size)
        for kind in (True, False)
    )
    able = np.flatnonzero((discharges >= FEWEST_MARKS) & (others > 0))
    groups = [able[member::most] for member in range(min(most, len(able)))]
    return [examples[np.isin(examples.subjects, group)] for group in groups] or [examples]


def input_matrix(kind: str, channels: Sequence[Channel], background: Floats) -> Floats:
    """Inputs × channels, scaled so that the background has unit variance."""
    if kind == "whitened":
        return whitening(background)
    matrix = np.eye(len(channels))
    near = [bool(_FRONTOTEMPORAL & set(channel.electrodes)) for channel in channels]
    if kind == "frontotemporal" and any(near):
        matrix = matrix[near]
    return to_unit_variance(matrix, background_covariance(background))
