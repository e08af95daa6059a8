"""One A4 page, drawn on in millimetres from its top left corner."""

from typing import Literal

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from ied_viewer.report.lettering import font_for, shorten

Align = Literal["left", "center", "right"]

MARGIN = 16.0
BODY, SMALL = 8.5, 7.0
INK, FAINT, RULE, SHADE = "#1d232a", "#5c636b", "#c4c8cd", "#eef0f3"
ACCENT, HIGHLIGHT = "#1f5a86", "#ffeeb8"
_A4 = (210.0, 297.0)


class Sheet:
    """Later strokes cover earlier ones."""

    def __init__(self, *, landscape: bool = False) -> None:
        self.width, self.height = _A4[::-1] if landscape else _A4
        self.figure = Figure((self.width / 25.4, self.height / 25.4), facecolor="white")
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(self.height, 0))
        self.axes.set_axis_off()

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = BODY,
        colour: str = INK,
        *,
        align: Align = "left",
        bold: bool = False,
        width: float | None = None,
    ) -> None:
        """One line, taken literally, with its middle at `y`; shortened to fit `width`."""
        line = shorten(text, width or self.width - 2 * MARGIN, size, bold)
        self.axes.text(
            x,
            y + size * 0.125,
            line,
            color=colour,
            horizontalalignment=align,
            fontproperties=font_for(line, size, bold),
            parse_math=False,
            usetex=False,
        )

    def line(self, x: ArrayLike, y: ArrayLike, colour: str = INK, weight: float = 0.6) -> None:
        points = np.broadcast_arrays(x, y)
        self.axes.add_artist(Line2D(*points, color=colour, linewidth=weight, solid_capstyle="butt"))

    def box(
        self, x: float, y: float, width: float, height: float, fill: object, edge: str = "none"
    ) -> None:
        self.axes.add_artist(
            Rectangle((x, y), width, height, facecolor=fill, edgecolor=edge, linewidth=0.4)
        )

    def scale_bar(
        self, x: float, y: float, across: tuple[float, str], up: tuple[float, str]
    ) -> None:
        """A corner at `x`, `y` whose arms are the given millimetres long, with their labels."""
        self.line([x - across[0], x, x], [y, y, y - up[0]], weight=0.9)
        self.text(x - across[0] / 2, y + 2, across[1], SMALL, align="center")
        self.text(x + 1, y - up[0] / 2, up[1], SMALL)
