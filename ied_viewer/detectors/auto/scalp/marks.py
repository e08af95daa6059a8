"""Marks on scalp channels."""

from scipy.special import expit

from ied_viewer.detectors.auto.layers import Weights
from ied_viewer.detectors.auto.scalp.candidates import find_candidates
from ied_viewer.detectors.auto.scalp.groups import group_channels
from ied_viewer.detectors.auto.scalp.layout import MIN_PLACED_SITES
from ied_viewer.detectors.auto.scalp.recurrence import weigh_candidates
from ied_viewer.detectors.base import Detection
from ied_viewer.progress import Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.channel import ChannelType
from ied_viewer.review import Mark

LOWEST_CONFIDENCE = 0.03


def detect_on_scalp(recording: Recording, weights: Weights, progress: Progress) -> Detection:
    """Groups of channels are read apart, so one discharge may have a mark from each."""
    groups = group_channels(recording.eeg_channels(ChannelType.SCALP))
    marks = []
    for index, group in enumerate(groups):
        part = progress.part(index / len(groups), (index + 1) / len(groups))
        candidates = find_candidates(recording, group, weights, part)
        for onset, logit, rows in weigh_candidates(candidates, weights):
            if (confidence := float(expit(logit))) >= LOWEST_CONFIDENCE:
                names = tuple(group.names[row] for row in rows)
                marks.append(Mark(onset, channel=names[0], channels=names, confidence=confidence))
    unplaced = sum(len(group.names) for group in groups if not group.layout.is_placed)
    if not unplaced:
        return Detection(marks)
    counted = f"{unplaced} scalp channels" if unplaced > 1 else "1 scalp channel"
    message = (
        f"{counted} had no known place in a cap of {MIN_PLACED_SITES} or more 10-10 electrodes, "
        "so auto could not use the field. Expect more misses and more false marks there."
    )
    return Detection(marks, (message,))
