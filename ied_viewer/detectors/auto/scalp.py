"""Marks on scalp channels, from the shipped model."""

from functools import cache

from scipy.special import expit

from ied_viewer.detectors.auto.candidates import find_candidates
from ied_viewer.detectors.auto.groups import group_channels
from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.model import MODEL_SUFFIX, Model, load_model
from ied_viewer.files import resource_path
from ied_viewer.progress import Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.channel import ChannelType
from ied_viewer.review import Mark

MODEL_PATH = resource_path(f"auto{MODEL_SUFFIX}")


@cache
def shipped_model() -> Model:
    return load_model(MODEL_PATH)


def detect_on_scalp(recording: Recording, model: Model, progress: Progress) -> Detection:
    """Groups of channels are read apart, so one discharge may have a mark from each."""
    groups = group_channels(recording.eeg_channels(ChannelType.SCALP))
    marks = []
    for index, group in enumerate(groups):
        part = progress.part(index / len(groups), (index + 1) / len(groups))
        for candidate in find_candidates(recording, group, model.arrays, part):
            names = tuple(group.names[row] for row in candidate.rows)
            confidence = float(expit(candidate.logit - 1))
            marks.append(
                Mark(candidate.onset, channel=names[0], channels=names, confidence=confidence)
            )
    unplaced = sum(len(group.names) for group in groups if not group.layout.is_placed)
    if not unplaced:
        return Detection(marks)
    message = (
        f"{unplaced} scalp channel(s) could not be placed on a cap of 10-10 electrodes, so auto "
        "judged them without a field. Expect more misses and more false marks there."
    )
    return Detection(marks, (message,))
