"""Common and sparse common feature analysis (Abdi-Sargezeh et al., IEEE Access 2022)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.cobe import common_basis
from ied_viewer.algorithms.cp import peak_signs
from ied_viewer.algorithms.segment_features import (
    flatten,
    khatri_rao_kurtosis,
    lengths,
    project,
    standardise,
    unit,
)
from ied_viewer.algorithms.sparse_coding import ksvd
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.learning.step2_candidates.foci import focus_fields, spatial_filters
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step4_features.waveforms import waveform_features
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.detectors.parameters import option
from ied_viewer.progress import Progress

_MOST_TRACES = 1500
_DICTIONARY_NONZEROS = 4


@dataclass(frozen=True, kw_only=True)
class CfaParameters(settings.SegmentParameters):
    high: float = settings.high_option(paper=48.0)
    mains: str = settings.mains_option(paper="none")
    reference: str = settings.reference_option(paper="ears")
    classifier: str = settings.classifier_option(paper="naive-bayes")
    features: int = option(36, "Features kept by Fisher score; 0 for all", limits=(0, 10_000))
    standardise: bool = option(False, "Detrend and z-score each channel of a segment", paper=True)
    vectors: int = option(4, "Most common basis vectors", limits=(1, 20))
    epsilon: float = option(0.9, "Greatest misfit J of a common vector", limits=(0, 1), paper=0.2)
    rank: int = option(3, "Waveforms of each segment that count", limits=(1, 48), paper=32)


@dataclass(frozen=True, kw_only=True)
class ScfaParameters(CfaParameters):
    atoms: int = option(128, "Atoms in the dictionary", limits=(8, 512))
    nonzeros: int = option(8, "Atoms in a common vector", limits=(1, 32))


def _extra(segments: Floats, learnt: Arrays) -> Floats:
    """The projection's mean, which kurtosis throws away, on the channels and on each focus."""
    basis = learnt["temporal_factors"]
    sources = learnt["spatial_filters"].T @ segments
    amplitudes = project(sources, basis)
    best = np.arange(len(sources)), np.abs(amplitudes[..., 0]).argmax(axis=1)
    return flatten(
        waveform_features(segments, basis),
        np.arcsinh(amplitudes[..., 0]),
        np.arcsinh(amplitudes[best]),
        project(unit(sources[best]), basis),
        khatri_rao_kurtosis(sources[best], basis),
        (unit(project(segments, basis[:, :1])[..., 0]) @ learnt["spatial_factors"]).max(axis=1),
    )


class Cfa(SegmentDetector[CfaParameters]):
    """Classifies the kurtosis of each channel times each waveform that discharges share."""

    parameter_type = CfaParameters
    odds = 0.6

    def views(self) -> Sequence[View]:
        return [View("cfa", self._kurtosis, _extra if self.parameters.extra_features else None)]

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        segments = self.prepared(material.examples.discharges.segments)
        basis = self.basis(segments, progress)
        learnt: Arrays = {"temporal_factors": (basis * peak_signs(basis)).astype(np.float32)}
        if self.parameters.extra_features:
            # The first column of each discharge's mixing matrix (equation 3) is its field.
            fields = project(segments, learnt["temporal_factors"])[..., 0]
            learnt["spatial_factors"] = foci = focus_fields(fields).T
            learnt["spatial_filters"] = spatial_filters(foci, material.background)
        return learnt

    def basis(self, segments: Floats, progress: Progress) -> Floats:
        """The common vectors, samples × C."""
        dictionary, nonzeros = self.dictionary(segments, progress.part(0, 0.8))
        return common_basis(
            segments,
            vectors=self.parameters.vectors,
            rank=self.parameters.rank,
            epsilon=self.parameters.epsilon,
            dictionary=dictionary,
            nonzeros=nonzeros,
            progress=progress.part(0.8, 1),
        )

    def dictionary(self, segments: Floats, progress: Progress) -> tuple[Floats | None, int]:
        """The atoms that common vectors are made of, if any, and how many each may use."""
        return None, 0

    def prepared(self, segments: Floats) -> Floats:
        return standardise(segments) if self.parameters.standardise else segments

    def _kurtosis(self, segments: Floats, learnt: Arrays) -> Floats:
        """Equations 16 and 22: channels × C values."""
        return flatten(khatri_rao_kurtosis(self.prepared(segments), learnt["temporal_factors"]))


class Scfa(Cfa):
    """CFA whose common vectors are sparse in a dictionary learnt from the discharges."""

    parameter_type = ScfaParameters
    parameters: ScfaParameters

    def dictionary(self, segments: Floats, progress: Progress) -> tuple[Floats | None, int]:
        traces = segments.reshape(-1, segments.shape[-1])
        traces = traces[lengths(traces) > 0]
        rng = np.random.default_rng(0)
        traces = rng.permutation(traces)[:_MOST_TRACES]
        atoms = ksvd(traces.T, self.parameters.atoms, _DICTIONARY_NONZEROS, rng, progress=progress)
        return atoms, self.parameters.nonzeros
