"""From the channels of a file to chains of bipolar sites, which is what the network knows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.recording.channel import Channel

_PAIR = re.compile(r"(.*?[^\d\s_-])[\s_]*(\d+)\s*-\s*(?:\1)?[\s_]*(\d+)")
_SIDES = {"L": -1, "R": 1}


class Site(NamedTuple):
    """`rows` are one channel as recorded, or two whose difference it is. `place` counts along
    the shaft.
    """

    shaft: str
    place: int
    rows: tuple[int, ...]

    def is_near(self, other: "Site", steps: int = 1) -> bool:
        return self.shaft == other.shaft and abs(self.place - other.place) <= steps


@dataclass(frozen=True)
class Chains:
    """`sites` are in order along each shaft."""

    names: tuple[str, ...]
    sites: tuple[Site, ...]

    def site_signals(self, data: Floats) -> Floats:
        signals = data[[site.rows[0] for site in self.sites]]
        paired = [index for index, site in enumerate(self.sites) if len(site.rows) == 2]
        signals[paired] -= data[[self.sites[index].rows[1] for index in paired]]
        return signals

    def sites_of(self, name: str) -> list[int]:
        """Those that this channel takes part in."""
        named = [name in (self.names[row] for row in site.rows) for site in self.sites]
        return [index for index, found in enumerate(named) if found]

    def part(self, sites: slice) -> "Chains":
        """These sites, with only the channels that they need."""
        rows = sorted({row for site in self.sites[sites] for row in site.rows})
        moved = (
            site._replace(rows=tuple(map(rows.index, site.rows))) for site in self.sites[sites]
        )
        return Chains(tuple(self.names[row] for row in rows), tuple(moved))

    @cached_property
    def sides(self) -> list[int]:
        """−1 for each site that its shaft's name puts on the left, 1 on the right, else 0.

        L and R also name shafts, so they count only where the implant has both.
        """
        shafts = [site.shaft.upper() for site in self.sites]
        if any("'" in shaft for shaft in shafts):
            return [-1 if "'" in shaft else 1 for shaft in shafts]
        guesses = [[_SIDES.get(shaft[end], 0) for shaft in shafts] for end in (0, -1)]
        plausible = [guess for guess in guesses if {-1, 1} <= set(guess)]
        return max(plausible, key=np.count_nonzero, default=[0] * len(shafts))

    @cached_property
    def links(self) -> Floats:
        """1 between each site and the next where they share a contact, else 0."""
        return np.array([a.is_near(b) for a, b in pairwise(self.sites)], np.float32)


def chain_channels(channels: Sequence[Channel]) -> Chains:
    """A contact with no neighbour, and a channel with no number, are read as recorded."""
    contacts = {channel.contact: row for row, channel in enumerate(channels) if channel.contact}
    sites = [
        Site(shaft, number, (row, contacts[shaft, number + 1]))
        for (shaft, number), row in contacts.items()
        if (shaft, number + 1) in contacts
    ]
    paired = {row for site in sites for row in site.rows}
    for row, channel in enumerate(channels):
        if row in paired:
            continue
        if pair := _PAIR.fullmatch(channel.name):
            sites.append(Site(pair[1], min(int(pair[2]), int(pair[3])), (row,)))
        else:
            sites.append(Site(*(channel.contact or (channel.name, 0)), (row,)))
    return Chains(tuple(channel.name for channel in channels), tuple(sorted(sites)))


def neighbour_matrix(links: Floats) -> Floats:
    """Sites × sites. A row averages over a site's neighbours, and is zero where it has none."""
    adjacent = np.diag(links, 1) + np.diag(links, -1)
    matrix: Floats = adjacent / np.maximum(adjacent.sum(axis=1, keepdims=True), 1)
    return matrix


def pieces(chains: Chains, sites: int) -> list[slice]:
    """Runs of whole shafts with about that many sites, which the network can take apart."""
    cuts = [0]
    end = 0
    for _, shaft in groupby(chains.sites, lambda site: site.shaft):
        end += len(list(shaft))
        if end - cuts[-1] >= sites or end == len(chains.sites):
            cuts.append(end)
    return [slice(*ends) for ends in pairwise(cuts)]
