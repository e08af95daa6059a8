"""Running the network over a recording, and finding each candidate's peak and channels."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import expit

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.groups import Group
from ied_viewer.detectors.auto.inputs import (
    BAND,
    CELL,
    FRAME,
    LEVEL_REACH_SECONDS,
    RATE,
    Inputs,
    network_inputs,
)
from ied_viewer.detectors.auto.network import REACH_SECONDS, run_network
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.blocks import Block, map_blocks
from ied_viewer.recording.windows import Reader

LOWEST_LOGIT = -3.5
_RIVAL_FRAMES = 2
_SNAP_SAMPLES = 4
_BASELINE_SAMPLES = 12
_INVOLVED_SHARE = 0.4
_SIGNATURE_SAMPLES = np.arange(-10, 26, 2)


class Candidate(NamedTuple):
    """`rows` are the group's involved channels, the largest first.

    `signature` is a unit vector of the field and shape together.
    """

    onset: float
    logit: float
    rows: tuple[int, ...]
    signature: Floats


def find_candidates(
    recording: Recording,
    group: Group,
    weights: Mapping[str, Floats],
    progress: Progress = SILENT,
    block_seconds: float | None = None,
) -> list[Candidate]:
    """In the order of their frames. They do not depend on `block_seconds`."""
    blocks = map_blocks(
        lambda block: _scan(block, recording, group, weights),
        Reader(recording, group.names, BAND, RATE),
        margin=LEVEL_REACH_SECONDS + REACH_SECONDS + CELL / RATE,
        seconds=block_seconds,
        align=CELL,
        progress=progress,
    )
    return [candidate for block in blocks for candidate in block]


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
    span = recording.span_at(block.start + block.core.start / block.rate + 1e-6)
    found = []
    for frame in _summits(logits):
        first = (frame + skipped) * FRAME
        if not block.core.start <= first < block.core.stop:
            continue
        guess = first + round((0.5 + float(np.clip(offsets[frame], -1, 1))) * FRAME)
        site_shares = expit(shares[frame])
        peak, rows = _locate(data, guess, site_shares, group)
        onset = min(max(block.start + peak / block.rate, span.start), span.stop - 1 / block.rate)
        signature = _signature(traces, round(peak), site_shares)
        found.append(Candidate(onset, float(logits[frame]), rows, signature))
    return found


def _summits(logits: Floats) -> list[int]:
    """The frames that beat their rivals on either side."""
    best = sliding_window_view(logits, 2 * _RIVAL_FRAMES + 1).argmax(axis=1) == _RIVAL_FRAMES
    frames = np.flatnonzero(best) + _RIVAL_FRAMES
    return [int(frame) for frame in frames[logits[frames] > LOWEST_LOGIT]]


def _locate(
    data: Floats, guess: int, shares: Floats, group: Group
) -> tuple[float, tuple[int, ...]]:
    """The peak near sample `guess`, between samples, and the channels that take part.

    Heights are weighted by the network's view of the field, or a blink at the same moment would
    claim the mark.
    """
    around = group.without_reference(
        data[:, guess - _BASELINE_SAMPLES : guess + _BASELINE_SAMPLES + 1]
    )
    reach = slice(_BASELINE_SAMPLES - _SNAP_SAMPLES - 1, _BASELINE_SAMPLES + _SNAP_SAMPLES + 2)
    heights = np.abs(around[:, reach] - np.median(around, axis=1, keepdims=True))
    heights *= shares[group.ends].max(axis=1)[:, None] ** 0.5
    row, column = divmod(int(heights[:, 1:-1].argmax()), 2 * _SNAP_SAMPLES + 1)
    before, top, after = heights[row, column : column + 3].tolist()
    curve = before - 2 * top + after
    between = (before - after) / (2 * curve) if curve < 0 and top >= max(before, after) else 0.0
    field = heights[:, column + 1]
    rows = np.argsort(-field, kind="stable")[: np.sum(field >= _INVOLVED_SHARE * top)]
    return guess - _SNAP_SAMPLES + column + between, tuple(rows.tolist())


def _signature(traces: Floats, peak: int, shares: Floats) -> Floats:
    slopes = traces[2][:, peak + _SIGNATURE_SAMPLES] * shares[:, None]
    signature: Floats = slopes.ravel() / (np.linalg.norm(slopes) + 1e-9)
    return signature.astype(np.float16)
