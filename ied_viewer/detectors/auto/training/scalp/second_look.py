"""Fits the perceptron that weighs a candidate's evidence of recurrence, and so the confidence."""

from collections.abc import Iterator, Mapping

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.scalp.candidates import find_candidates
from ied_viewer.detectors.auto.scalp.groups import group_channels
from ied_viewer.detectors.auto.scalp.inputs import RATE
from ied_viewer.detectors.auto.scalp.recurrence import (
    EVIDENCE_COUNT,
    LOGIT_UNIT,
    MAY_RISE,
    gather_evidence,
)
from ied_viewer.detectors.auto.training.chance import Rng, log_uniform
from ied_viewer.detectors.auto.training.scalp.corpus import Corpus
from ied_viewer.detectors.auto.training.scalp.scenes import draw_scene
from ied_viewer.detectors.auto.training.scalp.setups import draw_setup
from ied_viewer.detectors.threads import one_thread
from ied_viewer.progress import Progress
from ied_viewer.recording.memory import from_array

_SECONDS = (10, 10, 10, 10, 18, 30, 30, 62, 98, 178, 298)
_TOLERANCE_SECONDS = 0.12
# Against a missed discharge. Over-reading is how people get a wrong diagnosis of epilepsy.
_FALSE_COST = 3.0
_HIDDEN = 16
_STEPS = 1500


def judged_evidence(
    rng: Rng, corpus: Corpus, network: Mapping[str, Floats], scenes: int, progress: Progress
) -> Floats:
    """Rows of evidence, truth and weight, from scenes of 10 s to five minutes that are run
    through the detector's own code.
    """
    tables: list[Floats] = [np.empty((0, EVIDENCE_COUNT + 2))]
    for index in range(scenes):
        progress(index / scenes)
        tables += _one_scene(rng, corpus, network)
    return np.vstack(tables)


@one_thread()
def fit_second_look(judged: Floats) -> dict[str, Floats]:
    table = torch.tensor(judged, dtype=torch.float32)
    evidence, truth, weight = table[:, :-2], table[:, -2], table[:, -1]
    first, second = nn.Linear(EVIDENCE_COUNT, _HIDDEN), nn.Linear(_HIDDEN, 1)
    optimiser = torch.optim.Adam([*first.parameters(), *second.parameters()])
    for step in range(_STEPS):
        optimiser.param_groups[0]["lr"] = 0.02 * (1 - step / _STEPS)
        change = second(first(evidence).relu())[:, 0]
        logits = LOGIT_UNIT * evidence[:, 0] + change.minimum(change * evidence[:, MAY_RISE])
        loss = functional.binary_cross_entropy_with_logits(logits, truth, weight / weight.mean())
        (loss + 2e-4 * (first.weight.square().sum() + second.weight.square().sum())).backward()
        optimiser.step()
        optimiser.zero_grad()
    arrays = {"evidence": first.weight.T, "evidence_bias": first.bias}
    arrays |= {"belief": second.weight[0], "belief_bias": second.bias}
    return {name: value.detach().numpy().copy() for name, value in arrays.items()}


def _one_scene(rng: Rng, corpus: Corpus, network: Mapping[str, Floats]) -> Iterator[Floats]:
    setup = draw_setup(rng)
    seconds = rng.choice(_SECONDS)
    # Without strays it would learn to distrust a patient's only discharge, and multifocal ones.
    strays = int(log_uniform(rng, 1, 2 + seconds / 12)) if rng.random() < 0.4 else 0
    channels, planted, doubtful = draw_scene(rng, corpus, setup, seconds, strays)
    recording = from_array(channels, RATE, setup.labels)
    (group,) = group_channels(recording.channels)
    times = np.array([discharge.time for discharge in planted] + [np.inf])
    clear = np.array([discharge.clear for discharge in planted] + [False])
    reach = _TOLERANCE_SECONDS + max((discharge.slack for discharge in planted), default=0)
    # Or scenes with hundreds of discharges would decide everything.
    weight = min(1, (15 / len(times)) ** 0.7)
    for candidates, evidence in gather_evidence(find_candidates(recording, group, network)):
        onsets = np.array([[candidate.onset] for candidate in candidates])
        distances = np.abs(onsets - times)
        true = distances.min(axis=1) < reach
        unknown = np.any(np.abs(onsets - np.array(doubtful)) < 0.04, axis=1)
        weights = np.where(true, weight * clear[distances.argmin(axis=1)], _FALSE_COST * ~unknown)
        yield np.column_stack([evidence.columns, true, weights])
