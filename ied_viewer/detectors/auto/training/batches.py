"""What one step of training is shown, and what it should answer."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.inputs import Inputs

_UNJUDGED_FRAMES = 2.3


class Peak(NamedTuple):
    """A discharge to be found within `slack` of `position`, both in frames.

    `shares` is each site's share of its field, where the network is to name the sites.
    """

    position: float
    slack: float
    weight: float
    shares: Floats | None = None


class Answer(NamedTuple):
    """For one row of the network's verdicts. `quiet` is how sure it is that each frame holds no
    discharge.
    """

    quiet: Floats
    peaks: Sequence[Peak]


class Clip(NamedTuple):
    """A scalp clip has one answer, and an intracranial clip has one for each contact."""

    inputs: Inputs
    neighbours: Floats
    answers: Sequence[Answer]


class Batch(NamedTuple):
    """Clips of one shape as tensors. From `rows` on there is an entry for each peak."""

    traces: Tensor
    facts: Tensor
    neighbours: Tensor
    quiet: Tensor
    rows: Tensor
    positions: Tensor
    slacks: Tensor
    weights: Tensor
    shares: Tensor


def near_any(frames: int, positions: Sequence[float], reach: float = _UNJUDGED_FRAMES) -> Floats:
    """1 for the frames within reach of a position, and 0 for the rest."""
    apart = np.abs(np.arange(frames) - np.array(positions)[:, None])
    close: Floats = np.any(apart <= reach, axis=0).astype(np.float32)
    return close


def stack(clips: Sequence[Clip]) -> Batch:
    answers = [answer for clip in clips for answer in clip.answers]
    last = len(answers[0].quiet) - 1
    found = [
        (row, peak)
        for row, answer in enumerate(answers)
        for peak in answer.peaks
        if 1 <= peak.position < last - 1
    ]
    unknown = np.full(len(clips[0].neighbours), np.nan)
    shares = [unknown if peak.shares is None else peak.shares for _, peak in found]
    return Batch(
        _tensor([clip.inputs.traces for clip in clips]),
        _tensor([clip.inputs.facts for clip in clips]),
        _tensor([clip.neighbours for clip in clips]),
        _tensor([answer.quiet for answer in answers]),
        torch.tensor([row for row, _ in found], dtype=torch.long),
        _tensor([peak.position for _, peak in found]),
        _tensor([peak.slack for _, peak in found]),
        _tensor([peak.weight for _, peak in found]),
        _tensor(shares).reshape(-1, len(unknown)),
    )


def _tensor(values: Sequence[Floats] | Sequence[float]) -> Tensor:
    return torch.from_numpy(np.array(values, np.float32))
