"""Where the contacts lie in a brain. All is in millimetres: x right, y to the front, z up."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.meshes import outward_normals
from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.recording.channel import Point
from ied_viewer.recording.labels import listed

LEFT, RIGHT = -1, 1
_FAR_OUTSIDE_MM = 10.0
_FAR_INSIDE_MM = 25.0
_PAST_THE_MIDLINE_MM = 10.0
_SPREAD_MM = 4.0
_NEAREST_CONTACTS = 4
_CLOSEST_SPACING_MM = 1.0
# In centimetres a whole head lies within this of its centre.
_CENTRAL_MM = 12.0


@dataclass(frozen=True, eq=False)
class Hemisphere:
    """`side` is `LEFT` or `RIGHT`."""

    side: int
    vertices: Floats
    faces: Ints

    @cached_property
    def normals(self) -> Floats:
        return outward_normals(self.vertices, self.faces)

    def clearance(self, points: Floats) -> Floats:
        """How far each point is from the surface; negative inside it."""
        distances, nearest = KDTree(self.vertices, balanced_tree=False).query(points)
        outward = ((points - self.vertices[nearest]) * self.normals[nearest]).sum(axis=1)
        return np.asarray(np.copysign(distances, outward))


@dataclass(frozen=True, eq=False, kw_only=True)
class Anatomy:
    """`points` are those of the channels called `names`, and `spare` of unrecorded contacts.

    There are no `hemispheres` where no surface fits the coordinates. `notes` say what was assumed.
    """

    hemispheres: tuple[Hemisphere, ...]
    names: tuple[str, ...]
    points: Floats
    spare: Floats
    description: str = ""
    notes: tuple[str, ...] = ()

    @cached_property
    def all_points(self) -> Floats:
        return np.vstack([self.points, self.spare])

    @cached_property
    def sides(self) -> Ints:
        """Of `all_points`. A patient's midline need not be at x = 0, so the surfaces decide."""
        x = self.all_points[:, 0]
        if len(self.hemispheres) == 2:
            nearest = np.abs(self._clearances).argmin(axis=0)
            return np.array([self.hemispheres[row].side for row in nearest])
        for only in self.hemispheres:
            medial_edge = (only.vertices[:, 0] * only.side).min()
            return np.where(x * only.side >= medial_edge, only.side, -only.side)
        return np.where(x < 0, LEFT, RIGHT)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        checks = (self._far_contacts(), self._mirrored(), self._crowded())
        return (*filter(None, checks), *self.notes)

    @cached_property
    def reach(self) -> list[tuple[Ints, Ints, Floats]]:
        """For each hemisphere: the vertices near contacts, those contacts, and their shares."""
        found: list[tuple[Ints, Ints, Floats]] = []
        for hemisphere in self.hemispheres:
            # Colour must not cross the midline.
            own = np.flatnonzero(self.sides[: len(self.names)] == hemisphere.side)
            distances, nearest = KDTree(self.points[own]).query(
                hemisphere.vertices, _NEAREST_CONTACTS, distance_upper_bound=3 * _SPREAD_MM
            )
            near = np.flatnonzero(np.isfinite(distances[:, 0]))
            shares = np.exp(-np.square(distances[near] / _SPREAD_MM) / 2)
            found.append((near, np.append(own, 0)[nearest[near]], shares))
        return found

    @cached_property
    def _clearances(self) -> Floats:
        return np.array([hemisphere.clearance(self.all_points) for hemisphere in self.hemispheres])

    def _far_contacts(self) -> str:
        if not self.hemispheres:
            return ""
        nearest = np.abs(self._clearances).argmin(axis=0)[: len(self.names)]
        clearance = self._clearances[nearest, np.arange(len(nearest))]
        far = np.flatnonzero((clearance > _FAR_OUTSIDE_MM) | (clearance < -_FAR_INSIDE_MM))
        if not len(far):
            return ""
        return (
            f"Far from the surface, by up to {np.abs(clearance[far]).max():.0f} mm: {len(far)} of "
            f"{len(self.names)} contacts ({listed([self.names[row] for row in far])}). "
            "Check the coordinate system and the surface."
        )

    def _mirrored(self) -> str:
        """A brain is too symmetrical for distances to show it, but names may."""
        named = np.array([{"L": LEFT, "R": RIGHT}.get(n[0].upper(), 0) for n in self.names])
        # Elsewhere an L may stand for a lobe or a lesion.
        lettered = named.all() and all(name[1:2].isalpha() for name in self.names)
        agreement = named * self.sides[: len(named)]
        opposed = {LEFT, RIGHT} <= {*named.tolist()} and agreement.max() < 1
        if not (lettered or opposed):
            return ""
        centres = [hemisphere.vertices[:, 0].mean() for hemisphere in self.hemispheres]
        across = self.points[:, 0] - (np.mean(centres) if len(centres) == 2 else 0)
        if not len(wrong := np.flatnonzero(across * named < -_PAST_THE_MIDLINE_MM)):
            return ""
        return (
            f"Not on the side that they are named for: {len(wrong)} of {len(named)} contacts "
            f"({listed([self.names[row] for row in wrong])}). Check whether x is mirrored."
        )

    def _crowded(self) -> str:
        distinct = np.unique(self.all_points, axis=0)
        spacing = np.median(KDTree(distinct).query(distinct, 2)[0][:, 1])
        if spacing < _CLOSEST_SPACING_MM:
            return f"Contacts are only {spacing:.2g} mm apart. Check the unit of the positions."
        if np.abs(distinct).max() < _CENTRAL_MM:
            return "All contacts lie at the centre of the head. Check the unit of the positions."
        return ""


def place_channels(
    recording: Recording, positions: Mapping[str, Point]
) -> tuple[dict[str, Floats], Floats]:
    """The intracranial channels' points by name, and the points that no channel uses.

    A bipolar channel without a position of its own lies midway between its contacts.
    """
    alike = defaultdict[str, set[Point]](set)
    for name, point in positions.items():
        alike[_key(name)].add(point)
    # Where A1 and a1 lie apart, as on two sides, neither may stand for the other.
    points = {key: point for key, (point, *others) in alike.items() if not others}
    placed, used = {}, set[str]()
    for channel in recording.channels:
        if channel.type is ChannelType.INTRACRANIAL and not channel.estimated:
            for keys in _spellings(channel):
                if all(key in points for key in keys):
                    placed[channel.name] = np.mean([points[key] for key in keys], axis=0)
                    used.update(keys)
                    break
            else:
                stored = channel.name if channel.name in channel.label else channel.label
                if spelt := positions.get(stored):
                    placed[channel.name] = np.array(spelt, float)
    return placed, np.array([p for key, p in points.items() if key not in used]).reshape(-1, 3)


def _spellings(channel: Channel) -> list[list[str]]:
    whole = [[_key(channel.name)], [_key(channel.label)]]
    if pair := re.fullmatch(r"(.*?)(\d+)-(.*?)(\d+)", _key(channel.name)):
        return [*whole, [pair[1] + pair[2], (pair[3] or pair[1]) + pair[4]]]
    return whole


def _key(name: str) -> str:
    """Not `channel_key`: on a shaft, T3 is not T7."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"[\s_]|(?<!\d)-", "", name.upper()))
