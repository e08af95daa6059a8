"""Sends each kind of channel to the method that suits it."""

from bisect import bisect_left, insort
from collections.abc import Sequence
from dataclasses import replace

from ied_viewer.detectors.auto.scalp import detect_on_scalp, shipped_model
from ied_viewer.detectors.base import DEFAULT_THRESHOLD, Detection, Detector, MarkedRecording
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import Parameters
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.channel import ChannelType
from ied_viewer.review import Mark

_SAME_DISCHARGE_SECONDS = 0.2


class Auto(Detector[Parameters]):
    """The shipped model on scalp channels, and `nnmf` on intracranial ones."""

    parameter_type = Parameters

    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        raise IedViewerError(
            f"{self.name} needs no training. Detect with it as it is, or train lpp-svm, scfa or "
            "tca-sca on your marks."
        )

    def detect(
        self, recording: Recording, model: Model | None = None, progress: Progress = SILENT
    ) -> Detection:
        scalp = recording.eeg_channels(ChannelType.SCALP)
        depth = recording.eeg_channels(ChannelType.INTRACRANIAL)
        if not scalp and not depth:
            raise IedViewerError(
                f"{recording.name} has no scalp or intracranial channel. Choose EEG channels."
            )
        share = len(scalp) / (len(scalp) + len(depth))
        on_scalp = in_depth = Detection([])
        if scalp:
            on_scalp = detect_on_scalp(recording, model or shipped_model(), progress.part(0, share))
        if depth:
            contacts = recording.select(channel.name for channel in depth)
            in_depth = create_detector("nnmf").detect(contacts, None, progress.part(share, 1))
        marks = _join(in_depth.marks, on_scalp.marks)
        # With no scalp marks to lose, the bases stay at hand for the user to revise.
        return replace(
            on_scalp if scalp else in_depth,
            marks=[replace(mark, detector=self.name) for mark in marks],
            messages=on_scalp.messages + in_depth.messages,
        )


def _join(in_depth: Sequence[Mark], on_scalp: Sequence[Mark]) -> list[Mark]:
    """One mark a discharge, in time order."""
    marks = sorted(in_depth, key=_onset)
    contacts = {mark.channel for mark in in_depth}
    for mark in sorted(on_scalp, key=_onset):
        index = bisect_left(marks, mark.onset - _SAME_DISCHARGE_SECONDS, key=_onset)
        if index < len(marks) and marks[index].onset <= mark.onset + _SAME_DISCHARGE_SECONDS:
            mark = _merge(marks.pop(index), mark, contacts)
        insort(marks, mark, key=_onset)
    return marks


def _merge(first: Mark, second: Mark, contacts: set[str]) -> Mark:
    """The more confident stands. If both are confident, a contact leads, as it is the larger."""
    weaker, stronger = sorted((first, second), key=lambda mark: mark.confidence or 0)
    if (weaker.confidence or 0) < DEFAULT_THRESHOLD:
        return stronger
    lead, other = (weaker, stronger) if weaker.channel in contacts else (stronger, weaker)
    channels = tuple(dict.fromkeys(lead.channels + other.channels))
    return replace(lead, channels=channels, confidence=stronger.confidence)


def _onset(mark: Mark) -> float:
    return mark.onset
