"""The training loop."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import torch
from torch import Tensor
from torch.nn import functional

from ied_viewer.detectors.auto.training.batches import Batch, Clip, stack
from ied_viewer.detectors.auto.training.chance import Rng
from ied_viewer.detectors.auto.training.network import Network
from ied_viewer.detectors.threads import one_thread
from ied_viewer.progress import Progress

CLIPS = 8
_WARM_UP_STEPS = 50


@one_thread()
def fit(
    network: Network,
    steps: Iterator[Sequence[Batch]],
    count: int,
    learning_rate: float,
    progress: Progress,
    decay: float = 0.03,
) -> None:
    """Take `count` steps, each on a few batches, at a rate that falls to nothing."""
    matrices = [p for p in network.parameters() if p.ndim == 2 and min(p.shape) > 8]
    others = [p for p in network.parameters() if p.ndim == 1 or min(p.shape) <= 8]
    optimisers: tuple[torch.optim.Optimizer, ...] = (
        torch.optim.Muon(matrices, weight_decay=decay, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, weight_decay=0, betas=(0.9, 0.98)),
    )
    recent = 0.0
    for step in range(count):
        loss = torch.stack([batch_loss(network, batch) for batch in next(steps)]).sum() / CLIPS
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 5.0)
        for optimiser in optimisers:
            pace = min((step + 1) / _WARM_UP_STEPS, 1 - step / count)
            optimiser.param_groups[0]["lr"] = learning_rate * pace
            optimiser.step()
            optimiser.zero_grad()
        recent += (loss.item() - recent) / min(step + 1, 200)
        progress((step + 1) / count, f"loss {recent:.3f}")


def new_and_recent(
    rng: Rng, draw: Callable[[], Sequence[Clip]], most: int = 400
) -> Iterator[list[Batch]]:
    """Drawing a batch costs as much as learning from it, so each is shown once more later."""
    kept: list[Batch] = []
    while True:
        kept.append(stack(draw()))
        yield [kept[-1]]
        if len(kept) > most:
            yield [kept.pop(rng.integers(most // 2))]


def batch_loss(network: Network, batch: Batch) -> Tensor:
    """Cross-entropy, in which the best of the frames around a peak answers for it."""
    with torch.autocast("cpu", torch.bfloat16, enabled=_has_bfloat16()):
        logits, offsets, shares = network(batch.traces, batch.facts, batch.neighbours)
    # An unmarked frame that looks like the marked ones is likely one that the reviewer skipped.
    trust = torch.where(batch.quiet < 1, torch.sigmoid(-logits.detach()) ** 2, 1)
    elsewhere = (functional.softplus(logits) * batch.quiet * trust).sum()
    rows, frames = batch.rows[:, None], batch.positions.long()[:, None] + torch.arange(-1, 3)
    apart = batch.positions[:, None] - frames
    too_far = apart.abs() > 1 + batch.slacks[:, None]
    missed = functional.softplus(-logits[rows, frames].masked_fill(too_far, -1e4).amax(dim=1))
    pair = rows, frames[:, 1:3]
    mistimed = (offsets[pair] - apart[:, 1:3]).square().mean(dim=1) * (batch.slacks == 0)
    at_peaks = missed + 0.5 * mistimed
    if shares is not None:
        wanted = batch.shares[:, None].expand(-1, 2, -1)
        misplaced = functional.binary_cross_entropy_with_logits(
            shares[pair], wanted.nan_to_num(), wanted.isfinite(), reduction="none"
        )
        at_peaks = at_peaks + 2 * misplaced.mean(dim=(1, 2))
    loss: Tensor = elsewhere + batch.weights @ at_peaks
    return loss


@cache
def _has_bfloat16() -> bool:
    """Where the processor only imitates it, it is far slower than float32."""
    return bool(torch.cpu.get_capabilities().get("avx512_bf16"))
