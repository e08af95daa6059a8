"""Running the intracranial network over a recording, and joining neighbouring sites' spikes."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.auto.depth.chains import Chains, neighbour_matrix, pieces
from ied_viewer.detectors.auto.depth.inputs import BAND, CELL, RATE, network_inputs
from ied_viewer.detectors.auto.depth.network import REACH_FRAMES, run_network
from ied_viewer.detectors.auto.depth.restlessness import STRETCH_FRAMES, Highs
from ied_viewer.detectors.auto.heights import sharp_part, without_reference
from ied_viewer.detectors.auto.inputs import CELL_SECONDS, FRAME, LEVEL_REACH_SECONDS, Inputs
from ied_viewer.detectors.auto.layers import Weights, summits
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.blocks import Block, block_seconds, map_blocks
from ied_viewer.recording.windows import Reader

SAME_SPIKE_SECONDS = 0.1
LOWEST_LOGIT = -3.4
_SHOWN_LOGIT = -1.0
_RIVAL_FRAMES = 3
_SITES_AT_ONCE = 6
_STRETCH = STRETCH_FRAMES * FRAME
# The outer margin serves only to measure the background.
_SKIPPED_FRAMES = round(LEVEL_REACH_SECONDS * RATE) // FRAME
_SNAP = np.arange(-5, 6)
_NEARNESS = np.exp(-((_SNAP / 5) ** 2) / 2)
_FEET = (5, 7, 9, 11)
_PEAKS_APART = np.arange(-2, 3)
_CONTEXT = np.arange(-600, 600, 8)
_STANDS_OUT = 3.0
_CONTACT_SHARE = 0.25
_FEWEST_TO_AVERAGE = 12


class Event(NamedTuple):
    """A spike on a run of neighbouring `sites`, the largest first.

    `heights` holds its microvolts on each channel of the file that shows it.
    """

    onset: float
    logit: float
    sites: tuple[int, ...]
    heights: dict[int, float]
    restlessness: float = 0.0

    @property
    def height(self) -> float:
        return max(self.heights.values())


class _Spike(NamedTuple):
    site: int
    sample: int
    logit: float
    height: float


def find_events(
    recording: Recording,
    chains: Chains,
    weights: Weights,
    progress: Progress = SILENT,
    seconds: float | None = None,
) -> list[Event]:
    """In time order. They do not depend on the blocks' length, `seconds`."""
    steps = stream_events(recording, chains, weights, progress, seconds)
    return [event for _, events in steps for event in events]


def stream_events(
    recording: Recording,
    chains: Chains,
    weights: Weights,
    progress: Progress = SILENT,
    seconds: float | None = None,
) -> Iterator[tuple[float, list[Event]]]:
    """Times that grow, each with the further events before it."""
    reader = Reader(recording, chains.names, BAND, RATE)
    blocks = map_blocks(
        lambda block: _scan(block, recording, chains, weights),
        reader,
        margin=LEVEL_REACH_SECONDS + REACH_FRAMES * FRAME / RATE + CELL_SECONDS,
        # The margins are long, so short blocks would be wasteful.
        seconds=seconds or min(2 * block_seconds(reader), 120),
        align=_STRETCH,
        progress=progress,
    )
    waiting: list[Event] = []
    highs = Highs(np.empty(0), np.empty((len(chains.sites), 0), np.float32))
    for found, latest in blocks:
        waiting += sorted(found, key=lambda event: event.onset)
        highs = highs.followed_by(latest)
        ready = bisect_left(waiting, highs.known_until, key=lambda event: event.onset)
        yield highs.known_until, _with_restlessness(waiting[:ready], highs)
        del waiting[:ready]
    yield recording.duration, _with_restlessness(waiting, highs)


def _with_restlessness(events: list[Event], highs: Highs) -> list[Event]:
    return [e._replace(restlessness=highs.restlessness(e.sites[0], e.onset)) for e in events]


