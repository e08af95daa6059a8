"""Which scalp channels are read together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Ints
from ied_viewer.algorithms.electrodes import positions_of
from ied_viewer.detectors.auto.scalp.layout import (
    MAX_SITES,
    MIN_PLACED_SITES,
    Layout,
    placed_layout,
    unplaced_layout,
)
from ied_viewer.recording.caps import channels_at_sites
from ied_viewer.recording.channel import Channel


@dataclass(frozen=True)
class Group:
    """`ends` (channels × 2) holds the sites nearest to each channel's one or two electrodes."""

    names: tuple[str, ...]
    layout: Layout
    ends: Ints
    referential: Bools


def group_channels(channels: Sequence[Channel]) -> list[Group]:
    """One group of the channels that make up a cap, and groups of the rest."""
    placed = [channel for channel in channels if channel.electrodes]
    sites = {site for channel in placed for site in channel.electrodes}
    if min(len(sites), len(placed)) < MIN_PLACED_SITES:
        placed = []
    groups = [_placed_group(placed)] if placed else []
    # A net's sensors on the face and neck have a position but no site. They show little brain.
    rest = [c.name for c in channels if not (placed and (c.electrodes or c.position))]
    parts = -(-len(rest) // MAX_SITES)
    for part in range(parts):
        names = tuple(rest[part * len(rest) // parts : (part + 1) * len(rest) // parts])
        rows = np.arange(len(names))
        ends = np.column_stack([rows, rows])
        groups.append(Group(names, unplaced_layout(len(names)), ends, np.ones(len(names), bool)))
    return groups


def _placed_group(channels: Sequence[Channel]) -> Group:
    """Where a dense cap has several electrodes near a site, the network sees the nearest."""
    site_of = {channel: (site,) for site, channel in channels_at_sites(channels).items()}
    pairs = [channel.electrodes for channel in channels]
    layout = placed_layout([site_of.get(c, ()) if c.position else c.electrodes for c in channels])
    ends = np.array(
        [
            [c.position] * 2 if c.position else positions_of((pair[0], pair[-1]))
            for c, pair in zip(channels, pairs, strict=True)
        ]
    )
    return Group(
        names=tuple(channel.name for channel in channels),
        layout=layout,
        ends=np.argmax(ends @ layout.positions.T, axis=2),
        referential=np.array([len(pair) == 1 for pair in pairs]),
    )
