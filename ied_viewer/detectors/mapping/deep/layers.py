"""Parts of every network. Signals are n × features × samples.

Randomness comes from a generator that is passed in, never from PyTorch's global one.
"""

from collections.abc import Callable
from typing import TypeVar

import torch
from torch import Tensor, nn

from ied_viewer.algorithms.arrays import Arrays

N = TypeVar("N", bound=nn.Module)

KERNEL = 5
_DROPOUT = 0.2


def convolution(inputs: int, outputs: int, kernel: int = KERNEL, stride: int = 1) -> nn.Conv1d:
    return nn.Conv1d(inputs, outputs, kernel, stride, padding=kernel // 2)


def normalisation(features: int) -> nn.Module:
    """Instance normalisation: each feature of each segment, across time."""
    return nn.GroupNorm(features, features)


def strided(inputs: int, outputs: int) -> nn.Module:
    """Halves the samples."""
    return nn.Sequential(
        convolution(inputs, outputs, stride=2), normalisation(outputs), nn.LeakyReLU(0.2)
    )


def dropout(signal: Tensor, rng: torch.Generator | None) -> Tensor:
    """Without a generator, as after training, nothing is dropped."""
    if rng is None:
        return signal
    return signal * ((torch.rand(signal.shape, generator=rng) > _DROPOUT) / (1 - _DROPOUT))


def fresh(build: Callable[[], N], rng: torch.Generator) -> N:
    """A network to train."""
    network = _empty(build)
    for module in network.modules():
        if isinstance(module, nn.GroupNorm | nn.BatchNorm1d):
            module.reset_parameters()
            continue
        for values in module.parameters(recurse=False):
            bound = (3 / values[0].numel()) ** 0.5 if values.ndim > 1 else 0.0
            nn.init.uniform_(values, -bound, bound, generator=rng)
    return network


def restored(build: Callable[[], N], arrays: Arrays) -> N:
    """A trained network. Raises `KeyError` or `ValueError` if the arrays are not its own."""
    network = _empty(build)
    for name, values in network.state_dict().items():
        if arrays[name].shape != values.shape:
            raise ValueError(f"{name} has the wrong shape")
        values.copy_(torch.tensor(arrays[name]))
    return network.eval().requires_grad_(False)


def arrays_of(network: nn.Module) -> Arrays:
    return {name: values.numpy().copy() for name, values in network.state_dict().items()}


def _empty(build: Callable[[], N]) -> N:
    with torch.device("meta"):
        network = build()
    return network.to_empty(device="cpu")
