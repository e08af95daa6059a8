"""Running a detector with whatever there is to learn from."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from ied_viewer.detectors.base import (
    DEFAULT_THRESHOLD,
    Detection,
    Detector,
    MarkedRecording,
    Offer,
    TooFewMarks,
)
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import Value
from ied_viewer.detectors.registry import Needs, create_detector, find_entry
from ied_viewer.detectors.seizures import without_seizures
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.review import Mark, Status, status_for
from ied_viewer.review.matching import outside
from ied_viewer.review.span import Stretch

DEFAULT_DETECTOR = "auto"


def run_detector(
    name: str,
    recording: Recording,
    *,
    marks: Sequence[Mark] = (),
    model: Model | None = None,
    preset: str = "default",
    settings: Mapping[str, Value] | None = None,
    progress: Progress = SILENT,
    offer: Offer | None = None,
    seizures: Sequence[Stretch] = (),
) -> Detection:
    """Apply `model`, else learn from the accepted `marks`, else from the confident ones of auto.

    The `seizures` are searched, but not learnt from.
    """
    if not recording.eeg_channels():
        raise IedViewerError(
            f"No channel of {recording.name} is usable EEG. "
            "Check their types and quality in the window, under Recording > Channels."
        )
    if model is not None:
        return detector_for(model).detect_early(recording, model, progress, offer)
    detector = create_detector(name, preset, settings)
    if find_entry(name).needs is Needs.NOTHING:
        return detector.detect_early(recording, None, progress, offer)
    detector.check(recording)
    decided = [mark for mark in marks if mark.status is not Status.CANDIDATE]
    marked = without_seizures(MarkedRecording(recording, decided), seizures)
    if any(mark.status is Status.ACCEPTED for mark in marked.marks):
        return _trained(detector, recording, marked, progress)
    return _self_trained(detector, recording, marked, progress)


def detector_for(model: Model) -> Detector[Any]:
    """The detector with the settings that the model was trained with."""
    kind = find_entry(model.detector).load()
    known = {field.name for field in fields(kind.parameter_type)}
    stored = {name: value for name, value in model.parameters.items() if name in known}
    return kind(model.detector, kind.parameter_type(**stored))


def _trained(
    detector: Detector[Any], recording: Recording, marked: MarkedRecording, progress: Progress
) -> Detection:
    accepted = sum(mark.status is Status.ACCEPTED for mark in marked.marks)
    source = f"{accepted} accepted and {len(marked.marks) - accepted} rejected marks"
    learnt = detector.train([marked], progress.part(0, 0.5))
    return _detect_with(detector, recording, learnt, source, progress.part(0.5, 1))


def _self_trained(
    detector: Detector[Any], recording: Recording, marked: MarkedRecording, progress: Progress
) -> Detection:
    rejected = marked.marks
    found = create_detector(DEFAULT_DETECTOR).detect(marked.recording, None, progress.part(0, 0.3))
    confident = [mark for mark in found.marks if (mark.confidence or 0) >= DEFAULT_THRESHOLD]
    confident = outside(confident, [(mark.onset, mark.duration) for mark in rejected])
    examples = [_as_example(mark) for mark in confident]
    source = f"{len(examples)} confident marks of auto, as none is accepted yet"
    try:
        material = [replace(marked, marks=[*examples, *rejected])]
        learnt = detector.train(material, progress.part(0.3, 0.65))
    except TooFewMarks as error:
        why = f"auto has {len(examples)} confident marks here, so nothing was marked"
        return Detection([], (f"{detector.name} has nothing to learn from: {why}. {error}",))
    return _detect_with(detector, recording, learnt, source, progress.part(0.65, 1))


def _as_example(mark: Mark) -> Mark:
    """Confidence stands in for the score, for the detectors that weigh by it."""
    above = ((mark.confidence or 0) - DEFAULT_THRESHOLD) / (1 - DEFAULT_THRESHOLD)
    score = 5 + min(int(5 * above), 4)
    return replace(mark, status=status_for(score), score=score)


def _detect_with(
    detector: Detector[Any], recording: Recording, model: Model, source: str, progress: Progress
) -> Detection:
    detection = detector.detect(recording, model, progress)
    said = f"{detector.name} learnt from {source}."
    return Detection(detection.marks, (said, *detection.messages), model)
