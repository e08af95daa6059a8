"""Excerpts of a hospital's scalp EEG."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.signal import resample_poly

from ied_viewer.algorithms.electrodes import TEN_TWENTY, positions_of
from ied_viewer.detectors.auto.scalp.groups import group_channels
from ied_viewer.detectors.auto.scalp.inputs import BAND, RATE, network_inputs
from ied_viewer.detectors.auto.training import chance
from ied_viewer.detectors.auto.training.excerpts import Excerpt
from ied_viewer.detectors.auto.training.moments import REACH_SECONDS, Moment, seen_on
from ied_viewer.detectors.auto.training.network import ScalpNetwork
from ied_viewer.detectors.auto.training.scalp.clips import CLIP_SECONDS, draw_clips
from ied_viewer.detectors.auto.training.scalp.corpus import Corpus
from ied_viewer.detectors.auto.training.teaching import DrawClips, Teaching
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.windows import Reader

_MOST_BACKGROUNDS = 300
_SAME_PLACE = 0.95


def _cut(_: chance.Rng, marked: MarkedRecording, moments: Iterable[Moment]) -> Iterator[Excerpt]:
    groups = group_channels(marked.recording.eeg_channels(ChannelType.SCALP))
    for mark, around in moments:
        group = next((group for group in groups if mark.channel in group.names), groups[0])
        layout, reader = group.layout, Reader(marked.recording, group.names, BAND, RATE)
        window = reader.read(mark.onset - REACH_SECONDS, mark.onset + REACH_SECONDS)
        yield Excerpt(
            replace(window, data=layout.site_signals(window.data)),
            marked.recording.span_at(mark.onset),
            partial(network_inputs, layout=layout),
            layout.neighbours,
            layout.positions,
            [seen_on(around, group.names, unnamed=layout.is_placed or len(groups) == 1)],
            marked.complete,
        )


def _rehearsal(quiet: Sequence[Excerpt]) -> DrawClips:
    backgrounds = []
    for excerpt in quiet[:_MOST_BACKGROUNDS]:
        closeness = positions_of(TEN_TWENTY) @ excerpt.positions.T
        if closeness.max(axis=1).min() > _SAME_PLACE:
            data = excerpt.window.data[closeness.argmax(axis=1)]
            backgrounds.append(resample_poly(data, chance.RATE, RATE, axis=1).astype(np.float32))
    corpus = Corpus(backgrounds, backgrounds)
    return lambda rng, count: draw_clips(rng, corpus, count)


SCALP = Teaching(ScalpNetwork, CLIP_SECONDS, _cut, _rehearsal)
