"""VAE-cGAN (thesis, 8.2.2)."""

from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional

from ied_viewer.detectors.mapping.deep.generator import Generator, Sizes
from ied_viewer.detectors.mapping.deep.layers import strided
from ied_viewer.detectors.mapping.deep.spade import SpadeResNet
from ied_viewer.detectors.mapping.pairs import LENGTH

_LEVELS = 3
_COARSEST = LENGTH // 2**_LEVELS
_DISCRIMINATOR_WIDTHS = (1, 4, 8, 16)
_KL_WEIGHT, _L1_WEIGHT, _MATCHING_WEIGHT = 0.05, 1000.0, 1.0


class PatchDiscriminator(nn.Module):
    """Judges each intracranial channel by itself: the patch is 1 × channels."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleList(strided(a, b) for a, b in pairwise(_DISCRIMINATOR_WIDTHS))
        self.layers.append(nn.Conv1d(_DISCRIMINATOR_WIDTHS[-1], 1, _COARSEST))

    def forward(self, depth: Tensor) -> list[Tensor]:
        """Each layer's output; the last is the verdict."""
        outputs = [depth.reshape(-1, 1, LENGTH)]
        for layer in self.layers:
            outputs.append(layer(outputs[-1]))
        return outputs[1:]


class Vae(Generator):
    """The scalp is encoded as z, and also steers every SPADE block that decodes z."""

    def __init__(self, sizes: Sizes) -> None:
        super().__init__(sizes)
        width, features = sizes.width, sizes.lanes * sizes.width
        widths = pairwise([sizes.per_lane, *[width] * _LEVELS])
        self.encoder = nn.Sequential(*(strided(a, b) for a, b in widths))
        self.gaussian = nn.Linear(features * _COARSEST, 2 * sizes.latent)
        self.expand = nn.Linear(sizes.latent, 2 * features * _COARSEST)
        self.resnets = nn.ModuleList(
            SpadeResNet(a, b, sizes.per_lane) for a, b in pairwise([2 * width, *[width] * _LEVELS])
        )
        self.lstm = nn.LSTM(features, 2 * width, num_layers=2, batch_first=True)
        self.dense = nn.Linear(2 * width, sizes.outputs)

    def encode(self, scalp: Tensor) -> tuple[Tensor, Tensor]:
        """The mean and the log variance of z."""
        encoded = self.out_of_lanes(self.encoder(self.into_lanes(scalp)))
        mean, log_variance = self.gaussian(encoded.flatten(1)).chunk(2, 1)
        return mean, log_variance

    def decode(self, scalp: Tensor, latent: Tensor) -> Tensor:
        scalp = self.into_lanes(scalp)
        signal = self.expand(latent).reshape(len(scalp), -1, _COARSEST)
        for resnet in self.resnets:
            steering = functional.avg_pool1d(scalp, LENGTH // signal.shape[2])
            signal = functional.interpolate(resnet(signal, steering), scale_factor=2)
        sequence, _ = self.lstm(self.out_of_lanes(signal).transpose(1, 2))
        estimate: Tensor = self.dense(sequence).tanh().transpose(1, 2)
        return estimate

    def forward(self, scalp: Tensor) -> Tensor:
        """With the mean of z, so that an estimate is the same every time."""
        return self.decode(scalp, self.encode(scalp)[0])

    def opponent(self) -> nn.Module:
        return PatchDiscriminator()

    def losses(
        self, discriminator: PatchDiscriminator, scalp: Tensor, depth: Tensor, rng: torch.Generator
    ) -> tuple[Tensor, Tensor]:
        """Hinge losses, and for the generator KL, L1 and feature matching too (8.11 to 8.14)."""
        mean, log_variance = self.encode(scalp)
        noise = torch.randn(mean.shape, generator=rng)
        estimate = self.decode(scalp, mean + noise * (log_variance / 2).exp())
        layers = [output.chunk(2) for output in discriminator(torch.cat([depth, estimate]))]
        real, fake = layers[-1]
        divergence = (mean**2 + log_variance.exp() - 1 - log_variance).sum(1).mean() / 2
        matching = sum(functional.l1_loss(made, true.detach()) for true, made in layers)
        own = (
            -fake.mean()
            + _KL_WEIGHT * divergence
            + _L1_WEIGHT * functional.l1_loss(estimate, depth)
            + _MATCHING_WEIGHT * matching
        )
        return own, (1 - real).relu().mean() + (1 + fake).relu().mean()
