"""Where each trace and each moment is on the page."""

from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QRectF

from ied_viewer.recording import channel_key
from ied_viewer.recording.montages import Montage, Trace
from ied_viewer.review import Mark

HEADER_HEIGHT = 24
AXIS_HEIGHT = 20
_CHAIN_GAP_ROWS = 0.5
_END_ROWS = 0.4
_MARK_SECONDS = 0.13


@dataclass(frozen=True)
class Row:
    trace: Trace
    y: float
    chain: int


def content_rows(montage: Montage) -> float:
    """The montage's height in rows, with the space between chains."""
    return sum(map(len, montage)) + _CHAIN_GAP_ROWS * max(len(montage) - 1, 0) + 2 * _END_ROWS


@dataclass(frozen=True)
class PageLayout:
    """`plot` is the area of the traces, and `scroll` the pixels of montage above it."""

    plot: QRectF
    montage: Montage
    start: float
    seconds: float
    row_height: float
    scroll: float
    pixels_per_mm: float

    @cached_property
    def all_rows(self) -> list[Row]:
        rows, y = [], self.plot.top() - self.scroll + (0.5 + _END_ROWS) * self.row_height
        for number, chain in enumerate(self.montage):
            rows += [Row(trace, y + i * self.row_height, number) for i, trace in enumerate(chain)]
            y += (len(chain) + _CHAIN_GAP_ROWS) * self.row_height
        return rows

    @cached_property
    def rows(self) -> list[Row]:
        """Those on screen."""
        return [row for row in self.all_rows if self.plot.top() <= row.y <= self.plot.bottom()]

    @property
    def pixels_per_second(self) -> float:
        return self.plot.width() / self.seconds

    def x_of(self, time: float) -> float:
        return self.plot.left() + (time - self.start) * self.pixels_per_second

    def time_at(self, x: float) -> float:
        return self.start + (x - self.plot.left()) / self.pixels_per_second

    def row_at(self, y: float) -> Row | None:
        return min(self.rows, key=lambda row: abs(row.y - y), default=None)

    def rows_of(self, names: tuple[str, ...]) -> list[Row]:
        """All rows, on screen or not, that show one of these channels or derivations."""
        found = {id(row): row for name in names for row in self._rows_by_name(name)}
        return sorted(found.values(), key=lambda row: row.y)

    def span_of(self, mark: Mark) -> tuple[float, float]:
        """The left and right edges of a mark's tint."""
        half = max(_MARK_SECONDS * self.pixels_per_second, 4)
        return self.x_of(mark.onset) - half, self.x_of(mark.onset + mark.duration) + half

    def _rows_by_name(self, name: str) -> list[Row]:
        if exact := self._rows_by_key.get(f"={name}"):  # on a shaft, T3 is not T7
            return exact
        key = channel_key(name)
        # A mark on F7-T3, shown in another montage, belongs to both electrodes.
        parts = [key] if key in self._rows_by_key else key.split("-")
        return [row for part in parts for row in self._rows_by_key.get(part, ())]

    @cached_property
    def _rows_by_key(self) -> dict[str, list[Row]]:
        index: dict[str, list[Row]] = {}
        shared = self._shared_references()
        for row in self.all_rows:
            own = [c.name for c in row.trace.own_channels[1:] if c.name not in shared]
            for name in {row.trace.name, row.trace.active.name, *own}:
                index.setdefault(channel_key(name), []).append(row)
                if row.trace.active.contact:
                    index.setdefault(f"={name}", []).append(row)
        return index

    def _shared_references(self) -> set[str]:
        names = [c.name for row in self.all_rows for c in row.trace.own_channels[1:]]
        active = {row.trace.active.name for row in self.all_rows}
        return {name for name in set(names) - active if names.count(name) > 3}
