"""What the methods that learn from scores share."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.algorithms.segment_features import flatten, lengths, project, unit
from ied_viewer.detectors.base import MarkedRecording, TooFewMarks
from ied_viewer.detectors.learning.step1_reading.marks import (
    FEWEST_MARKS,
    marks_with,
    require_marks,
)
from ied_viewer.detectors.learning.step3_examples.segments import Examples
from ied_viewer.detectors.learning.step4_features.preparation import PreparedParameters
from ied_viewer.detectors.learning.step4_features.waveforms import waveform_features
from ied_viewer.review import Status

ACCEPTING_SCORES = (5, 6, 7, 8, 9)


def require_scores(detector: str, examples: Sequence[MarkedRecording]) -> None:
    accepted = [mark for example in examples for mark in marks_with(example, Status.ACCEPTED)]
    require_marks(detector, len(accepted))
    count = sum(mark.score in ACCEPTING_SCORES for mark in accepted)
    if count < FEWEST_MARKS:
        raise TooFewMarks(
            f"{detector} learns from scores, and {count} of the {len(accepted)} accepted marks "
            f"have one. Give at least {FEWEST_MARKS} a score from 5 to 9, or use sca."
        )


def scored(detector: str, discharges: Examples) -> Examples:
    """Those with a score. The others train the classifier alone."""
    kept = discharges[discharges.scores >= ACCEPTING_SCORES[0]]
    if not len(kept):
        raise TooFewMarks(
            f"{detector} learns from scores, and the sample of marks that it trains on has none. "
            "Give more marks a score from 5 to 9, or use sca."
        )
    return kept


def slices(segments: Floats, parameters: PreparedParameters, learnt: Arrays) -> Floats:
    """Samples × channels × discharges, to decompose."""
    segments = parameters.prepared(segments, learnt)
    if parameters.whiten:
        # Otherwise one mark on an artefact would take a component for itself.
        segments = unit(flatten(segments)).reshape(segments.shape)
    return segments.T


def factor_arrays(temporal: Floats, spatial: Floats, learnt: Arrays) -> Arrays:
    """`spatial_filters` give the components, and `spatial_factors` are their fields."""
    whitening = learnt.get("whitening", np.eye(len(spatial)))
    return learnt | {
        "temporal_factors": temporal.astype(np.float32),
        "spatial_factors": unit(np.linalg.lstsq(whitening, spatial)[0].T).T.astype(np.float32),
        "spatial_filters": (whitening.T @ spatial).astype(np.float32),
    }


def component_features(segments: Floats, learnt: Arrays) -> Floats:
    """How each component follows its own time course, with the sign that spectrograms lose."""
    components, temporal = learnt["spatial_filters"].T @ segments, learnt["temporal_factors"]
    matches = np.einsum("nrr->nr", project(components, temporal))
    return flatten(
        np.arcsinh(matches),
        matches / (lengths(components) + 1e-6),
        waveform_features(components, temporal),
    )
