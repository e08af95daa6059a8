"""Where scalp electrodes are: in known caps, in a file of positions, or in the recording.

Each placed electrode also stands for its nearest 10-10 site, which is all that montages, the
names of regions and the detectors need to know of a cap.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import (
    POSITIONS,
    TEN_TWENTY,
    modern_name,
    on_unit_sphere,
    side_of,
)
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.channel import Channel, ChannelType, channel_key
from ied_viewer.recording.labels import VERTEX, listed
from ied_viewer.recording.names import sites_in

# Positions on the unit sphere by name, in the order of the cap's inputs.
Cap = Mapping[str, Floats]

TEN_FIVE = "10-5"
# The names that users see, and those of MNE's standard montages.
CAPS = {
    TEN_FIVE: "spherical_1005",
    "egi-32": "GSN-HydroCel-32",
    "egi-64": "GSN-HydroCel-65_1.0",
    "egi-128": "GSN-HydroCel-129",
    "egi-256": "GSN-HydroCel-257",
    **{f"biosemi-{size}": f"biosemi{size}" for size in (16, 32, 64, 128, 160, 256)},
    **{f"easycap-{model.lower()}": f"easycap-{model}" for model in ("M1", "M10", "M43")},
}
_LANDMARKS = {"Nz": "NASION|NAS|NZ|FIDNZ", "T9": "LPA|FIDT9", "T10": "RPA|FIDT10"}
_FEWEST_POSITIONS = 6
_LEAST_SHARE_OF_A_CAP = 0.85
_SAME_SITE = np.cos(np.radians(30))
_SITE_REACH = np.cos(np.radians(20))
_MIDLINE = np.sin(np.radians(3))
_BESIDE_THE_EYES = ("AF9", "AF10")
_BANK = 32


@cache
def known_cap(name: str) -> Cap:
    if name not in CAPS:
        raise IedViewerError(f"There is no cap called {name}. Choose one of {', '.join(CAPS)}.")
    import mne.channels

    cap = cap_from_points(points_of(mne.channels.make_standard_montage(CAPS[name])))
    assert cap is not None
    return cap


def points_of(montage: Any) -> dict[str, Floats]:
    """The electrodes and landmarks of one of MNE's montages."""
    found = montage.get_positions()
    landmarks = {name: found[name] for name in ("nasion", "lpa", "rpa") if found[name] is not None}
    return dict(found["ch_pos"]) | landmarks


def cap_from_points(points: Mapping[str, Floats]) -> Cap | None:
    """From coordinates in any unit; None if they do not lie on a head."""
    usable = {name: p for name, p in points.items() if np.isfinite(p).all() and np.any(p)}
    if len(usable) < _FEWEST_POSITIONS:
        return None
    names = list(usable)
    named_by_site = 2 * sum(bool(sites_in(name)) for name in names) > len(names)
    landmarks = {
        row: site
        for row, name in enumerate(names)
        for site, spellings in _LANDMARKS.items()
        if re.fullmatch(spellings, name, re.I)
    }
    sites = {
        row: site
        for row, name in enumerate(names)
        if (site := _own_site(name)) and (named_by_site or site == "Cz")
    }
    unit = on_unit_sphere(np.array(list(usable.values()), float), landmarks | sites)
    if unit is None:
        return None
    return {name: unit[row] for row, name in enumerate(names) if row not in landmarks}


def with_cap(channels: Sequence[Channel], cap: Cap) -> list[Channel]:
    """Those that the cap has become scalp channels in their places. The rest stay as they are."""
    places = _match(channels, cap)
    if not places:
        raise IedViewerError(
            f"No channel has the name or number of one of these electrodes: {listed(cap)}. "
            "Choose another cap."
        )
    own = {row: site for row in places if (site := _own_site(channels[row].name))}
    agree = sum(POSITIONS[site] @ places[row] > _SAME_SITE for row, site in own.items())
    if agree < 0.8 * len(own):  # BioSemi's A1 and C3 are not the ear and the site
        own = {}
    result = list(channels)
    for row, point in places.items():
        x, y, z = point.round(4).tolist()
        result[row] = replace(
            channels[row],
            type=ChannelType.SCALP,
            guessed=False,
            position=(x, y, z),
            site=own.get(row) or _nearest_site(point),
        )
    # Each of the montages' sites takes the electrode nearest to it, if that is on its side.
    spare = [row for row in places if row not in own]
    for site in (site for site in TEN_TWENTY if site not in own.values()):
        if near := [row for row in spare if _borders(result[row], site)]:
            spare.remove(row := max(near, key=lambda row: _closeness(result[row], site)))
            result[row] = replace(result[row], site=site)
    return result


