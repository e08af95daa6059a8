"""Least-squares mapping, the baseline of the GANs (thesis, 7.2.5)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.segment_features import flatten
from ied_viewer.algorithms.selection import stepwise
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step4_features.waveforms import waveform_features
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.detectors.mapping.base import Translation, Translator, TranslatorParameters
from ied_viewer.detectors.mapping.waveforms import leading_waveforms
from ied_viewer.detectors.parameters import option
from ied_viewer.progress import Progress

_LAG_SAMPLES = 3
_BATCH = 128
# An average reference leaves the covariance singular.
_RIDGE = 1e-6


@dataclass(frozen=True, kw_only=True)
class LeastSquaresParameters(TranslatorParameters):
    lags: int = option(3, "Also use this many steps of 15 ms each way", limits=(0, 8), paper=0)
    classifier: str = settings.classifier_option(paper="lda")
    features: int = option(
        30, "Most samples kept stepwise; 0 for all", limits=(0, 10_000), paper=60
    )


def _lagged(segments: Floats, lags: int) -> Floats:
    """n × (lags · channels) × samples, with zeros beyond a segment's ends."""
    reach, samples = lags * _LAG_SAMPLES, segments.shape[2]
    padded = np.pad(segments, ((0, 0), (0, 0), (reach, reach)))
    starts = range(0, 2 * reach + 1, _LAG_SAMPLES)
    return np.concatenate([padded[..., start : start + samples] for start in starts], axis=1)


def _estimate(segments: Floats, learnt: Arrays) -> Floats:
    """`mapping` is estimated channels × lags × scalp channels."""
    mapping = learnt["mapping"]
    estimates: Floats = flatten(mapping) @ _lagged(segments, mapping.shape[1] // 2)
    return estimates


def _samples(segments: Floats, learnt: Arrays) -> Floats:
    return flatten(_estimate(segments, learnt))


def _extra(segments: Floats, learnt: Arrays) -> Floats:
    return waveform_features(_estimate(segments, learnt), learnt["temporal_factors"])


class LeastSquares(Translator[LeastSquaresParameters]):
    """Y ≈ H X over discharges and other segments alike. The estimate's samples are classified."""

    parameter_type = LeastSquaresParameters
    odds = 0.6

    def translation(self, learnt: Arrays) -> Translation:
        return partial(_estimate, learnt=learnt)

    def views(self) -> Sequence[View]:
        extra = _extra if self.parameters.extra_features else None
        return [View("estimates", _samples, extra, choose=stepwise)]

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        examples, lags = material.examples, self.parameters.lags
        contacts = self.choose_contacts(material, progress.part(0, 0.1))
        depth = self.intracranial(material, contacts, examples, self.shape, progress.part(0.1, 0.7))
        # Both classes count equally, however many examples each has.
        weights = 1 / np.bincount(examples.labels)[examples.labels.astype(int)]
        inputs = (2 * lags + 1) * len(material.channels)
        covariance, cross = np.zeros((inputs, inputs)), np.zeros((inputs, len(contacts)))
        for first in range(0, len(examples), _BATCH):
            progress(0.7 + 0.3 * first / len(examples))
            rows = slice(first, first + _BATCH)
            scale = np.sqrt(weights[rows, None, None], dtype=float)
            x, y = (
                np.hstack(list(scale * part))
                for part in (_lagged(examples.segments[rows], lags), depth[rows])
            )
            covariance += x @ x.T
            cross += x @ y.T
        ridge = _RIDGE * np.trace(covariance) / inputs + 1e-12
        mapping = np.linalg.solve(covariance + ridge * np.eye(inputs), cross).T
        return {
            "mapping": mapping.reshape(len(contacts), 2 * lags + 1, -1).astype(np.float32),
            "estimated_channels": np.array(contacts),
            "temporal_factors": leading_waveforms(depth[examples.labels]),
        }
