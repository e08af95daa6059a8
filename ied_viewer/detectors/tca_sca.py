"""Temporal and spatial component analysis (Abdi-Sargezeh et al., ICASSP 2022)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats, Ints
from ied_viewer.algorithms.cp import cp_factors
from ied_viewer.algorithms.segment_features import (
    flatten,
    khatri_rao,
    khatri_rao_spectrogram,
    lengths,
    project,
    spectrogram,
    unit,
)
from ied_viewer.detectors.learning.cross_validation import choose_by_cross_validation
from ied_viewer.detectors.learning.operating_point import odds_for_rate
from ied_viewer.detectors.learning.segment_detector import SegmentDetector
from ied_viewer.detectors.learning.settings import SegmentParameters, Shape, classifier_option
from ied_viewer.detectors.learning.step1_reading.signal import sharpness_at
from ied_viewer.detectors.learning.step2_candidates.foci import focus_fields, spatial_filters
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.learning.step4_features.waveforms import waveform_features
from ied_viewer.detectors.learning.step5_classifying.views import View
from ied_viewer.detectors.learning.step6_scanning import with_odds
from ied_viewer.detectors.parameters import option
from ied_viewer.progress import SILENT, Progress

_SHAPE = Shape()
_RANKS_TRIED = (1, 2, 3, 4, 5)


@dataclass(frozen=True, kw_only=True)
class TcaScaParameters(SegmentParameters):
    classifier: str = classifier_option(paper="graded-tree")
    false_per_minute: float = option(
        0.0,
        "Raise the threshold until the training EEG gives so many false marks a minute; 0 not to",
        limits=(0, 60),
        paper=5.0,
    )
    rank: int = option(0, "Components of the decomposition; 0 to choose", limits=(0, 20))
    choose_rank: str = option(
        "foci",
        "Two more than the marks have foci, or the best in nested cross-validation",
        choices=("foci", "cross-validation"),
        paper="cross-validation",
    )


def temporal_features(segments: Floats, learnt: Arrays) -> Floats:
    """Spectrograms of Aᵀ ⊙ Xᵀ (equation 4): channels × R × 11 × 9 values."""
    return np.log1p(flatten(spectrogram(khatri_rao(segments, learnt["temporal_factors"]))))


def _selected_temporal(segments: Floats, learnt: Arrays, selected: Ints) -> Floats:
    return np.log1p(khatri_rao_spectrogram(segments, learnt["temporal_factors"], selected))


def _temporal_extra(segments: Floats, learnt: Arrays) -> Floats:
    """Each channel's amplitude on each temporal factor, and the field that those make."""
    temporal = learnt["temporal_factors"]
    fields = project(segments, temporal).transpose(0, 2, 1)
    amplitudes = np.einsum("nrc,cr->nr", fields, learnt["spatial_filters"])
    likeness = np.einsum("nrc,cr->nr", unit(fields), learnt["spatial_factors"])
    evidence = np.arcsinh(amplitudes) * np.abs(likeness)
    return flatten(
        waveform_features(segments, temporal),
        np.arcsinh(amplitudes),
        likeness,
        evidence,
        np.abs(evidence).max(axis=1),
    )


def spatial_features(segments: Floats, learnt: Arrays) -> Floats:
    """Spectrograms of X B (equation 5): R × 11 × 9 values."""
    return np.log1p(flatten(spectrogram(learnt["spatial_factors"].T @ segments)))


def _spatial_extra(segments: Floats, learnt: Arrays) -> Floats:
    """The field at the peak, and the waveform of each component with the background removed."""
    field = sharpness_at(segments, _SHAPE.before, _SHAPE.rate)
    sources = learnt["spatial_filters"].T @ segments
    peaks = sharpness_at(sources, _SHAPE.before, _SHAPE.rate)
    strongest = sources[np.arange(len(sources)), np.abs(peaks).argmax(axis=1)]
    matches = np.einsum("nrt,tr->nr", sources, learnt["temporal_factors"])
    likeness = unit(field) @ learnt["spatial_factors"]
    return flatten(
        likeness,
        np.abs(likeness).max(axis=1),
        np.arcsinh(peaks),
        np.arcsinh(matches),
        matches / (lengths(sources) + 1e-6),
        np.log1p(np.abs(peaks).max(axis=1)),
        np.abs(project(unit(strongest), learnt["temporal_factors"])),
    )


class TcaSca(SegmentDetector[TcaScaParameters]):
    """A discharge is a segment that both the temporal and the spatial view accept."""

    parameter_type = TcaScaParameters
    jitter = True

    def views(self) -> Sequence[View]:
        extra = self.parameters.extra_features
        # The spatial view is the cheaper, and what it rejects needs no second look.
        return (
            View("sca", spatial_features, _spatial_extra if extra else None),
            View("tca", temporal_features, _temporal_extra if extra else None, _selected_temporal),
        )

    def learn(self, material: Material, progress: Progress = SILENT) -> Arrays:
        """The paper chooses a high threshold, for about 5 false marks a minute (section 4)."""
        if not (rate := self.parameters.false_per_minute):
            return super().learn(material, progress)
        learnt = super().learn(material, progress.part(0, 0.5))
        classify = with_odds(partial(self.classify, learnt=learnt), float(learnt["odds"]))
        step = progress.part(0.5, 1, "Setting the threshold")
        odds, left = odds_for_rate(rate, material, classify, self.parameters.separation, step)
        return learnt | {"odds": np.array(learnt["odds"] * odds), "false_rate": np.array(left)}

    def notes(self, material: Material, learnt: Arrays) -> list[str]:
        notes = super().notes(material, learnt)
        if "false_rate" in learnt:
            notes.append(
                f"The threshold lets about {learnt['false_rate']:.0f} unmarked events a minute "
                "pass in the training EEG. If discharges were left unmarked there, lower it."
            )
        return notes

    def decompose(self, material: Material, progress: Progress) -> Arrays:
        def fit(examples: Examples, rank: int, progress: Progress = SILENT) -> Arrays:
            temporal, spatial = self.factorise(examples.discharges, rank, progress)
            return {
                "temporal_factors": temporal.astype(np.float32),
                "spatial_factors": spatial.astype(np.float32),
                "spatial_filters": spatial_filters(spatial, material.background),
            }

        examples, rank = material.examples, self.parameters.rank
        if not rank and self.parameters.choose_rank == "foci":
            fields = sharpness_at(examples.discharges.segments, _SHAPE.before, _SHAPE.rate)
            rank = 2 + len(focus_fields(fields))
        elif not rank:
            trying = progress.part(0, 0.9)
            rank = choose_by_cross_validation(self, examples, _RANKS_TRIED, fit, trying)
            progress = progress.part(0.9, 1)
        return fit(examples, rank, progress)

    def factorise(
        self, discharges: Examples, rank: int, progress: Progress
    ) -> tuple[Floats, Floats]:
        """A (samples × R) and B (channels × R) of the samples × channels × discharges tensor."""
        segments = discharges.segments
        if self.parameters.relative:
            # Otherwise one mark on an artefact would take a component for itself.
            segments = unit(flatten(segments)).reshape(segments.shape)
        temporal, spatial, _ = cp_factors(segments.transpose(2, 1, 0), rank, progress=progress)
        return temporal, spatial


class Tca(TcaSca):
    """The temporal view alone."""

    def views(self) -> Sequence[View]:
        return super().views()[1:]


class Sca(TcaSca):
    """The spatial view alone."""

    def views(self) -> Sequence[View]:
        return super().views()[:1]
