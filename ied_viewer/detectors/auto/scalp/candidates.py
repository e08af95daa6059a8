"""Running the network over a recording, and finding each candidate's peak and channels."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.inputs import FRAME, LEVEL_REACH_SECONDS, Inputs
from ied_viewer.detectors.auto.layers import summits
from ied_viewer.detectors.auto.scalp.groups import Group
from ied_viewer.detectors.auto.scalp.inputs import BAND, CELL, RATE, network_inputs
from ied_viewer.detectors.auto.scalp.network import REACH_SECONDS, run_network
from ied_viewer.detectors.auto.scalp.peaks import locate_peaks, sharpness
from ied_viewer.detectors.auto.scalp.signatures import signatures
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.blocks import Block, block_seconds, map_blocks
from ied_viewer.recording.windows import Reader

_LOWEST_LOGIT = -4.5
_RIVAL_FRAMES = 2


class Candidate(NamedTuple):
    """`field` is each of the group's channels' share of the largest height."""

    onset: float
    logit: float
    sharpness: float
    field: Floats
    signature: Floats


def find_candidates(
    recording: Recording,
    group: Group,
    weights: Mapping[str, Floats],
    progress: Progress = SILENT,
    seconds: float | None = None,
) -> Iterator[Candidate]:
    """In the order of their frames. They do not depend on the blocks' length, `seconds`."""
    reader = Reader(recording, group.names, BAND, RATE)
    blocks = map_blocks(
        lambda block: _scan(block, recording, group, weights),
        reader,
        margin=LEVEL_REACH_SECONDS + REACH_SECONDS + CELL / RATE,
        # The margins are long, so short blocks would be wasteful.
        seconds=seconds or 2 * block_seconds(reader),
        align=CELL,
        progress=progress,
    )
    return (candidate for block in blocks for candidate in block)


def _scan(
    block: Block, recording: Recording, group: Group, weights: Mapping[str, Floats]
) -> list[Candidate]:
    data = block.data[:, : block.data.shape[1] // CELL * CELL]
    signals = group.layout.site_signals(data)
    traces, facts = network_inputs(signals, group.layout)
    # The outer margin serves only to measure the background.
    skipped = round(LEVEL_REACH_SECONDS * RATE) // FRAME
    inner = slice(skipped * FRAME, -skipped * FRAME)
    shown = Inputs(traces[..., inner], facts[..., skipped:-skipped])
    logits, offsets, shares = run_network(weights, shown, group.layout.neighbours)
    frames = np.flatnonzero(summits(logits, _RIVAL_FRAMES) & (logits > _LOWEST_LOGIT))
    starts = (frames + skipped) * FRAME
    owned = (starts >= block.core.start) & (starts < block.core.stop)
    frames, starts = frames[owned], starts[owned]
    guesses = starts + np.rint((0.5 + np.clip(offsets[frames], -1, 1)) * FRAME).astype(int)
    peaks, fields = locate_peaks(data, guesses, expit(shares[frames]), group)
    span = recording.span_at(block.start + (block.core.start + 0.5) / block.rate)
    onsets = np.clip(block.start + peaks / block.rate, span.start, span.stop - 1 / block.rate)
    nearest = np.rint(peaks).astype(int)
    sharp = sharpness(signals, nearest, shares[frames]).tolist()
    columns = onsets.tolist(), logits[frames].tolist(), sharp, fields, signatures(signals, nearest)
    return [Candidate(*each) for each in zip(*columns, strict=True)]
