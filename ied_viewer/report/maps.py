"""The voltage at a discharge's peak: on the head, or by shaft and contact."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Circle, Ellipse
from scipy import ndimage

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.maps import (
    ScalpMap,
    Shaft,
    scalp_map,
    shaft_map,
    shaft_rows,
    strongest_rows,
)
from ied_viewer.recording import Channel
from ied_viewer.report.sheet import FAINT, INK, RULE, SMALL, Sheet
from ied_viewer.report.wording import figure

_WIDTH, _HEIGHT = 56.0, 39.0
_STEPS = 15
_COLOURS = LinearSegmentedColormap.from_list("voltage", ["#2166c8", "#f6f6f2", "#cd2d28"], _STEPS)
_TINY = 5.5
_MOST_ROWS = 11


def draw_map(sheet: Sheet, x: float, y: float, channels: Sequence[Channel], values: Floats) -> None:
    """For channels of one type."""
    # The sign of a bipolar channel says only which way its chain runs.
    bipolar = any("-" in channel.name for channel in channels)
    values = np.abs(values) if bipolar else values
    limit = max(float(np.abs(values).max()), 1e-3)
    if head := scalp_map(channels, values):
        _draw_head(sheet, x + _WIDTH / 2, y + _HEIGHT / 2, head, limit)
    elif shafts := shaft_map(channels, values):
        _draw_shafts(sheet, x, y, shafts, limit)
    else:
        words = "Too few known sites for a map"
        sheet.text(x + _WIDTH / 2, y + _HEIGHT / 2, words, SMALL, FAINT, align="center")
        return
    steps = range(_STEPS // 2 if bipolar else 0, _STEPS)
    left, base, cell = x + _WIDTH / 2 - 11, y + _HEIGHT + 2.5, 22 / len(steps)
    for place, step in enumerate(steps):
        sheet.box(left + place * cell, base - 1, cell, 2, _COLOURS(step))
    low = "Size: 0" if bipolar else f"−{figure(limit)}"
    sheet.text(left - 1, base, low, SMALL, FAINT, align="right")
    sheet.text(left + 23, base, f"{'' if bipolar else '+'}{figure(limit)} µV", SMALL, FAINT)


def _draw_head(sheet: Sheet, x: float, y: float, head: ScalpMap, limit: float) -> None:
    radius = _HEIGHT / 2 - 2
    for side, letter in ((-1, "L"), (1, "R")):
        ear = Ellipse((x + side * radius, y), 3, 7, fill=False, color=FAINT, linewidth=0.6)
        sheet.axes.add_artist(ear)
        sheet.text(x + side * radius, y - radius + 2, letter, SMALL, FAINT, align="center")
    sheet.line([x - 2, x, x + 2], y - radius + np.array([0.1, -2.2, 0.1]), FAINT)
    # Filled beyond the rim and then clipped, so that the edge is round and not stepped.
    nearest = ndimage.distance_transform_edt(
        np.isnan(head.grid), return_distances=False, return_indices=True
    )
    axis = np.linspace(-radius, radius, len(head.grid))
    levels = np.linspace(-limit, limit, _STEPS + 1) * 1.001
    grid = head.grid[tuple(nearest)]
    filled = sheet.axes.contourf(x + axis, y + axis, grid, levels, cmap=_COLOURS)
    rim = Circle((x, y), radius, fill=False, color=FAINT, linewidth=0.8)
    sheet.axes.add_artist(rim)
    filled.set_clip_path(rim)
    places = (x, y) + head.positions * (radius, -radius)
    sheet.axes.plot(*places.T, "o", color=INK, markersize=1.3, markeredgewidth=0)
    top = int(np.abs(head.values).argmax())
    sheet.axes.plot(*places[top], "o", color=INK, markersize=4, markerfacecolor="white")


def _draw_shafts(sheet: Sheet, x: float, y: float, shafts: Sequence[Shaft], limit: float) -> None:
    rows = shaft_rows(shafts)
    shown = strongest_rows(rows, _MOST_ROWS)
    places = max(max(rows[name]) for name in shown) + 1
    width, height = min((_WIDTH - 14) / places, 5), min((_HEIGHT - 6) / len(shown), 4.5)
    left = x + 7 + (_WIDTH - places * width) / 2
    top = y + (_HEIGHT - len(shown) * height) / 2
    for place in range(0, places, 1 if width > 3 else 2):
        sheet.text(left + (place + 0.5) * width, top - 1.5, f"{place + 1}", _TINY, align="center")
    for name in shown:
        sheet.text(left - 1, top + height / 2, name, _TINY + 0.5, align="right", width=14)
        for place, value in rows[name].items():
            colour = _COLOURS((value / limit + 1) / 2)
            sheet.box(left + place * width, top, width, height - 0.4, colour, RULE)
        top += height
    if len(shown) < len(rows):
        words = f"The strongest {len(shown)} of {len(rows)} rows"
        sheet.text(left, top + 1.3, words, _TINY, FAINT)
