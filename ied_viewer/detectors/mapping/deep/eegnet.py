"""EEGNet as the thesis changed it (table 8.2)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from ied_viewer.detectors.mapping.deep.layers import KERNEL, convolution, dropout
from ied_viewer.detectors.mapping.pairs import LENGTH

_DEPTH = 2


class EegNet(nn.Module):
    """From n × channels × 64 to the logit of a discharge. The thesis has 128 `filters`."""

    def __init__(self, channels: int, filters: int) -> None:
        super().__init__()
        width = _DEPTH * filters
        self.temporal = nn.Parameter(torch.empty(filters, 1, 1, KERNEL))
        self.spatial = nn.Parameter(torch.empty(filters, _DEPTH, channels, 1))
        self.bias = nn.Parameter(torch.empty(width))
        self.depthwise = nn.Conv1d(width, width, KERNEL, padding=KERNEL // 2, groups=width)
        self.pointwise = convolution(width, width, 1)
        self.dense = nn.Linear(width * LENGTH // 4, 2 * width)
        self.output = nn.Linear(2 * width, 1)

    def forward(self, signal: Tensor, rng: torch.Generator | None = None) -> Tensor:
        # Nothing lies between the temporal and the spatial filters, so one convolution does both.
        kernels = (self.temporal * self.spatial).flatten(0, 1)
        signal = functional.conv1d(signal, kernels, self.bias, padding=KERNEL // 2)
        signal = dropout(functional.max_pool1d(signal.relu(), 2), rng)
        signal = self.pointwise(self.depthwise(signal))
        signal = dropout(functional.max_pool1d(signal.relu(), 2), rng)
        logits: Tensor = self.output(dropout(self.dense(signal.flatten(1)).relu(), rng))
        return logits[:, 0]