def recognise_cap(channels: Sequence[Channel]) -> str | None:
    """The cap whose labels the scalp channels have. A part of a numbered cap could be any."""
    scalp = [channel for channel in channels if channel.type is ChannelType.SCALP]
    if banked := [_input_number(channel.name) for channel in scalp if channel.site == ""]:
        return _cap_of_size("biosemi", max(banked), len(banked))
    if net := [int(c.name[1:]) for c in scalp if re.fullmatch(r"E\d+", c.name, re.I)]:
        return _cap_of_size("egi", max(net) - 1, len(scalp))  # the last may be the reference
    finer = any(len(sites_in(c.name)) == 1 and not _own_site(c.name) for c in scalp)
    return TEN_FIVE if finer else None


def _cap_of_size(maker: str, highest: int, present: int) -> str | None:
    sizes = [int(name.split("-")[1]) for name in CAPS if name.startswith(maker)]
    size = min((size for size in sizes if size >= max(highest, _BANK)), default=0)
    return f"{maker}-{size}" if 0 < _LEAST_SHARE_OF_A_CAP * size <= present else None


def channels_at_sites(channels: Sequence[Channel]) -> dict[str, Channel]:
    """One referential channel for each 10-10 site: the one of that name, or else the nearest."""

    def rank(channel: Channel) -> float:
        (site,) = channel.electrodes
        is_named = channel.position is None or _own_site(channel.name) == site
        return 2.0 if is_named else _closeness(channel, site)

    referential = [channel for channel in channels if len(channel.electrodes) == 1]
    return {c.electrodes[0]: c for c in sorted(referential, key=rank, reverse=True)[::-1]}


@cache
def _scalp_sites() -> Cap:
    """The 10-10 sites where the caps' own source has them, which is up to 8° from `POSITIONS`."""
    points = known_cap(TEN_FIVE)
    return {s: points[s] for s in POSITIONS if s in points and s not in _BESIDE_THE_EYES}


def _nearest_site(point: Floats) -> str:
    """On the same side; "" on the face or neck."""
    side = np.sign(point[0]) if abs(point[0]) > _MIDLINE else 0
    cosine, site = max((p @ point, s) for s, p in _scalp_sites().items() if side_of(s) == side)
    return site if cosine > _SITE_REACH else ""


def _closeness(channel: Channel, site: str) -> float:
    return float(_scalp_sites().get(site, POSITIONS[site]) @ np.array(channel.position))


def _borders(channel: Channel, site: str) -> bool:
    same_side = bool(channel.site) and side_of(site) == side_of(channel.electrodes[0])
    return same_side and _closeness(channel, site) > _SITE_REACH


def _own_site(name: str) -> str:
    sites = ["Cz"] if VERTEX.fullmatch(name) else sites_in(name)
    return modern_name(sites[0]) if len(sites) == 1 and sites[0] in POSITIONS else ""


def _match(channels: Sequence[Channel], cap: Cap) -> dict[int, Floats]:
    """By name, unless more channels are numbered inputs, which take the cap's order."""
    by_key = {_key(name): point for name, point in cap.items()}
    by_name = {
        row: by_key[key]
        for row, channel in enumerate(channels)
        for key in (_key(channel.label), _key(channel.name))
        if key in by_key
    }
    points = [] if "AFF1h" in cap and len(cap) > 300 else list(cap.values())  # 10-5 has no order
    banks = not any(re.fullmatch("FP[12]|O[12]|[FP]Z", c.name, re.I) for c in channels)
    numbers = enumerate(_input_number(channel.name, banks=banks) for channel in channels)
    by_number = {row: points[n - 1] for row, n in numbers if 0 < n <= len(points)}
    if len(by_number) <= len(by_name):
        return by_name
    return {r: p for r, p in by_name.items() if VERTEX.fullmatch(channels[r].name)} | by_number


def _key(name: str) -> str:
    return "CZ" if VERTEX.fullmatch(name) else channel_key(name)


def _input_number(name: str, *, banks: bool = True) -> int:
    """From 1: 7 for `EEG 007`, and 34 for BioSemi's B2. It is 0 for any other name."""
    if match := re.fullmatch(
        r"(?:EEG|CH|CHAN|CHANNEL|EL|ELEC|ELECTRODE|E)?[\s_#-]*(\d+)", name, re.I
    ):
        return int(match[1])
    match = re.fullmatch(r"([A-H])(\d+)", name)
    return (ord(match[1]) - ord("A")) * _BANK + int(match[2]) if match and banks else 0
