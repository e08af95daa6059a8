"""Values for each channel, laid out on the head or along the shafts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import POSITIONS
from ied_viewer.recording.channel import Channel, ChannelType

_RIM = np.radians(112.5)
_FEWEST_SITES = 4
_EARS = ("A1", "A2", "M1", "M2")
_LONGEST_SHAFT, _GRID_ROW = 18, 8
_LEVEL_COLOURS = ((250, 250, 240), (254, 204, 92), (240, 80, 35), (135, 0, 38))


@dataclass(frozen=True, eq=False)
class ScalpMap:
    """The head from above as the unit circle: x to the right ear, y to the nose.

    `grid` spans −1 to 1 both ways with the nose at its first row, and is NaN off the head.
    `positions` is `names` × (x, y); the ears lie just outside the circle.
    """

    grid: Floats
    names: tuple[str, ...]
    positions: Floats
    values: Floats


@dataclass(frozen=True)
class Shaft:
    """One depth electrode or grid, with its contacts in numeric order."""

    name: str
    contacts: tuple[int, ...]
    channels: tuple[str, ...]
    values: tuple[float, ...]


def scalp_map(channels: Sequence[Channel], values: Floats, size: int = 96) -> ScalpMap | None:
    """Interpolate by a thin-plate spline; None if under four channels have a known place.

    A bipolar channel stands midway between its electrodes, unless one is an ear.
    """
    rows = [row for row, channel in enumerate(channels) if channel.electrodes]
    places = (_place_of(channels[row]) for row in rows)
    sites = tuple(tuple(place.tolist()) for place in places if place is not None)
    if len(set(sites)) < _FEWEST_SITES:
        return None
    positions, spline = _spline(sites, size)
    known = np.asarray(values, np.float32)[rows]
    # Beyond the outer electrodes a spline would invent values larger than any measured.
    grid = np.clip(spline @ known, known.min(), known.max()).reshape(size, size)
    return ScalpMap(grid, tuple(channels[row].name for row in rows), positions.copy(), known)


def is_against_an_ear(channel: Channel) -> bool:
    sites = channel.electrodes
    return len(sites) == 2 and sites[0] not in _EARS and sites[1] in _EARS


def shaft_map(channels: Sequence[Channel], values: Floats) -> tuple[Shaft, ...]:
    """A bipolar channel counts as its first contact; one with no number is a shaft by itself."""
    shafts: dict[str, list[tuple[int, str, float]]] = {}
    for channel, value in zip(channels, values, strict=True):
        if channel.type is ChannelType.INTRACRANIAL:
            shaft, number = contact_of(channel)
            shafts.setdefault(shaft, []).append((number, channel.name, float(value)))
    return tuple(
        Shaft(name, *zip(*sorted(contacts), strict=True)) for name, contacts in shafts.items()
    )


def shaft_rows(shafts: Sequence[Shaft]) -> dict[str, dict[int, float]]:
    """Values by row and place. A grid wraps onto several rows, each named by its first contact."""
    rows: dict[str, dict[int, float]] = {}
    for shaft in shafts:
        wraps = max(shaft.contacts) > _LONGEST_SHAFT
        for contact, channel, value in zip(
            shaft.contacts, shaft.channels, shaft.values, strict=True
        ):
            line, place = divmod(max(contact - 1, 0), _GRID_ROW if wraps else _LONGEST_SHAFT)
            name = f"{shaft.name}{line * _GRID_ROW + 1}…" if wraps else shaft.name
            if contact == 0 or place in rows.get(name, ()):  # one would hide the other
                name = channel
            rows.setdefault(name, {})[place] = value
    return rows


def strongest_rows(rows: dict[str, dict[int, float]], count: int) -> list[str]:
    """The names of those with the largest values, in their own order."""
    strongest = sorted(rows, key=lambda name: -max(map(abs, rows[name].values())))[:count]
    return [name for name in rows if name in strongest]


def level_colours(levels: Floats) -> Floats:
    """Red, green and blue up to 255, from white at 0 through yellow to dark red at 1."""
    stops = np.linspace(0, 1, len(_LEVEL_COLOURS))
    return np.stack([np.interp(levels, stops, part) for part in np.array(_LEVEL_COLOURS).T], -1)


def contact_of(channel: Channel) -> tuple[str, int]:
    first = replace(channel, name=channel.name.split("-")[0])
    return channel.contact or first.contact or (channel.name, 1)


def _place_of(channel: Channel) -> Floats | None:
    """Midway to the ear, Cz-A1 would put a vertex wave on the left."""
    return POSITIONS[channel.electrodes[0]] if is_against_an_ear(channel) else channel.place


@lru_cache(maxsize=8)
def _spline(sites: tuple[tuple[float, ...], ...], size: int) -> tuple[Floats, Floats]:
    """The sites in the plane, and the matrix that takes their values to the grid's."""
    x, y, z = np.array(sites).T
    radius, angle = np.arctan2(np.hypot(x, y), z) / _RIM, np.arctan2(y, x)
    positions = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    axis = (np.arange(size) + 0.5) * 2 / size - 1
    grid = np.stack(np.meshgrid(axis, -axis), axis=-1).reshape(-1, 2)

    def terms(points: Floats) -> Floats:
        squared = np.square(points[:, None] - positions).sum(axis=2)
        return np.column_stack([squared * np.log(squared + 1e-12), np.ones(len(points)), points])

    at_sites = terms(positions)
    system = np.vstack([at_sites, np.pad(at_sites[:, -3:].T, ((0, 0), (0, 3)))])
    spline = terms(grid) @ np.linalg.pinv(system)[:, : len(sites)]
    spline[np.linalg.norm(grid, axis=1) > 1] = np.nan
    return positions, spline.astype(np.float32)
