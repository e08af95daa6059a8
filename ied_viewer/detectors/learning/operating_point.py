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
) -> float:
    """The factor on the odds that leaves so many unmarked detections in the training EEG at the
    default threshold. It is 1 if there are fewer: the threshold is raised and never lowered."""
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
    if not len(refused):
        return 1.0
    threshold = float(np.clip((ranked[allowed - 1] + refused[0]) / 2, DEFAULT_THRESHOLD, _SUREST))
    return (1 - threshold) / threshold
