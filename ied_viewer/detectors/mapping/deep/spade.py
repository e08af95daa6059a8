"""Normalisation that the scalp signal undoes (thesis, 8.2.2.2)."""

from torch import Tensor, nn

from ied_viewer.detectors.mapping.deep.layers import convolution


class Spade(nn.Module):
    """γ × normalised + β, with γ and β made from the scalp at each sample (equation 8.10)."""

    def __init__(self, features: int, scalp: int) -> None:
        super().__init__()
        self.normalise = nn.BatchNorm1d(features, affine=False)
        self.modulation = nn.Sequential(
            convolution(scalp, features), nn.LeakyReLU(0.2), convolution(features, 2 * features, 3)
        )

    def forward(self, signal: Tensor, scalp: Tensor) -> Tensor:
        gamma, beta = self.modulation(scalp).chunk(2, 1)
        modulated: Tensor = gamma * self.normalise(signal) + beta
        return modulated


class _Step(nn.Module):
    def __init__(self, inputs: int, outputs: int, scalp: int) -> None:
        super().__init__()
        self.spade = Spade(inputs, scalp)
        self.convolution = convolution(inputs, outputs, 3)

    def forward(self, signal: Tensor, scalp: Tensor) -> Tensor:
        result: Tensor = self.convolution(self.spade(signal, scalp).tanh())
        return result


class SpadeResNet(nn.Module):
    """Two steps of SPADE, tanh and convolution. A third replaces the skip if the sizes differ."""

    def __init__(self, inputs: int, outputs: int, scalp: int) -> None:
        super().__init__()
        self.first = _Step(inputs, outputs, scalp)
        self.second = _Step(outputs, outputs, scalp)
        self.skip = _Step(inputs, outputs, scalp) if inputs != outputs else None

    def forward(self, signal: Tensor, scalp: Tensor) -> Tensor:
        skipped = signal if self.skip is None else self.skip(signal, scalp)
        result: Tensor = skipped + self.second(self.first(signal, scalp), scalp)
        return result
