"""Each detector without its paper's method, and with everything else as shipped.

A control reads the same signal, picks the same candidates, learns from the same examples with the
same classifier, and keeps the descriptors that the default adds to the paper's features.
"""

import numpy as np

from ied_viewer.algorithms.segment_features import flatten, unit
from ied_viewer.algorithms.tucker import leading_vectors
from ied_viewer.detectors.learning.step1_reading.signal import sharpness_at
from ied_viewer.detectors.learning.step2_candidates.foci import focus_fields
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.detectors.lpp_svm import LppSvm
from ied_viewer.detectors.mapping.msti import MstiTd
from ied_viewer.detectors.mapping.waveforms import leading_waveforms
from ied_viewer.detectors.scfa import Scfa
from ied_viewer.detectors.tca_sca import TcaSca


class DescriptorsAlone:
    """Each view loses the paper's features. The descriptors are all kept, as they are shipped."""

    features_kept = 0

    def views(self):
        return [View(view.name, view.extra) for view in super().views()]


class ScfaByPca(DescriptorsAlone, Scfa):
    """Principal waveforms in place of the dictionary and SCOBE, and no kurtosis."""

    def basis(self, segments, progress):
        return leading_vectors(evened(segments), 2, self.parameters.vectors)

    def views(self):
        (view,) = super().views()

        def without_kurtosis(segments, learnt):
            # Before the last descriptor stands the best source's kurtosis on each vector.
            vectors = learnt["temporal_factors"].shape[1]
            return np.delete(view.features(segments, learnt), range(-1 - vectors, -1), axis=1)

        return [View(view.name, without_kurtosis)]


class TcaScaByMeans(DescriptorsAlone, TcaSca):
    """Each focus's mean field and waveform in place of CP, and no spectrogram."""

    def factorise(self, discharges, rank, progress):
        segments = evened(discharges.segments)
        peaks = sharpness_at(segments, self.shape.before, self.shape.rate)
        fields = focus_fields(peaks)
        owners = (peaks @ fields.T).argmax(axis=1)
        foci = np.unique(owners)
        waveforms = np.array([fields[f] @ segments[owners == f].mean(axis=0) for f in foci])
        return unit(waveforms).T, fields[foci].T


class LppSvmByPca(LppSvm):
    """As many principal components in place of LPP, of unit variance as its projections are."""

    def embedding(self, waveforms, dimensions):
        directions = leading_vectors(waveforms, 1, dimensions)
        return directions / (waveforms @ directions).std(axis=0)


class MstiByWaveforms(DescriptorsAlone, MstiTd):
    """No scalogram and no tensor. The principal waveforms still come from intracranial EEG."""


class MstiByScalp(MstiByWaveforms):
    """No intracranial EEG either: the waveforms are those of the averaged scalp discharges."""

    def decompose(self, material, progress):
        learnt = self.parameters.preparation(material.background)
        segments = self.parameters.prepared(material.examples.discharges.segments, learnt)
        return learnt | {"waveforms": leading_waveforms(evened(segments).mean(axis=0)[None])}


def evened(segments):
    """Of equal size, so that a mark on an artefact counts no more than it does as shipped."""
    return unit(flatten(segments)).reshape(segments.shape)


CONTROLS = {"scfa": ScfaByPca, "tca-sca": TcaScaByMeans, "lpp-svm": LppSvmByPca}
