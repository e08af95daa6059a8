"""Marks on scalp channels, from the shipped model."""

from functools import cache

from scipy.special import expit

from ied_viewer.detectors.auto.candidates import find_candidates
from ied_viewer.detectors.auto.groups import group_channels
from ied_viewer.detectors.auto.layout import MIN_PLACED_SITES
from ied_viewer.detectors.auto.recurrence import weigh_candidates
from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.model import MODEL_SUFFIX, Model, load_model
from ied_viewer.files import resource_path
from ied_viewer.progress import Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.channel import ChannelType
from ied_viewer.review import Mark

MODEL_PATH = resource_path(f"auto{MODEL_SUFFIX}")
LOWEST_CONFIDENCE = 0.03


@cache
def shipped_model() -> Model:
    return load_model(MODEL_PATH)


def detect_on_scalp(recording: Recording, model: Model, progress: Progress) -> Detection:
    """Groups of channels are read apart, so one discharge may have a mark from each."""
    groups = group_channels(recording.eeg_channels(ChannelType.SCALP))
    marks = []
    for index, group in enumerate(groups):
        part = progress.part(index / len(groups), (index + 1) / len(groups))
        candidates = find_candidates(recording, group, model.arrays, part)
        for candidate, logit in weigh_candidates(candidates, model.arrays):
            if (confidence := float(expit(logit))) >= LOWEST_CONFIDENCE:
                names = tuple(group.names[row] for row in candidate.rows)
                marks.append(
                    Mark(candidate.onset, channel=names[0], channels=names, confidence=confidence)
                )
    unplaced = sum(len(group.names) for group in groups if not group.layout.is_placed)
    if not unplaced:
        return Detection(marks)
    counted = f"{unplaced} scalp channels" if unplaced > 1 else "1 scalp channel"
    message = (
        f"{counted} had no known place in a cap of {MIN_PLACED_SITES} or more 10-10 electrodes, "
        "so auto could not use the field. Expect more misses and more false marks there."
    )
    return Detection(marks, (message,))
