"""Excerpts of a hospital's intracranial EEG: the few sites around each mark."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ied_viewer.detectors.auto.depth.chains import Chains, chain_channels, neighbour_matrix
from ied_viewer.detectors.auto.depth.inputs import BAND, RATE, network_inputs
from ied_viewer.detectors.auto.training.chance import Rng
from ied_viewer.detectors.auto.training.depth.clips import CLIP_SECONDS, SITES, Implant, draw_clips
from ied_viewer.detectors.auto.training.excerpts import Excerpt
from ied_viewer.detectors.auto.training.moments import REACH_SECONDS, Moment
from ied_viewer.detectors.auto.training.network import DepthNetwork
from ied_viewer.detectors.auto.training.teaching import DrawClips, Teaching
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.recording import Recording
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.windows import Reader, Window
from ied_viewer.review import Mark, Status

_PEAK_SECONDS = 0.06


def _cut(rng: Rng, marked: MarkedRecording, moments: Iterable[Moment]) -> Iterator[Excerpt]:
    recording = marked.recording
    chains = chain_channels(recording.eeg_channels(ChannelType.INTRACRANIAL))
    for mark, around in moments:
        if named := chains.sites_of(mark.channel):
            centre = named[0]
        elif mark.status is Status.CANDIDATE:
            centre = int(rng.integers(len(chains.sites)))
        else:
            everywhere = range(len(chains.sites))
            centre = _steepest(_read(recording, chains, mark.onset, 1.5), mark.onset, everywhere)
            located = replace(mark, channel=chains.names[chains.sites[centre].rows[0]])
            around = [located if other is mark else other for other in around]
        first = int(np.clip(centre - SITES // 2, 0, max(len(chains.sites) - SITES, 0)))
        part = chains.part(slice(first, first + SITES))
        window = _read(recording, part, mark.onset, REACH_SECONDS)
        neighbours = neighbour_matrix(part.links)
        yield Excerpt(
            window,
            recording.span_at(mark.onset),
            partial(network_inputs, neighbours=neighbours),
            neighbours,
            np.zeros((len(part.sites), 3)),
            _by_site(around, part, window),
            marked.complete,
        )


def _read(recording: Recording, chains: Chains, time: float, reach: float) -> Window:
    window = Reader(recording, chains.names, BAND, RATE).read(time - reach, time + reach)
    return replace(window, data=chains.site_signals(window.data))


def _steepest(window: Window, time: float, sites: Sequence[int]) -> int:
    """The one of these sites that stands out most from its own background at this time."""
    slopes = np.abs(np.gradient(window.data[list(sites)], axis=1))
    at_peak = slopes[:, np.abs(window.times - time) <= _PEAK_SECONDS].max(axis=1, initial=0)
    return sites[int(np.argmax(at_peak / (np.median(slopes, axis=1) + 1e-9)))]


def _by_site(marks: Sequence[Mark], chains: Chains, window: Window) -> list[list[Mark]]:
    """A spike is taught at one site, and may or may not show at the others."""
    by_site = [[replace(mark, status=Status.CANDIDATE) for mark in marks] for _ in chains.sites]
    for index, mark in enumerate(marks):
        sites = chains.sites_of(mark.channel)
        if sites and mark.status is Status.ACCEPTED:
            by_site[_steepest(window, mark.onset, sites)][index] = mark
        elif sites:
            for row in by_site:
                row[index] = mark
    return by_site


def _rehearsal(quiet: Sequence[Excerpt]) -> DrawClips:
    implants = [Implant(each.window.data, np.sign(each.neighbours.diagonal(1))) for each in quiet]
    return lambda rng, count: draw_clips(rng, implants, count)


DEPTH = Teaching(DepthNetwork, CLIP_SECONDS, _cut, _rehearsal)
