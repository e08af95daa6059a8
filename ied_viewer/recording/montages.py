"""Montages: which differences between channels are shown, and in what order."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from ied_viewer.algorithms.electrodes import POSITIONS, neighbours_on_head, side_of
from ied_viewer.files import resource_path
from ied_viewer.recording.caps import channels_at_sites
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.recording import Recording

AS_RECORDED = "As recorded"
AVERAGE = "Avg"
LAPLACIAN, _LAP = "Laplacian", "Lap"

_CHAINS: dict[str, list[str]] = json.loads(resource_path("montages.json").read_text("utf-8"))
_REFERENTIAL_ORDER = (
    "Fp1 F7 T7 P7 O1",
    "Fp2 F8 T8 P8 O2",
    "F3 C3 P3",
    "F4 C4 P4",
    "Fz Cz Pz",
)
_LEFT_EARS, _RIGHT_EARS = ("A1", "M1"), ("A2", "M2")
_FEWEST_FOR_LAPLACIAN = 16
# A user's montage may be called Laplacian, and then takes the place of ours.
BUILT_IN = (*_CHAINS, "Average", "Same-side ear", "Cz", "Bipolar contacts", AS_RECORDED)


@dataclass(frozen=True)
class Trace:
    """`active` minus the mean of `references`."""

    name: str
    active: Channel
    references: tuple[Channel, ...] = ()

    @property
    def own_channels(self) -> tuple[Channel, ...]:
        """The channels that it stands for: both of a pair, but not those of an average."""
        return (self.active, *self.references) if len(self.references) == 1 else (self.active,)

    @cached_property
    def side(self) -> int:
        """−1 left, +1 right, 0 for the midline, across it, or unknown."""
        sides = {side_of(site) for channel in self.own_channels for site in channel.electrodes}
        return sum(sides)


Chain = tuple[Trace, ...]
Montage = tuple[Chain, ...]
# A user's montage: chains of lines such as "Fp1-F7", "T3-Avg" or "ECG".
Recipe = Sequence[Sequence[str]]


def available_montages(
    recording: Recording, recipes: Mapping[str, Recipe] | None = None
) -> dict[str, Montage]:
    """Those that the channels allow, the usual first choice first."""
    estimates = _chains([[Trace(c.name, c) for c in recording.channels if c.estimated]])
    recorded = replace(recording, channels=tuple(c for c in recording.channels if not c.estimated))
    return {
        name: _below_scalp(montage, estimates)
        for name, montage in _recorded_montages(recorded, recipes or {}).items()
    }


def _below_scalp(montage: Montage, extra: Montage) -> Montage:
    ends = [n for n, chain in enumerate(montage, 1) if chain[0].active.type is ChannelType.SCALP]
    cut = max(ends, default=0)
    return (*montage[:cut], *extra, *montage[cut:])


def _recorded_montages(recording: Recording, recipes: Mapping[str, Recipe]) -> dict[str, Montage]:
    scalp = channels_at_sites(recording.channels)
    shafts = _shafts(recording)
    depth = _chains([_pair(a, b) for a, b in pairwise(s) if _adjacent(a, b)] for s in shafts)
    ecg = _chains([[Trace(c.name, c) for c in recording.channels if c.type is ChannelType.ECG]])
    ordered = _referential_order(scalp, recording)
    on_scalp = {name: _bipolar(chains, scalp) for name, chains in _CHAINS.items()}
    if len(scalp) >= 4:
        on_scalp["Average"] = _against_average(ordered, recording)
        on_scalp["Same-side ear"] = _against_ears(ordered, scalp)
    if "Cz" in scalp:
        cz = scalp["Cz"]
        on_scalp["Cz"] = _chains([_pair(c, cz) for c in row if c != cz] for row in ordered)
    if LAPLACIAN not in recipes and (sources := _against_neighbours(recording)):
        on_scalp[LAPLACIAN] = _chains([sources[c] for c in row if c in sources] for row in ordered)
    montages = {name: (*chains, *depth, *ecg) for name, chains in on_scalp.items() if chains}
    if depth:
        montages["Bipolar contacts"] = (*depth, *ecg)
        if sum(map(len, shafts)) >= 4:
            montages.setdefault("Average", (*_against_average(shafts, recording), *ecg))
    montages[AS_RECORDED] = _as_recorded(recording)
    for name, recipe in recipes.items():
        built = _chains(filter(None, (parse_trace(t, recording) for t in row)) for row in recipe)
        if built:
            montages.setdefault(name, built)
    # With a handful of electrodes, a bipolar montage would leave most of them out.
    shown = {c for row in next(iter(montages.values())) for t in row for c in t.own_channels}
    eeg = recording.eeg_channels()
    if len(eeg) < 8 or len(shown) < min(len(eeg) / 2, 16):
        return {AS_RECORDED: montages[AS_RECORDED]} | montages
    return montages


def parse_trace(text: str, recording: Recording) -> Trace | None:
    """The trace that a line of a recipe names, if the recording has its channels."""
    if channel := recording.find_channel(text.strip()):
        return Trace(channel.name, channel)
    for cut in (position for position, letter in enumerate(text) if letter == "-"):
        active, other = recording.find_channel(text[:cut].strip()), text[cut + 1 :].strip()
        if active and (reference := recording.find_channel(other)):
            return _pair(active, reference)
        if active and other.lower() == AVERAGE.lower():
            return _against_average([[active]], recording)[0][0]
        if active and other.lower() == _LAP.lower():
            return _against_neighbours(recording).get(active)
    return None


def _chains(rows: Iterable[Iterable[Trace]]) -> Montage:
    return tuple(chain for row in rows if (chain := tuple(row)))


def _pair(active: Channel, reference: Channel) -> Trace:
    return Trace(f"{active.name}-{reference.name}", active, (reference,))


def _bipolar(chains: list[str], scalp: dict[str, Channel]) -> Montage:
    return _chains(
        [_pair(scalp[a], scalp[b]) for a, b in pairwise(chain.split("-")) if {a, b} <= scalp.keys()]
        for chain in chains
    )


def _referential_order(scalp: dict[str, Channel], recording: Recording) -> list[list[Channel]]:
    """The 10-20 chains, then the other electrodes of each side from front to back."""
    rows = [[scalp[site] for site in row.split() if site in scalp] for row in _REFERENTIAL_ORDER]
    shown = {channel for row in rows for channel in row}
    shown |= {scalp[ear] for ear in (*_LEFT_EARS, *_RIGHT_EARS) if ear in scalp}
    in_cap = [c for c in recording.channels if c.position and c.electrodes]
    rest = [(c.electrodes[0], c) for c in {*scalp.values(), *in_cap} - shown]
    rest.sort(key=lambda entry: (-POSITIONS[entry[0]][1], entry[0], entry[1].name))
    return rows + [[c for site, c in rest if side_of(site) == side] for side in (-1, 1, 0)]


def _can_be_reference(channel: Channel) -> bool:
    sites = channel.electrodes
    return len(sites) < 2 and not {*sites} & {*_LEFT_EARS, *_RIGHT_EARS}


def _against_neighbours(recording: Recording) -> dict[Channel, Trace]:
    """Hjorth's source derivation. A bad electrode is shown, but is nobody's neighbour."""
    placed = [c for c in recording.channels if c.place is not None and _can_be_reference(c)]
    good = np.array([not channel.bad for channel in placed], bool)
    if good.sum() < _FEWEST_FOR_LAPLACIAN:
        return {}
    around = neighbours_on_head(np.array([channel.place for channel in placed]), good)
    return {
        channel: Trace(f"{channel.name}-{_LAP}", channel, tuple(placed[row] for row in rows))
        for channel, rows in zip(placed, around, strict=True)
    }


def _against_average(rows: list[list[Channel]], recording: Recording) -> Montage:
    pools = {k: tuple(filter(_can_be_reference, recording.eeg_channels(k))) for k in ChannelType}
    return _chains([Trace(f"{c.name}-{AVERAGE}", c, pools[c.type]) for c in row] for row in rows)


def _against_ears(rows: list[list[Channel]], scalp: dict[str, Channel]) -> Montage:
    left, right = (
        next((scalp[site] for site in sites if site in scalp), None)
        for sites in (_LEFT_EARS, _RIGHT_EARS)
    )
    if not (left and right):
        return ()
    return _chains(
        [_pair(c, right if side_of(c.electrodes[0]) > 0 else left) for c in row] for row in rows
    )


def _shafts(recording: Recording) -> list[list[Channel]]:
    shafts: dict[str, list[Channel]] = {}
    for channel in recording.channels:
        if channel.contact:
            shafts.setdefault(channel.contact[0], []).append(channel)
    return [sorted(shaft, key=_number) for shaft in shafts.values()]


def _number(channel: Channel) -> int:
    return channel.contact[1] if channel.contact else 0


def _adjacent(first: Channel, second: Channel) -> bool:
    return _number(second) - _number(first) == 1


def _as_recorded(recording: Recording) -> Montage:
    order = (ChannelType.SCALP, ChannelType.INTRACRANIAL, ChannelType.OTHER, ChannelType.ECG)
    in_shafts = [channel for shaft in _shafts(recording) for channel in shaft]
    rest = [channel for channel in recording.channels if not channel.contact]
    channels = sorted([*in_shafts, *rest], key=lambda channel: order.index(channel.type))
    return _chains(
        [Trace(c.name, c) for c in row]
        for _, row in groupby(channels, lambda c: (c.type, c.contact and c.contact[0]))
    )
