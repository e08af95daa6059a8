"""The trainable twin of ied_viewer.detectors.auto.network, which describes the design."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.inputs import FRAME
from ied_viewer.detectors.auto.network import CONTEXT_DILATIONS, SHAPE_DILATION, SITE_DILATION

_EDGES = 24
_WIDTH = 32
_CONTEXT = 48


class Network(nn.Module):
    """Weights are kept as outputs × (taps · inputs) matrices, which the optimiser needs."""

    def __init__(self) -> None:
        super().__init__()
        self.weights = nn.ParameterDict()
        self._taps: dict[str, int] = {}
        self._add("edges", 3, 4 * FRAME // 2, _EDGES, 2.5)
        self._add("waves", 3, 2 * _EDGES, _WIDTH, 1.4)
        self._add("facts", 1, 6, _WIDTH, 0.2, bias=False)
        self._add("field", 1, _WIDTH, _WIDTH)
        self._add("field_nearby", 1, _WIDTH, _WIDTH, bias=False)
        self._add("shape", 3, _WIDTH, _WIDTH)
        self._add("head", 1, _WIDTH, _WIDTH)
        self._add("head_mean", 1, _WIDTH, _WIDTH, bias=False)
        self._add("site", 3, _WIDTH, _WIDTH)
        self._add("shares", 1, _WIDTH, 1, 0.1)
        for index in range(len(CONTEXT_DILATIONS)):
            self._add(f"context{index}", 3, 2 * _WIDTH, _CONTEXT)
            self._add(f"context{index}_out", 1, _CONTEXT, 2 * _WIDTH, 0.2, bias=False)
        self._add("verdict", 1, 2 * _WIDTH, 2, 0.1)
        self.weights["verdict_bias"].data[0] = -3

    def _add(
        self, name: str, taps: int, inputs: int, outputs: int, gain: float = 0.5, bias: bool = True
    ) -> None:
        self._taps[name] = taps
        self.weights[name] = torch.randn(outputs, taps * inputs) * gain / (taps * inputs) ** 0.5
        if bias:
            self.weights[f"{name}_bias"] = torch.zeros(outputs)

    def arrays(self) -> dict[str, Floats]:
        """The weights as the detector reads them."""
        arrays = {name: value.detach().numpy().copy() for name, value in self.weights.items()}
        for name, taps in self._taps.items():
            matrix = arrays[name]
            arrays[name] = np.ascontiguousarray(matrix.T).reshape(taps, -1, len(matrix))
        return arrays

    def _convolve(self, name: str, x: Tensor, dilation: int = 1, bias: bool = True) -> Tensor:
        """`x` is clips × sites × frames × features."""
        weight = self.weights[name]
        offset = self.weights.get(f"{name}_bias") if bias else None
        if self._taps[name] == 1:
            return functional.linear(x, weight, offset)
        kernel = weight.view(len(weight), 1, 3, -1).permute(0, 3, 1, 2)
        y = functional.conv2d(
            x.permute(0, 3, 1, 2), kernel, offset, padding=(0, dilation), dilation=(1, dilation)
        )
        return y.permute(0, 2, 3, 1)

    def forward(
        self, traces: Tensor, facts: Tensor, neighbours: Tensor
    ) -> tuple[Tensor, Tensor, Tensor]:
        """The detector's inputs and outputs, with clips as a first axis."""
        convolve = self._convolve
        clips, kinds, sites, _ = traces.shape
        halves = traces.view(clips, kinds, sites, -1, FRAME // 2).permute(0, 2, 3, 1, 4).flatten(3)
        edges = convolve("edges", halves, bias=False)
        edge_bias = self.weights["edges_bias"].to(edges.dtype)
        known = convolve("facts", facts.permute(0, 2, 3, 1).contiguous())

        def one_way_up(signed: Tensor) -> Tensor:
            x = convolve("waves", signed.relu_().reshape(clips, sites, -1, 2 * _EDGES))
            x = (x + known).relu_()
            nearby = (neighbours @ x.flatten(2)).view(x.shape)
            x = x + (convolve("field", x) + convolve("field_nearby", nearby)).relu_()
            return x + convolve("shape", x, SHAPE_DILATION).relu()

        x = (one_way_up(edge_bias + edges) + one_way_up(edge_bias - edges)) * 0.5
        x = x + (convolve("head", x) + convolve("head_mean", x.mean(1, keepdim=True))).relu_()
        x = x + convolve("site", x, SITE_DILATION).relu()
        shares = convolve("shares", x)[..., 0].transpose(1, 2)
        pooled = torch.cat([x.max(1, keepdim=True).values, x.mean(1, keepdim=True)], dim=3).float()
        for index, dilation in enumerate(CONTEXT_DILATIONS):
            y = convolve(f"context{index}", pooled, dilation).relu()
            pooled = pooled + convolve(f"context{index}_out", y)
        logits, offsets = convolve("verdict", pooled)[:, 0].float().unbind(2)
        return logits, offsets, shares.float()
