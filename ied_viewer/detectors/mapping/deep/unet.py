"""Unet-cGAN (thesis, 8.2.1)."""

from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional

from ied_viewer.detectors.mapping.deep.generator import Generator, Sizes
from ied_viewer.detectors.mapping.deep.layers import convolution, dropout, normalisation
from ied_viewer.detectors.mapping.pairs import LENGTH

_LEVELS = 3
_L2_WEIGHT = 300.0


def _block(inputs: int, outputs: int) -> nn.Module:
    return nn.Sequential(
        convolution(inputs, outputs),
        nn.LeakyReLU(0.2),
        convolution(outputs, outputs),
        normalisation(outputs),
        nn.LeakyReLU(0.2),
    )


class Discriminator(nn.Module):
    """Gives the logit that the intracranial channels beside these scalp ones are real."""

    def __init__(self, channels: int, width: int) -> None:
        super().__init__()
        self.convolution = convolution(channels, width)
        self.dense = nn.Linear(width * LENGTH // 2, 1)

    def forward(self, scalp: Tensor, depth: Tensor, rng: torch.Generator) -> Tensor:
        features = dropout(self.convolution(torch.cat([scalp, depth], 1)).relu(), rng)
        logits: Tensor = self.dense(functional.max_pool1d(features, 2).flatten(1))
        return logits


class Unet(Generator):
    """A contracting path, an expanding one joined to it, and a dense layer for each sample."""

    def __init__(self, sizes: Sizes) -> None:
        super().__init__(sizes)
        widths = [sizes.width * 2**level for level in range(_LEVELS)]
        self.down = nn.ModuleList(_block(a, b) for a, b in pairwise([sizes.per_lane, *widths]))
        self.narrow = nn.ModuleList(convolution(2 * w, w, 1) for w in widths[-2::-1])
        self.up = nn.ModuleList(_block(2 * w, w) for w in widths[-2::-1])
        self.last = convolution(sizes.width, sizes.width if sizes.lanes == 1 else 1, 1)
        self.dense = convolution(sizes.lanes * self.last.out_channels, sizes.outputs, 1)

    def forward(self, scalp: Tensor) -> Tensor:
        signal, skipped = self.down[0](self.into_lanes(scalp)), []
        for block in self.down[1:]:
            skipped.append(signal)
            signal = block(functional.avg_pool1d(signal, 2))
        for narrow, block in zip(self.narrow, self.up, strict=True):
            signal = narrow(functional.interpolate(signal, scale_factor=2, mode="linear"))
            signal = block(torch.cat([skipped.pop(), signal], 1))
        estimate: Tensor = self.dense(self.out_of_lanes(self.last(signal)))
        return estimate

    def opponent(self) -> nn.Module:
        return Discriminator(self.sizes.inputs + self.sizes.outputs, self.sizes.width)

    def losses(
        self, discriminator: Discriminator, scalp: Tensor, depth: Tensor, rng: torch.Generator
    ) -> tuple[Tensor, Tensor]:
        """The conditional GAN's loss, and for the generator λ times L2 too (8.5, 8.7, 8.8)."""
        estimate = self(scalp)
        logits = discriminator(torch.cat([scalp, scalp]), torch.cat([depth, estimate]), rng)
        real, fake = logits.chunk(2)
        own = (
            functional.softplus(-fake).mean()
            + _L2_WEIGHT * functional.mse_loss(estimate, depth).sqrt()
        )
        return own, (functional.softplus(-real) + functional.softplus(fake)).mean()
