"""Mapping by autoencoders, the baselines of MStI and the GANs (thesis, 7.2.5)."""

from ied_viewer.detectors.mapping.networks import NetworkParameters, NetworkTranslator


class Aae(NetworkTranslator):
    """An asymmetric autoencoder: scalp channels go in, and intracranial ones come out."""

    parameter_type = NetworkParameters
    architecture = "aae"


class Asae(Aae):
    """A second, symmetric autoencoder maps that estimate to the intracranial channels again."""

    architecture = "asae"
