"""Scalp to intracranial translation by conditional GANs (thesis, chapter 8)."""

from dataclasses import dataclass

from ied_viewer.detectors.mapping import networks
from ied_viewer.detectors.parameters import option


@dataclass(frozen=True, kw_only=True)
class GanParameters(networks.NetworkParameters):
    width: int = networks.width_option(paper=8)
    mixed: bool = option(True, "Let every layer combine channels, not only the last", paper=False)
    filters: int = networks.filters_option(paper=128)


@dataclass(frozen=True, kw_only=True)
class UnetParameters(GanParameters):
    inputs: str = networks.inputs_option(paper="frontotemporal")


@dataclass(frozen=True, kw_only=True)
class VaeParameters(GanParameters):
    latent: int = option(16, "Dimensions of the latent space", limits=(1, 1024), paper=256)


class UnetCgan(networks.NetworkTranslator):
    """A U-net against a discriminator that also sees the scalp."""

    parameter_type = UnetParameters
    architecture = "unet"


class VaeCgan(networks.NetworkTranslator):
    """An encoder, SPADE ResNets and LSTMs against a patch discriminator."""

    parameter_type = VaeParameters
    architecture = "vae"
