"""The training loop. Every step sees new scenes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from auto_training.chance import Rng
from auto_training.network import Network
from auto_training.scenes import draw_scene, draw_setup
from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.inputs import FRAME, RATE, network_inputs
from ied_viewer.progress import Progress

CLIPS = 8
CLIP_SECONDS = 12.0
_LEARNING_RATE = 6e-3
_UNJUDGED_FRAMES = 2.3


class Batch(NamedTuple):
    """`quiet` marks the frames far from any discharge. The rest describe the clear discharges:
    their clip, their position in frames, their weight, and each site's share of their field.
    """

    traces: Tensor
    facts: Tensor
    neighbours: Tensor
    quiet: Tensor
    clips: Tensor
    positions: Tensor
    weights: Tensor
    shares: Tensor


def draw_batch(rng: Rng, people: Sequence[Floats]) -> Batch:
    setup = draw_setup(rng)
    frames = np.arange(round(CLIP_SECONDS * RATE / FRAME))
    shown, quiet, clips, positions, weights, shares = [], [], [], [], [], []
    for clip in range(CLIPS):
        channels, planted = draw_scene(rng, people, setup, CLIP_SECONDS)
        shown.append(network_inputs(setup.layout.site_signals(channels), setup.layout))
        where = np.array([discharge.time * RATE / FRAME - 0.5 for discharge in planted])
        quiet.append(np.all(np.abs(frames - where[:, None]) > _UNJUDGED_FRAMES, axis=0))
        for discharge, position in zip(planted, where, strict=True):
            if discharge.clear and 0 <= position < frames[-1]:
                clips.append(clip)
                positions.append(position)
                # Or long runs would outweigh the lone discharges that matter most.
                weights.append(min(1, (5 / len(planted)) ** 0.6))
                shares.append(np.abs(discharge.field) / np.abs(discharge.field).max())
    return Batch(
        torch.from_numpy(np.array([each.traces for each in shown])),
        torch.from_numpy(np.array([each.facts for each in shown])),
        torch.from_numpy(setup.layout.neighbours).expand(CLIPS, -1, -1),
        torch.from_numpy(np.array(quiet)),
        torch.tensor(clips, dtype=torch.long),
        torch.tensor(positions, dtype=torch.float32),
        torch.tensor(weights, dtype=torch.float32),
        torch.from_numpy(np.array(shares, np.float32).reshape(-1, len(setup.layout.places))),
    )


def batch_loss(network: Network, batch: Batch) -> Tensor:
    """Cross-entropy, in which the better of the two frames around a peak answers for it."""
    with torch.autocast("cpu", torch.bfloat16):
        logits, offsets, shares = network(batch.traces, batch.facts, batch.neighbours)
    pair = batch.positions.long()[:, None] + torch.arange(2)
    around = batch.clips[:, None], pair
    missed = functional.softplus(-logits[around].amax(dim=1))
    mistimed = (offsets[around] - (batch.positions[:, None] - pair)).square().mean(dim=1)
    misplaced = functional.binary_cross_entropy_with_logits(
        shares[around], batch.shares[:, None].expand(-1, 2, -1), reduction="none"
    ).mean(dim=(1, 2))
    false = functional.softplus(logits[batch.quiet]).sum()
    return (false + batch.weights @ (missed + 0.5 * mistimed + 2 * misplaced)) / CLIPS


def fit_network(people: Sequence[Floats], steps: int, seed: int, progress: Progress) -> Network:
    torch.manual_seed(seed)
    rng = np.random.default_rng(seed)
    network = Network()
    matrices = [p for p in network.parameters() if p.ndim == 2 and min(p.shape) > 8]
    others = [p for p in network.parameters() if p.ndim == 1 or min(p.shape) <= 8]
    optimisers = (
        torch.optim.Muon(matrices, weight_decay=0.03, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, weight_decay=0, betas=(0.9, 0.98)),
    )
    recent = 0.0
    for step in range(steps):
        loss = batch_loss(network, draw_batch(rng, people))
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 5.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = _LEARNING_RATE * min(step / 50, 1 - step / steps)
            optimiser.step()
            optimiser.zero_grad()
        recent += (loss.item() - recent) / min(step + 1, 200)
        progress((step + 1) / steps, f"loss {recent:.3f}")
    return network
