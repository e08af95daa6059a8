"""AAE and ASAE (thesis, 7.2.5), each as a chain of autoencoders. The thesis gives no layers."""

from torch import nn

from ied_viewer.detectors.mapping.deep.generator import Sizes
from ied_viewer.detectors.mapping.deep.layers import convolution


def asymmetric(sizes: Sizes) -> nn.Sequential:
    return nn.Sequential(_autoencoder(sizes.inputs, sizes.width, sizes.outputs))


def asymmetric_symmetric(sizes: Sizes) -> nn.Sequential:
    return asymmetric(sizes).append(_autoencoder(sizes.outputs, sizes.width, sizes.outputs))


def _autoencoder(inputs: int, width: int, outputs: int) -> nn.Module:
    """Everything passes through a code of `width` features at a quarter of the rate."""
    return nn.Sequential(
        convolution(inputs, width, stride=2),
        nn.LeakyReLU(0.2),
        convolution(width, width, stride=2),
        nn.LeakyReLU(0.2),
        nn.Upsample(scale_factor=2, mode="linear"),
        convolution(width, width),
        nn.LeakyReLU(0.2),
        nn.Upsample(scale_factor=2, mode="linear"),
        convolution(width, outputs),
    )
