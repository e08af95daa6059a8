"""Mapping scalp to intracranial time–frequency features (thesis, chapter 7)."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats, Ints
from ied_viewer.algorithms.cp import cp_factors, peak_signs
from ied_viewer.algorithms.segment_features import flatten, project
from ied_viewer.algorithms.selection import mrmr
from ied_viewer.algorithms.tucker import mode_products, tucker_factors
from ied_viewer.algorithms.wavelets import (
    morlet_frequencies,
    projected_scalogram,
    reduced_scalogram,
    scalogram,
)
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.cross_validation import choose_by_cross_validation
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.learning.step4_features import preparation
from ied_viewer.detectors.learning.step4_features.waveforms import waveform_features
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.detectors.mapping.base import MappingDetector, MappingParameters
from ied_viewer.detectors.mapping.waveforms import leading_waveforms
from ied_viewer.detectors.parameters import option
from ied_viewer.progress import SILENT, Progress

_MOST_VALUES = 3_000_000
_FEWEST_SEGMENTS = 20
_RANKS_TRIED = (3, 4, 5, 6, 7, 8)
# Scalograms are smooth: this many components in time and in frequency hold nearly all of them.
_COMPRESSED = (24, 8)


@dataclass(frozen=True, kw_only=True)
class MstiParameters(MappingParameters, preparation.PreparedParameters):
    mains: str = settings.mains_option(paper="50")
    reference: str = settings.reference_option(paper="frontal")
    classifier: str = settings.classifier_option(paper="bagged-trees")
    features: int = option(30, "Features kept by MRMR; 0 for all", limits=(0, 10_000), paper=80)
    scales: int = preparation.scales_option(paper=37)
    rank: int = option(5, "Components; 0 for nested cross-validation", limits=(0, 20), paper=0)


@dataclass(frozen=True, kw_only=True)
class MstiTdParameters(MstiParameters):
    features: int = option(30, "Features kept by MRMR; 0 for all", limits=(0, 10_000), paper=100)


class Msti(MappingDetector[MstiParameters]):
    """Projects the scalp's scalograms on the temporal factors of the intracranial ones."""

    @abstractmethod
    def temporal_factors(self, tensor: Floats, rank: int, progress: Progress) -> Floats:
        """Samples × R, of samples × frequencies × contacts × discharges."""

    def views(self) -> Sequence[View]:
        extra = self._extra if self.parameters.extra_features else None
        return [View("msti", self._features, extra, self._selected, mrmr)]

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        settings, examples = self.parameters, material.examples
        frequencies = morlet_frequencies(settings.scales, settings.high / self.shape.rate)
        contacts = self.choose_contacts(material, progress.part(0, 0.1))
        size = len(contacts) * settings.scales * self.shape.length

        def fit(examples: Examples, rank: int, progress: Progress = SILENT) -> Arrays:
            discharges = examples.discharges.at_most(max(_MOST_VALUES // size, _FEWEST_SEGMENTS))
            reading = progress.part(0, 0.3)
            depth = self.intracranial(material, contacts, discharges, self.shape, reading)
            tensor = np.ascontiguousarray(scalogram(settings.detrended(depth), frequencies).T)
            temporal = self.temporal_factors(tensor, rank, progress.part(0.3, 1))
            return settings.preparation(material.background) | {
                "temporal_factors": (temporal * peak_signs(temporal)).astype(np.float32),
                "frequencies": frequencies,
                "decomposed": np.array(len(discharges)),
                "waveforms": leading_waveforms(depth),
            }

        rank, progress = settings.rank, progress.part(0.1, 1)
        if not rank:
            trying, progress = progress.part(0, 0.9), progress.part(0.9, 1)
            rank = choose_by_cross_validation(self, examples, _RANKS_TRIED, fit, trying)
        return fit(examples, rank, progress)

    def _extra(self, segments: Floats, learnt: Arrays) -> Floats:
        """Magnitudes lose the sign, which the intracranial waveforms keep."""
        return waveform_features(self.parameters.prepared(segments, learnt), learnt["waveforms"])

    def _features(self, segments: Floats, learnt: Arrays) -> Floats:
        """Y ×₁ Aᵀ (equations 7.4 and 7.5): channels × frequencies × R values."""
        return reduced_scalogram(
            self.parameters.prepared(segments, learnt),
            learnt["frequencies"],
            lambda magnitudes: flatten(project(magnitudes, learnt["temporal_factors"])),
        )

    def _selected(self, segments: Floats, learnt: Arrays, selected: Ints) -> Floats:
        frequencies, temporal = learnt["frequencies"], learnt["temporal_factors"]
        return projected_scalogram(
            self.parameters.prepared(segments, learnt), frequencies, temporal, selected
        )


class MstiCpd(Msti):
    """With a CP decomposition, of the tensor compressed in time and frequency."""

    parameter_type = MstiParameters

    def temporal_factors(self, tensor: Floats, rank: int, progress: Progress) -> Floats:
        bases = tucker_factors(tensor, _COMPRESSED, rounds=0)
        compressed = mode_products(tensor, [basis.T for basis in bases])
        return bases[0] @ cp_factors(compressed, rank, progress=progress)[0]


class MstiTd(Msti):
    """With a Tucker decomposition of one rank in time, frequency and space."""

    parameter_type = MstiTdParameters

    def temporal_factors(self, tensor: Floats, rank: int, progress: Progress) -> Floats:
        return tucker_factors(tensor, (rank,) * 3, progress=progress)[0]
