"""Every detector by name. A detector's module loads only when it is used."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from ied_viewer.detectors.base import Detector
from ied_viewer.detectors.parameters import Value
from ied_viewer.errors import IedViewerError


class Needs(StrEnum):
    """What a detector learns from."""

    NOTHING = "nothing"
    MARKS = "your marks"
    SCORES = "your scores"
    INTRACRANIAL = "concurrent intracranial channels"


@dataclass(frozen=True)
class Entry:
    """`location` is `module:Class` within this package."""

    name: str
    location: str
    needs: Needs
    summary: str
    featured: bool = False

    def load(self) -> type[Detector[Any]]:
        module, name = self.location.split(":")
        loaded: type[Detector[Any]] = getattr(
            importlib.import_module(f"{__package__}.{module}"), name
        )
        return loaded


_ENTRIES = (
    Entry("auto", "auto:Auto", Needs.NOTHING, "The first choice for any recording", True),
    Entry("nnmf", "nnmf:Nnmf", Needs.NOTHING, "Finds recurring foci, best in depth EEG", True),
    Entry("lpp-svm", "lpp_svm:LppSvm", Needs.MARKS, "Learns the waveform at each focus", True),
    Entry("scfa", "scfa:Scfa", Needs.MARKS, "Learns sparse features that discharges share", True),
    Entry("tca-sca", "tca_sca:TcaSca", Needs.MARKS, "Learns shape and field together", True),
    Entry("cfa", "scfa:Cfa", Needs.MARKS, "SCFA without the sparse dictionary"),
    Entry("tca", "tca_sca:Tca", Needs.MARKS, "Learns the discharges' shape in time"),
    Entry("sca", "tca_sca:Sca", Needs.MARKS, "Learns the discharges' field"),
    Entry("kurtosis", "baselines.kurtosis:Kurtosis", Needs.MARKS,
          "Baseline: each channel's kurtosis"),
    Entry("tf", "baselines.tf:Tf", Needs.MARKS, "Baseline: each channel's spectrogram"),
    Entry("smlrat", "baselines.smlrat:Smlrat", Needs.MARKS, "Baseline: a tensor of wavelets"),
    Entry("smca", "smca:Smca", Needs.SCORES, "Learns the field of each score's discharges"),
    Entry("sca-iedp", "sca_iedp:ScaIedp", Needs.SCORES, "Learns the field, weighted by score"),
    Entry("msti-cpd", "mapping.msti:MstiCpd", Needs.INTRACRANIAL,
          "Seeks the intracranial time course on the scalp (CP)"),
    Entry("msti-td", "mapping.msti:MstiTd", Needs.INTRACRANIAL,
          "Seeks the intracranial time course on the scalp (Tucker)"),
    Entry("unet-cgan", "mapping.gans:UnetCgan", Needs.INTRACRANIAL,
          "Estimates intracranial traces with a U-net; needs PyTorch"),
    Entry("vae-cgan", "mapping.gans:VaeCgan", Needs.INTRACRANIAL,
          "Estimates intracranial traces with a VAE; needs PyTorch"),
    Entry("least-squares", "mapping.least_squares:LeastSquares", Needs.INTRACRANIAL,
          "Baseline: estimates intracranial traces linearly"),
    Entry("aae", "mapping.autoencoders:Aae", Needs.INTRACRANIAL,
          "Baseline: estimates intracranial traces with an autoencoder; needs PyTorch"),
    Entry("asae", "mapping.autoencoders:Asae", Needs.INTRACRANIAL,
          "Baseline: estimates intracranial traces with two autoencoders; needs PyTorch"),
)  # fmt: skip
DETECTORS = {entry.name: entry for entry in _ENTRIES}


def grouped_entries() -> dict[str, list[Entry]]:
    """By what they need, the featured ones first."""
    groups: dict[str, list[Entry]] = {}
    for entry in _ENTRIES:
        groups.setdefault(f"Needs {entry.needs}", []).append(entry)
    return groups


def find_entry(name: str) -> Entry:
    if name not in DETECTORS:
        raise IedViewerError(f"There is no detector {name!r}. Choose from {', '.join(DETECTORS)}.")
    return DETECTORS[name]


def create_detector(
    name: str, preset: str = "default", settings: Mapping[str, Value] | None = None
) -> Detector[Any]:
    kind = find_entry(name).load()
    return kind(name, kind.parameter_type.build(preset, settings))
