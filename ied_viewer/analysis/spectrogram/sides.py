"""Which traces make each image.

A reference carries its own signal into every channel, and an average carries everyone's. So a side
is made only of differences between two of its own electrodes.
"""

from collections.abc import Iterable, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.electrodes import POSITIONS, modern_name, side_of
from ied_viewer.analysis.signals import usable_channels
from ied_viewer.recording.caps import channels_at_sites
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.labels import listed
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.recording import Alert, Recording

# The longitudinal montage. A site on the left also stands for its twin on the right.
_CHAINS = (("Fp1", "F7", "T7", "P7", "O1"), ("Fp1", "F3", "C3", "P3", "O1"))
_LEFT_AT = {tuple(POSITIONS[s]): modern_name(s) for s in POSITIONS if side_of(s) < 0}
_TWIN_ON_LEFT = {s: _LEFT_AT[-abs(x), y, z] for s, (x, y, z) in POSITIONS.items() if side_of(s)}
_FLAT_PROBES, _FLAT_MICROVOLTS = 9, 0.5

# A side's traces, under the two sites of each as `_TWIN_ON_LEFT` names them.
_Links = dict[frozenset[str], Trace]


class Side(NamedTuple):
    """Its image is the mean power of its `traces`, of which there may be none."""

    title: str
    traces: tuple[Trace, ...]


class Sides(NamedTuple):
    """Left and right, or one for all channels. `caveat` is what the reader must know."""

    each: tuple[Side, ...]
    kind: ChannelType
    caveat: str = ""


def sides_of(recording: Recording) -> Sides:
    usable = usable_channels(recording)
    placed = [channel for channel in usable if channel.electrodes and not channel.guessed]
    linked = _channels(_links(placed, -1), _links(placed, 1))
    flat = _flat(recording, [channel for channel in placed if channel in linked])
    placed = [channel for channel in placed if channel not in flat]
    left, right = _links(placed, -1), _links(placed, 1)
    # An alert says that the names are a guess, or may be those of another file.
    if not (left or right) or any(isinstance(warning, Alert) for warning in recording.warnings):
        return _without_sides(usable)
    # A longer link has more power, so a bad electrode on one side would look like an asymmetry.
    twinned = _twinned(placed)
    even = _links(twinned, -1), _links(twinned, 1)
    shared = [sites for sites in even[0] if sites in even[1]]
    caveats = [f"Flat, so not used: {listed(channel.name for channel in flat)}."] if flat else []
    if 2 * len(shared) < max(len(left), len(right)):
        caveats.append("The sides have different channels: do not compare their power.")
    else:
        in_use = _channels(left, right)
        left, right = ({sites: links[sites] for sites in shared} for links in even)
        if dropped := in_use - _channels(left, right):
            names = listed(channel.name for channel in placed if channel in dropped)
            caveats.append(f"Not used, so that the sides match: {names}.")
    if any(channel.type is ChannelType.INTRACRANIAL for channel in usable):
        caveats.append("The spectrogram is of the scalp alone.")
    each = Side("Left", tuple(left.values())), Side("Right", tuple(right.values()))
    return Sides(each, ChannelType.SCALP, " ".join(caveats))


def _flat(recording: Recording, channels: Sequence[Channel]) -> list[Channel]:
    """A link to a dead electrode shows the reference, which would be more power on that side.

    If most are flat, the amplifier was off where we looked.
    """
    flat: list[Channel] = []
    for rate in {channel.rate for channel in channels}:
        group = [channel for channel in channels if channel.rate == rate]
        is_flat = np.ones(len(group), bool)
        for time in np.linspace(0, recording.duration, _FLAT_PROBES + 2)[1:-1]:
            if is_flat.any():
                span = recording.span_at(time)
                first = round((time - span.start) * rate)
                second = recording.read_span(group, span, first, first + round(rate))
                is_flat &= np.ptp(second, axis=1) < _FLAT_MICROVOLTS
        flat += compress(group, is_flat)
    return sorted(flat, key=channels.index) if 2 * len(flat) <= len(channels) else []


def _links(channels: Sequence[Channel], side: int) -> _Links:
    """Those that the file holds, and those between channels that share a reference."""
    own = [channel for channel in channels if side_of(channel.electrodes[0]) == side]
    links: _Links = {}
    by_reference = {"": channels_at_sites(own)}
    for channel in own:
        if len(sites := channel.electrodes) != 2:
            continue
        if side_of(sites[1]) == side:
            links.setdefault(_place(sites), Trace(channel.name, channel))
        else:  # as in a sleep study: F3-M2 less C3-M2 is F3-C3
            by_reference.setdefault(sites[1], {})[sites[0]] = channel
    for at_sites in by_reference.values():
        on_left = {_TWIN_ON_LEFT[site]: channel for site, channel in at_sites.items()}
        for a, b in _neighbours(on_left):
            name = f"{on_left[a].name.split('-')[0]}-{on_left[b].name.split('-')[0]}"
            links.setdefault(_place((a, b)), Trace(name, on_left[a], (on_left[b],)))
    return links


def _neighbours(sites: Iterable[str]) -> list[tuple[str, str]]:
    """Along the chains, across missing sites; from front to back in a cap that has no chain."""
    present = set(sites)
    pairs = [pair for chain in _CHAINS for pair in pairwise(s for s in chain if s in present)]
    return pairs or list(pairwise(sorted(present, key=lambda s: (-POSITIONS[s][1], s))))


def _place(sites: Iterable[str]) -> frozenset[str]:
    return frozenset(_TWIN_ON_LEFT.get(site, site) for site in sites)


def _twinned(channels: Sequence[Channel]) -> list[Channel]:
    """Those whose mirror image is among them too."""
    places = {c: (side_of(c.electrodes[0]), _place(c.electrodes)) for c in channels}
    taken = set(places.values())
    return [channel for channel, (side, place) in places.items() if (-side, place) in taken]


def _channels(*sides: _Links) -> set[Channel]:
    return {c for links in sides for trace in links.values() for c in trace.own_channels}


def _without_sides(channels: Sequence[Channel]) -> Sides:
    """Contacts are taken against their neighbours, and anything else as recorded."""
    depth = [channel for channel in channels if channel.type is ChannelType.INTRACRANIAL]
    contacts = {channel.contact: channel for channel in depth if channel.contact}
    traces = [
        Trace(f"{channel.name}-{following.name}", channel, (following,))
        for (shaft, number), channel in contacts.items()
        if (following := contacts.get((shaft, number + 1)))
    ]
    paired = {channel for trace in traces for channel in trace.own_channels}
    traces += [Trace(c.name, c) for c in depth or channels if c not in paired]
    kind = traces[0].active.type
    caveat = f"These {kind} channels cannot be split into left and right, so one image shows all."
    return Sides((Side("All", tuple(traces)),), kind, caveat)
