"""Sends each kind of channel to the network that suits it."""

from bisect import bisect_left, insort
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from operator import methodcaller

from ied_viewer.algorithms.electrodes import side_of
from ied_viewer.detectors.auto.depth.chains import chain_channels
from ied_viewer.detectors.auto.depth.marks import DepthSearch
from ied_viewer.detectors.auto.scalp.groups import group_channels
from ied_viewer.detectors.auto.scalp.marks import ScalpSearch, messages_about
from ied_viewer.detectors.auto.search import Search, run_in_step
from ied_viewer.detectors.auto.weights import weights_for
from ied_viewer.detectors.base import (
    DEFAULT_THRESHOLD,
    Detection,
    Detector,
    MarkedRecording,
    Offer,
    require_torch,
)
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.parameters import Parameters
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.review import Mark

_SAME_DISCHARGE_SECONDS = 0.2
# So that marks at the edge of a step are joined with those beyond it.
_OVERLAP_SECONDS = 2.0
_LONGEST_STEP_SECONDS = 300.0


class Auto(Detector[Parameters]):
    """One network for scalp channels, and one for intracranial ones."""

    parameter_type = Parameters

    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        """The shipped model, adapted. `examples` are read once, one at a time."""
        require_torch(f"Training {self.name}")
        from ied_viewer.detectors.auto.training.adaptation import adapt

        return adapt(examples, progress)

    def detect(
        self, recording: Recording, model: Model | None = None, progress: Progress = SILENT
    ) -> Detection:
        return self.detect_early(recording, model, progress, None)

    def detect_early(
        self, recording: Recording, model: Model | None, progress: Progress, offer: Offer | None
    ) -> Detection:
        scalp = recording.eeg_channels(ChannelType.SCALP)
        depth = recording.eeg_channels(ChannelType.INTRACRANIAL)
        if not scalp and not depth:
            raise IedViewerError(
                f"{recording.name} has no scalp or intracranial channel. Choose EEG channels."
            )
        groups, sides = group_channels(scalp), _sides(scalp, depth)
        on_scalp = [
            ScalpSearch(recording, g, weights_for(ChannelType.SCALP, model)) for g in groups
        ]
        in_depth = []
        if depth:
            weights = weights_for(ChannelType.INTRACRANIAL, model)
            in_depth.append(DepthSearch(recording, chain_channels(depth), weights))

        def joined(marks_of: Callable[[Search], list[Mark]]) -> list[Mark]:
            deep = [mark for search in in_depth for mark in marks_of(search)]
            shallow = [mark for search in on_scalp for mark in marks_of(search)]
            return [replace(mark, detector=self.name) for mark in _join(deep, shallow, sides)]

        offered = 0.0
        with closing(run_in_step([*on_scalp, *in_depth], progress)) as steps:
            for reached in steps:
                until = reached - _OVERLAP_SECONDS
                # The steps grow, so the first marks come soon and the later ones cheaply.
                if offer and until > offered + min(offered / 4, _LONGEST_STEP_SECONDS):
                    early = joined(methodcaller("early_marks", offered - _OVERLAP_SECONDS, reached))
                    offer([mark for mark in early if offered <= mark.onset < until])
                    offered = until
        return Detection(joined(methodcaller("marks")), messages_about(groups))


def _sides(scalp: Sequence[Channel], depth: Sequence[Channel]) -> dict[str, int]:
    """−1 for the left and 1 for the right, where it is known and there is something to join."""
    if not (scalp and depth):
        return {}
    chains = chain_channels(depth)
    sides = {c.name: side_of(c.electrodes[0]) for c in scalp if c.electrodes}
    for site, side in zip(chains.sites, chains.sides, strict=True):
        sides |= {chains.names[row]: side for row in site.rows}
    return sides


def _join(
    in_depth: Sequence[Mark], on_scalp: Sequence[Mark], sides: Mapping[str, int]
) -> list[Mark]:
    """One mark a discharge, in time order. Opposite sides keep their own."""
    marks = sorted(in_depth, key=_onset)
    contacts = {mark.channel for mark in in_depth}
    for mark in sorted(on_scalp, key=_onset):
        index = bisect_left(marks, mark.onset - _SAME_DISCHARGE_SECONDS, key=_onset)
        while index < len(marks) and marks[index].onset <= mark.onset + _SAME_DISCHARGE_SECONDS:
            if sides.get(marks[index].channel, 0) * sides.get(mark.channel, 0) >= 0:
                mark = _merge(marks.pop(index), mark, contacts)
                break
            index += 1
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
