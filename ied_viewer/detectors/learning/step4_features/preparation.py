"""How the thesis's methods prepare a segment: whitened by default, detrended as published."""

from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.segment_features import detrend, flatten, lengths, spectrogram
from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.parameters import option

_SHRINKAGE = 0.002


def scales_option(paper: int) -> int:
    return option(12, "Frequencies of the wavelet transform", limits=(2, 64), paper=paper)


def magnitudes_option(paper: str) -> str:
    choices = ("logarithm", "plain", "squared")
    return option("logarithm", "How spectrograms are scaled", choices=choices, paper=paper)


def detrend_option(paper: bool) -> bool:
    return option(False, "Take each segment's linear trend away", paper=paper)


@dataclass(frozen=True, kw_only=True)
class PreparedParameters(settings.SegmentParameters):
    """The paper's values are those of chapter 5."""

    high: float = settings.high_option(paper=48.0)
    mains: str = settings.mains_option(paper="none")
    classifier: str = settings.classifier_option(paper="bagged-trees")
    detrend: bool = detrend_option(paper=True)
    whiten: bool = option(True, "Cancel the background that channels share", paper=False)

    def preparation(self, background: Floats) -> Arrays:
        """What `prepared` needs to have learnt, from segments without a mark."""
        return {"whitening": whitening(background)} if self.whiten else {}

    def prepared(self, segments: Floats, learnt: Arrays) -> Floats:
        whitened = learnt["whitening"] @ segments if self.whiten else segments
        return self.detrended(whitened)

    def detrended(self, traces: Floats) -> Floats:
        return detrend(traces) if self.detrend else traces


def whitening(background: Floats) -> Floats:
    """Channels × channels: makes the background uncorrelated, and of unit variance on average.

    Of all such matrices it is the one that leaves each channel most like itself.
    """
    covariance = background_covariance(background)
    variances, axes = np.linalg.eigh(covariance)
    matrix = axes / np.sqrt(np.abs(variances) + _SHRINKAGE * variances.mean() + 1e-12) @ axes.T
    return to_unit_variance(matrix, covariance)


def background_covariance(background: Floats) -> Floats:
    """Channels × channels. No segment counts for more than a usual one."""
    sizes = lengths(flatten(background)) + 1e-12
    tempered = background * np.minimum(1, np.median(sizes) / sizes)[:, None, None]
    samples = flatten(tempered.transpose(1, 0, 2)).astype(float)
    covariance: Floats = samples @ samples.T / samples.shape[1]
    return covariance


def to_unit_variance(matrix: Floats, covariance: Floats) -> Floats:
    spread = np.sqrt(np.trace(matrix @ covariance @ matrix.T) / len(matrix))
    return np.asarray(matrix / (spread or 1), np.float32)


def spectrogram_features(traces: Floats, magnitudes: str) -> Floats:
    """n × traces × 96 to n × (traces · 11 · 9)."""
    features = flatten(spectrogram(traces))
    if magnitudes == "plain":
        return features
    return np.square(features) if magnitudes == "squared" else np.log1p(features)