def _scan(
    block: Block, recording: Recording, chains: Chains, weights: Weights
) -> tuple[list[Event], Highs]:
    data = block.data[:, : block.data.shape[1] // CELL * CELL]
    signals = chains.site_signals(data)
    span = recording.span_at(block.start + (block.core.start + 0.5) / block.rate)
    referential = sorted({row for site in chains.sites if site.rows[1:] for row in site.rows})
    starts = np.arange(block.core.start, block.core.stop - _STRETCH + 1, _STRETCH)
    stretches = starts[:, None] // FRAME - _SKIPPED_FRAMES + np.arange(STRETCH_FRAMES)
    events, highs = [], []
    for piece in pieces(chains, _SITES_AT_ONCE):
        logits, offsets = _verdicts(
            signals[piece], chains.links[piece.start : piece.stop - 1], weights
        )
        highs.append(logits[:, stretches].max(axis=2))
        for spikes in _neighbouring(_spikes(signals, piece, logits, offsets), chains):
            if block.core.start <= spikes[0].sample < block.core.stop:
                onset = min(block.start + spikes[0].sample / block.rate, span.stop - 1 / block.rate)
                field = _whole_field(signals, spikes, chains)
                heights = _channel_heights(data, field, chains, referential)
                logit = max(spike.logit for spike in spikes)
                events.append(Event(onset, logit, tuple(spike.site for spike in spikes), heights))
    return events, Highs(block.start + starts / block.rate, np.vstack(highs))


def _verdicts(signals: Floats, links: Floats, weights: Weights) -> tuple[Floats, Floats]:
    neighbours, skipped = neighbour_matrix(links), _SKIPPED_FRAMES
    traces, facts = network_inputs(signals, neighbours)
    shown = Inputs(traces[..., skipped * FRAME : -skipped * FRAME], facts[..., skipped:-skipped])
    return run_network(weights, shown, neighbours)


def _spikes(signals: Floats, piece: slice, logits: Floats, offsets: Floats) -> list[_Spike]:
    found = summits(logits, _RIVAL_FRAMES) & (logits > LOWEST_LOGIT)
    found[:, :REACH_FRAMES] = found[:, -REACH_FRAMES:] = False
    rows, frames = np.nonzero(found)
    guesses = np.rint((frames + _SKIPPED_FRAMES + 0.5 + np.clip(offsets[found], -1, 1)) * FRAME)
    near: Ints = guesses.astype(int)[:, None] + _SNAP
    sites = rows + piece.start
    heights = np.abs(sharp_part(signals, sites[:, None], near, _FEET))
    best = np.arange(len(near)), (heights * _NEARNESS).argmax(axis=1)
    columns = sites, near[best], logits[found], heights[best]
    return [_Spike(*each) for each in zip(*(column.tolist() for column in columns), strict=True)]


def _neighbouring(spikes: list[_Spike], chains: Chains) -> Iterator[list[_Spike]]:
    """Each group grows from its most confident spike, and keeps those that are plain to see."""
    samples = np.array([spike.sample for spike in spikes])
    free = np.ones(len(spikes), bool)
    for seed in sorted(range(len(spikes)), key=lambda index: -spikes[index].logit):
        if not free[seed]:
            continue
        free[seed] = False
        group = [spikes[seed]]
        at_once = np.flatnonzero(np.abs(samples - samples[seed]) <= SAME_SPIKE_SECONDS * RATE)
        for member in group:  # it grows as it is walked
            for index in at_once[free[at_once]]:
                # A source midway between two contacts cancels in their difference.
                if chains.sites[spikes[index].site].is_near(chains.sites[member.site], 2):
                    free[index] = False
                    group.append(spikes[index])
        shown = [spike for spike in group if spike.logit >= min(_SHOWN_LOGIT, group[0].logit)]
        yield sorted(shown, key=lambda spike: -spike.height)


def _whole_field(signals: Floats, spikes: list[_Spike], chains: Chains) -> list[_Spike]:
    """With the neighbours that are large too. Next to its source a spike can look too unusual for
    the network, and the mark must still name that contact.
    """
    field, (lead, *_) = list(spikes), spikes
    tried = {spike.site for spike in spikes}
    for spike in field:  # it grows as it is walked
        for site in sorted({spike.site - 1, spike.site + 1} - tried):
            if 0 <= site < len(chains.sites) and chains.sites[site].is_near(
                chains.sites[spike.site]
            ):
                tried.add(site)
                near, around = (
                    np.abs(sharp_part(signals, np.array(site), lead.sample + offsets, _FEET))
                    for offsets in (_PEAKS_APART, _CONTEXT)
                )
                if near.max() >= max(lead.height / 2, _STANDS_OUT * np.median(around)):
                    field.append(spike._replace(site=site, sample=lead.sample))
    return field


def _channel_heights(
    data: Floats, spikes: list[_Spike], chains: Chains, referential: list[int]
) -> dict[int, float]:
    """A difference does not say which of its two contacts spiked, so those are measured."""
    samples = np.array([spike.sample for spike in spikes])[:, None] + _PEAKS_APART
    at_peaks = sharp_part(data, np.arange(len(data))[:, None, None], samples, _FEET)
    if len(referential) >= _FEWEST_TO_AVERAGE:
        at_peaks[referential] = without_reference(at_peaks[referential])
    heights: dict[int, float] = {}
    for column, spike in enumerate(spikes):
        rows = chains.sites[spike.site].rows
        own = np.abs(at_peaks[rows, column]).max(axis=1).tolist()
        for row, height in zip(rows, own, strict=True):
            if height >= _CONTACT_SHARE * max(own):
                heights[row] = max(heights.get(row, 0), height)
    return heights
