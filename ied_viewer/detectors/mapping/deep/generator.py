"""The sizes of any generator, and what those of the two GANs have in common."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn


class Sizes(NamedTuple):
    """`lanes` is 1 if every layer combines the inputs. If it equals `inputs`, each passes the
    convolutions alone, as with the thesis's l × 1 filters."""

    inputs: int
    outputs: int
    width: int
    lanes: int
    latent: int

    @property
    def per_lane(self) -> int:
        return self.inputs // self.lanes


class Generator(nn.Module, ABC):
    """From n × inputs × 64 to n × outputs × 64, where a large discharge is near 1."""

    def __init__(self, sizes: Sizes) -> None:
        super().__init__()
        self.sizes = sizes

    @abstractmethod
    def opponent(self) -> nn.Module:
        """A discriminator to train against."""

    @abstractmethod
    def losses(
        self, discriminator: Any, scalp: Tensor, depth: Tensor, rng: torch.Generator
    ) -> tuple[Tensor, Tensor]:
        """The generator's loss and the discriminator's."""

    def into_lanes(self, signal: Tensor) -> Tensor:
        return signal.reshape(-1, self.sizes.per_lane, signal.shape[2])

    def out_of_lanes(self, signal: Tensor) -> Tensor:
        return signal.reshape(len(signal) // self.sizes.lanes, -1, signal.shape[2])
