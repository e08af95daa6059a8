"""A picture of the cortex from one direction, with a value at each contact."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.meshes import rasterise
from ied_viewer.analysis.brain.anatomy import LEFT, RIGHT, Anatomy
from ied_viewer.analysis.maps import level_colours

_CORTEX = np.array([205, 200, 196], np.float32)
_SEE_THROUGH_OPACITY = 0.5
# The brain shifts under a grid, whose contacts then seem to lie below the surface.
_SUNKEN_MM = 12.0
_MEDIAL_MM = 40.0
_LETTERS = ("LR", "PA", "IS")


class View(NamedTuple):
    """Where the eye is, in degrees from the front towards the right ear and above the horizon.

    A `side` other than 0 shows only that hemisphere and its contacts.
    """

    azimuth: float
    elevation: float
    side: int = 0

    @property
    def axes(self) -> Floats:
        """The directions of the picture's right, its top, and the eye."""
        turn, tilt = np.radians([self.azimuth, self.elevation])
        eye = np.array([np.cos(tilt) * np.sin(turn), np.cos(tilt) * np.cos(turn), np.sin(tilt)])
        right = np.array([-np.cos(turn), np.sin(turn), 0])
        return np.array([right, np.cross(eye, right), eye], np.float32)

    @property
    def letters(self) -> str:
        """The patient's directions at the left, right, bottom and top edges, such as APIS."""
        pairs = ((axis, int(np.abs(axis).argmax())) for axis in self.axes[:2])
        return "".join(_LETTERS[main][:: 1 if axis[main] > 0 else -1] for axis, main in pairs)


VIEWS = {
    "Left lateral": View(-90, 0, LEFT),
    "Right lateral": View(90, 0, RIGHT),
    "Left medial": View(90, 0, LEFT),
    "Right medial": View(-90, 0, RIGHT),
    "Inferior": View(0, -90),
    "Superior": View(180, 90),
    "Front": View(0, 0),
}


class Dot(NamedTuple):
    """A contact, in pixels. `level` runs from 0 to 1, and is None where there is no value."""

    name: str
    x: float
    y: float
    level: float | None


@dataclass(frozen=True, eq=False)
class Picture:
    """`pixels` are RGBA. `dots` are the visible contacts in the order to draw, highest last."""

    pixels: NDArray[np.uint8]
    dots: list[Dot]
    pixels_per_mm: float


def best_view(anatomy: Anatomy) -> str:
    """One that leaves no contact out."""
    sides = {*anatomy.sides[: len(anatomy.names)].tolist()}
    return "Inferior" if len(sides) > 1 else "Left lateral" if LEFT in sides else "Right lateral"


def draw_brain(
    anatomy: Anatomy,
    levels: Mapping[str, float],
    view: View,
    size: tuple[int, int],
    *,
    see_through: bool = True,
    zoom: float = 1.0,
) -> Picture:
    """`levels` run from 0 to 1 by channel name, and also tint the cortex within 12 mm."""
    width, height = size
    axes, on_side = view.axes, (anatomy.sides == view.side) | (view.side == 0)
    shown = [h for h in anatomy.hemispheres if view.side in (0, h.side)]
    turned = {h: h.vertices @ axes.T for h in shown}
    contacts = anatomy.all_points @ axes.T
    outline = np.vstack([*(t[:: len(t) // 4000 + 1] for t in turned.values()), contacts[on_side]])
    low, high = (outline.min(axis=0), outline.max(axis=0)) if len(outline) else np.zeros((2, 3))
    extent = np.maximum(high - low, 40) + 8
    scale = zoom * float(min(width / extent[0], height / extent[1]))
    stretch = np.array([scale, -scale, 1], np.float32)
    shift = ((width / 2, height / 2, 0) - (low + high) / 2 * stretch).astype(np.float32)

    image = np.zeros((height, width, 3), np.float32)
    nearest = np.full((height, width), -np.inf, np.float32)
    values = np.array([levels.get(name, 0.0) for name in anatomy.names])
    for hemisphere, (near, rows, shares) in zip(anatomy.hemispheres, anatomy.reach, strict=True):
        if hemisphere in turned:
            colours = np.tile(_CORTEX, (len(hemisphere.vertices), 1))
            tint = (values[rows] * shares).max(axis=1)
            colours[near] += np.minimum(3 * tint, 1)[:, None] * (level_colours(tint) - _CORTEX)
            colours *= (0.3 + 0.7 * np.abs(hemisphere.normals @ axes[2]))[:, None]
            points = turned[hemisphere] * stretch + shift
            rasterise(image, nearest, points, hemisphere.faces, colours)
    opacity = np.isfinite(nearest) * np.float32(255 * (_SEE_THROUGH_OPACITY if see_through else 1))

    contacts = contacts * stretch + shift
    columns, lines = np.clip(contacts[:, :2], 0, (width - 1, height - 1)).astype(int).T
    uncovered = see_through | (contacts[:, 2] > nearest[lines, columns] - _SUNKEN_MM)
    if shown and view.side * axes[2, 0] < -0.5:
        # Seen through the medial wall, a grid on the convexity would pass for a mesial focus.
        wall = (shown[0].vertices[:, 0] * view.side).min()
        uncovered &= anatomy.all_points[:, 0] * view.side - wall <= _MEDIAL_MM
    names = [*anatomy.names, *[""] * len(anatomy.spare)]
    dots = [
        Dot(names[row], float(contacts[row, 0]), float(contacts[row, 1]), levels.get(names[row]))
        for row in np.argsort(contacts[:, 2])
        if on_side[row] and uncovered[row]
    ]
    dots.sort(key=lambda dot: -1 if dot.level is None else dot.level)
    return Picture(np.dstack([image.clip(0, 255), opacity]).astype(np.uint8), dots, scale)


def dot_radius(level: float | None) -> float:
    """In millimetres. Size repeats what colour says."""
    return 0.8 if level is None else 1.3 + 1.7 * level
