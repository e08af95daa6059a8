"""The trainable twins of the detector's networks, whose modules describe the design."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.fused_layer import FEATURES
from ied_viewer.detectors.auto.depth import inputs as depth
from ied_viewer.detectors.auto.depth.network import SITE_DILATIONS
from ied_viewer.detectors.auto.inputs import FRAME
from ied_viewer.detectors.auto.layers import SHAPE_DILATION, Weights
from ied_viewer.detectors.auto.scalp import inputs as scalp
from ied_viewer.detectors.auto.scalp.network import CONTEXT_DILATIONS, SITE_DILATION

_EDGES = 24
_CONTEXT = 48

# Logits and offsets as rows × frames, and for the scalp the shares as rows × frames × sites.
Verdicts = tuple[Tensor, Tensor, Tensor | None]


class Network(nn.Module):
    """Weights are kept as outputs × (taps · inputs) matrices, which the optimiser needs.

    It takes the detector's inputs with clips as a first axis, and gives `Verdicts`.
    """

    def __init__(self, traces: int, facts: int, last_features: int) -> None:
        super().__init__()
        self.weights = nn.ParameterDict()
        self._taps: dict[str, int] = {}
        self._add("edges", 3, traces * FRAME // 2, _EDGES, 2.5)
        self._add("waves", 3, 2 * _EDGES, FEATURES, 1.4)
        self._add("facts", 1, facts, FEATURES, 0.2, bias=False)
        self._add("field", 1, FEATURES, FEATURES)
        self._add("field_nearby", 1, FEATURES, FEATURES, bias=False)
        self._add("shape", 3, FEATURES, FEATURES)
        self._add("verdict", 1, last_features, 2, 0.1)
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

    def load(self, arrays: Weights) -> None:
        """The reverse of `arrays`."""
        for name, weight in self.weights.items():
            array = arrays[name].reshape(-1, len(weight)).T if name in self._taps else arrays[name]
            weight.data.copy_(torch.tensor(array))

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

    def _with_neighbours(self, name: str, x: Tensor, neighbours: Tensor) -> Tensor:
        nearby = (neighbours @ x.flatten(2)).view(x.shape)
        return x + (self._convolve(name, x) + self._convolve(f"{name}_nearby", nearby)).relu_()

    def _site_features(self, traces: Tensor, facts: Tensor, neighbours: Tensor) -> Tensor:
        convolve = self._convolve
        clips, kinds, sites, _ = traces.shape
        halves = traces.view(clips, kinds, sites, -1, FRAME // 2).permute(0, 2, 3, 1, 4).flatten(3)
        edges = convolve("edges", halves, bias=False)
        edge_bias = self.weights["edges_bias"].to(edges.dtype)
        known = convolve("facts", facts.permute(0, 2, 3, 1).contiguous())

        def one_way_up(signed: Tensor) -> Tensor:
            x = convolve("waves", signed.relu_().reshape(clips, sites, -1, 2 * _EDGES))
            x = self._with_neighbours("field", (x + known).relu_(), neighbours)
            return x + convolve("shape", x, SHAPE_DILATION).relu()

        return (one_way_up(edge_bias + edges) + one_way_up(edge_bias - edges)) * 0.5


class ScalpNetwork(Network):
    def __init__(self) -> None:
        super().__init__(scalp.TRACES, scalp.FACTS, 2 * FEATURES)
        self._add("head", 1, FEATURES, FEATURES)
        self._add("head_mean", 1, FEATURES, FEATURES, bias=False)
        self._add("site", 3, FEATURES, FEATURES)
        self._add("shares", 1, FEATURES, 1, 0.1)
        for index in range(len(CONTEXT_DILATIONS)):
            self._add(f"context{index}", 3, 2 * FEATURES, _CONTEXT)
            self._add(f"context{index}_out", 1, _CONTEXT, 2 * FEATURES, 0.2, bias=False)

    def forward(self, traces: Tensor, facts: Tensor, neighbours: Tensor) -> Verdicts:
        convolve = self._convolve
        x = self._site_features(traces, facts, neighbours)
        x = x + (convolve("head", x) + convolve("head_mean", x.mean(1, keepdim=True))).relu_()
        x = x + convolve("site", x, SITE_DILATION).relu()
        shares = convolve("shares", x)[..., 0].transpose(1, 2)
        pooled = torch.cat([x.max(1, keepdim=True).values, x.mean(1, keepdim=True)], dim=3).float()
        for index, dilation in enumerate(CONTEXT_DILATIONS):
            y = convolve(f"context{index}", pooled, dilation).relu()
            pooled = pooled + convolve(f"context{index}_out", y)
        logits, offsets = convolve("verdict", pooled)[:, 0].float().unbind(2)
        return logits, offsets, shares.float()


class DepthNetwork(Network):
    def __init__(self) -> None:
        super().__init__(depth.TRACES, depth.FACTS, FEATURES)
        for index in range(len(SITE_DILATIONS)):
            self._add(f"site{index}", 3, FEATURES, FEATURES)
        self._add("last", 1, FEATURES, FEATURES)
        self._add("last_nearby", 1, FEATURES, FEATURES, bias=False)

    def forward(self, traces: Tensor, facts: Tensor, neighbours: Tensor) -> Verdicts:
        x = self._site_features(traces, facts, neighbours)
        for index, dilation in enumerate(SITE_DILATIONS):
            x = x + self._convolve(f"site{index}", x, dilation).relu()
        x = self._with_neighbours("last", x, neighbours)
        logits, offsets = self._convolve("verdict", x).flatten(0, 1).float().unbind(2)
        return logits, offsets, None
