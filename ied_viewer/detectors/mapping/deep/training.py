"""Seeded training of a generator, alone or against its discriminator, and of EEGNet."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ied_viewer.algorithms.arrays import Arrays, Bools, Floats
from ied_viewer.detectors.mapping.deep.autoencoder import asymmetric, asymmetric_symmetric
from ied_viewer.detectors.mapping.deep.eegnet import EegNet
from ied_viewer.detectors.mapping.deep.generator import Generator, Sizes
from ied_viewer.detectors.mapping.deep.layers import arrays_of, fresh
from ied_viewer.detectors.mapping.deep.unet import Unet
from ied_viewer.detectors.mapping.deep.vae import Vae
from ied_viewer.detectors.mapping.pairs import Pairs
from ied_viewer.detectors.threads import one_thread
from ied_viewer.progress import Progress

Batches = Callable[[], tuple[Tensor, Tensor]]

ARCHITECTURES: dict[str, Callable[[Sizes], Generator | nn.Sequential]] = {
    "unet": Unet,
    "vae": Vae,
    "aae": asymmetric,
    "asae": asymmetric_symmetric,
}

_PAIRS_A_BATCH = 32
_SEGMENTS_A_BATCH = 64
_GENERATOR_RATE = 1e-2
# A wider EEGNet takes a lower rate: 0.001 at the thesis's 128 filters.
_CLASSIFIER_RATE = 1e-3 * 128**0.5
_WARM_UP = 0.05


def train_generator(
    architecture: str, sizes: Sizes, pairs: Pairs, inputs: Floats, steps: int, progress: Progress
) -> Arrays:
    """The weights, the `inputs` matrix, the `sizes`, and the `microvolts` of an output of 1."""
    rng, batches = torch.Generator().manual_seed(0), np.random.default_rng(0)
    peaks = np.abs(pairs.depth[pairs.labels]).max(axis=(1, 2))
    microvolts = np.float32(1.2 * np.quantile(peaks, 0.9) + 1e-3)

    def batch() -> tuple[Tensor, Tensor]:
        scalp, depth = pairs.batch(_PAIRS_A_BATCH, batches)
        return torch.tensor(inputs @ scalp), torch.tensor(depth / microvolts)

    generator = fresh(lambda: ARCHITECTURES[architecture](sizes), rng)
    with one_thread():
        if isinstance(generator, Generator):
            _train_against_opponent(generator, batch, steps, rng, progress)
        else:
            _train_in_turn(generator, batch, steps, progress)
    facts = {"inputs": inputs, "sizes": np.array(sizes), "microvolts": np.array(microvolts)}
    return arrays_of(generator) | facts


def train_classifier(
    estimates: Floats, labels: Bools, filters: int, steps: int, progress: Progress
) -> Arrays:
    """EEGNet's weights, with the `gain` that its input takes."""
    rng = torch.Generator().manual_seed(0)
    gain = np.float32(1 / (estimates.std() + 1e-6))
    signals, targets = torch.tensor(estimates * gain), torch.tensor(labels, dtype=torch.float32)
    network = fresh(lambda: EegNet(estimates.shape[1], filters), rng)
    with one_thread():
        for _ in _descend([network], _CLASSIFIER_RATE / filters**0.5, steps, progress):
            rows = torch.randint(len(labels), (_SEGMENTS_A_BATCH,), generator=rng)
            logits = network(signals[rows], rng)
            functional.binary_cross_entropy_with_logits(logits, targets[rows]).backward()
    return arrays_of(network) | {"gain": np.array(gain)}


def _train_against_opponent(
    generator: Generator, batch: Batches, steps: int, rng: torch.Generator, progress: Progress
) -> None:
    discriminator = fresh(generator.opponent, rng)
    for _ in _descend([generator, discriminator], _GENERATOR_RATE, steps, progress):
        own, opposed = generator.losses(discriminator, *batch(), rng)
        opposed.backward(inputs=list(discriminator.parameters()), retain_graph=True)
        own.backward(inputs=list(generator.parameters()))


def _train_in_turn(chain: nn.Sequential, batch: Batches, steps: int, progress: Progress) -> None:
    """Each autoencoder maps what the finished ones before it give to the true signal."""
    for done, autoencoder in enumerate(chain):
        finished, share = chain[:done], progress.part(done / len(chain), (done + 1) / len(chain))
        for _ in _descend([autoencoder], _GENERATOR_RATE, steps, share):
            scalp, depth = batch()
            with torch.no_grad():
                given = finished(scalp)
            functional.mse_loss(autoencoder(given), depth).backward()


def _descend(
    networks: Sequence[nn.Module], rate: float, steps: int, progress: Progress
) -> Iterator[None]:
    """Yield for the gradients of each step of Adam, whose rate rises briefly and falls to 0."""
    parameters = [values for network in networks for values in network.parameters()]
    optimiser = torch.optim.Adam(parameters, betas=(0.8, 0.99), fused=True)
    for step in range(steps):
        progress(step / steps)
        share = min((step + 1) / (_WARM_UP * steps), 1 - step / steps)
        optimiser.param_groups[0]["lr"] = rate * share
        optimiser.zero_grad()
        yield
        optimiser.step()
