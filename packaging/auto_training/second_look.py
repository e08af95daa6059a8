"""Fits the perceptron that weighs a candidate's evidence of recurrence."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from auto_training.chance import Rng, log_uniform
from auto_training.scenes import draw_scene, draw_setup
from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.candidates import find_candidates
from ied_viewer.detectors.auto.groups import group_channels
from ied_viewer.detectors.auto.inputs import RATE
from ied_viewer.detectors.auto.recurrence import EVIDENCE_COUNT, LOGIT_UNIT, gather_evidence
from ied_viewer.progress import Progress
from ied_viewer.recording.memory import from_array

_SECONDS = (10, 10, 30, 62, 98, 98, 178, 298)
_TOLERANCE_SECONDS = 0.12
_HIDDEN = 16
_STEPS = 1500


def fit_second_look(
    people: Sequence[Floats],
    network: Mapping[str, Floats],
    scenes: int,
    seed: int,
    progress: Progress,
) -> dict[str, Floats]:
    """On scenes from a clip to five minutes long, run through the detector's own code."""
    rng = np.random.default_rng([seed, 1])
    tables = []
    for index in range(scenes):
        progress(index / scenes)
        tables += _judged_evidence(rng, people, network)
    table = torch.tensor(np.vstack(tables), dtype=torch.float32)
    evidence, truth, weight = table[:, :-2], table[:, -2], table[:, -1]
    torch.manual_seed(seed)
    first, second = nn.Linear(EVIDENCE_COUNT, _HIDDEN), nn.Linear(_HIDDEN, 1)
    optimiser = torch.optim.Adam([*first.parameters(), *second.parameters()])
    for step in range(_STEPS):
        optimiser.param_groups[0]["lr"] = 0.02 * (1 - step / _STEPS)
        logits = LOGIT_UNIT * evidence[:, 0] + second(first(evidence).relu())[:, 0]
        loss = functional.binary_cross_entropy_with_logits(logits, truth, weight / weight.mean())
        (loss + 2e-4 * (first.weight.square().sum() + second.weight.square().sum())).backward()
        optimiser.step()
        optimiser.zero_grad()
    arrays = {"evidence": first.weight.T, "evidence_bias": first.bias}
    arrays |= {"belief": second.weight[0], "belief_bias": second.bias}
    return {name: value.detach().numpy().copy() for name, value in arrays.items()}


def _judged_evidence(
    rng: Rng, people: Sequence[Floats], network: Mapping[str, Floats]
) -> list[Floats]:
    """Rows of evidence, truth and weight for the candidates of one scene."""
    setup = draw_setup(rng)
    seconds = rng.choice(_SECONDS)
    # Without strays it would learn to distrust a patient's only discharge, and multifocal ones.
    strays = int(log_uniform(rng, 1, 6 + seconds / 15)) if rng.random() < 0.5 else 0
    channels, planted = draw_scene(rng, people, setup, seconds, strays)
    recording = from_array(channels, RATE, setup.labels)
    (group,) = group_channels(recording.channels)
    times = np.array([discharge.time for discharge in planted] + [np.inf])
    clear = np.array([discharge.clear for discharge in planted] + [False])
    # Or scenes with hundreds of discharges would decide everything.
    weight = min(1, (15 / len(times)) ** 0.7)
    tables = []
    for candidates, evidence in gather_evidence(find_candidates(recording, group, network)):
        distances = np.abs(np.array([[candidate.onset] for candidate in candidates]) - times)
        true = distances.min(axis=1) < _TOLERANCE_SECONDS
        weights = np.where(true, weight * clear[distances.argmin(axis=1)], 1)
        tables.append(np.column_stack([evidence, true, weights]))
    return tables
