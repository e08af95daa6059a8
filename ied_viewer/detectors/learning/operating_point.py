"""Raising a model's threshold to a number of false marks a minute."""

import numpy as np

from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.learning.step3_examples.gathering import Material
from ied_viewer.detectors.learning.step3_examples.negatives import SAME_EVENT_SECONDS
from ied_viewer.detectors.learning.step6_scanning import Classify, best_peaks
from ied_viewer.progress import Progress
from ied_viewer.review import Status

_SUREST = 1 - 1e-9


def odds_for_rate(
    per_minute: float, material: Material, classify: Classify, separation: float, progress: Progress
) -> tuple[float, float]:
    """The factor on the odds that leaves so many unmarked detections in the training EEG at the
    default threshold, and the rate that it does leave. The threshold is never lowered."""
    false, seconds = [], 0.0
    for done, piece in enumerate(material.pieces):
        progress(done / len(material.pieces))
        peaks, confidences = best_peaks(piece.stretch, material.stage, classify, separation)
        false.append(confidences[piece.is_free(peaks, SAME_EVENT_SECONDS, Status.ACCEPTED)])
        seconds += (piece.stretch.core.stop - piece.stretch.core.start) / piece.stretch.rate
    ranked = -np.sort(-np.concatenate(false))
    allowed = max(round(per_minute * seconds / 60), 1)
    # A tie passes whole: refusing it could refuse every discharge.
    refused = ranked[ranked < ranked[:allowed].min(initial=1)]
    between = (ranked[allowed - 1] + refused[0]) / 2 if len(refused) else 0
    threshold = float(np.clip(between, DEFAULT_THRESHOLD, _SUREST))
    return (1 - threshold) / threshold, 60 * int(np.sum(ranked >= threshold)) / seconds
