"""What part of the recording is on screen."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from ied_viewer.gui.jumps import Jumps
from ied_viewer.gui.trace_style import TraceStyle
from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.review import Mark
from ied_viewer.settings import Settings

_EDGE_OF_PAGE = 0.1


class Cursor(NamedTuple):
    time: float
    kind: ChannelType


class Viewport(TraceStyle):
    """`anchor` gives the time that a new time base keeps in its place."""

    moved = Signal()
    drawn = Signal()
    cursor_moved = Signal()
    visitor_changed = Signal()

    def __init__(self, recording: Recording, settings: Settings, parent: QObject) -> None:
        super().__init__(recording, settings, parent)
        self.start = 0.0
        self.width_mm = 300.0
        self.cursor: Cursor | None = None
        self.cursor_follows_pointer = False
        self.anchor: Callable[[], float | None] = lambda: None
        self._jumps = Jumps()
        self.visitor: Mark | None = None

    @property
    def seconds(self) -> float:
        speed = self.settings.mm_per_second
        return min(self.width_mm / speed, 120) if speed else self.settings.page_seconds

    @property
    def stop(self) -> float:
        return self.start + self.seconds

    def set_cursor(self, time: float, on: Channel | None = None) -> None:
        """Away from an EEG channel, it stands for the type that the recording mostly has."""
        usual = ChannelType.INTRACRANIAL if self._is_depth else ChannelType.SCALP
        self.cursor = Cursor(time, on.type if on and on.is_eeg and not on.estimated else usual)
        self.cursor_moved.emit()

    def clear_cursor(self) -> None:
        self.cursor = None
        self.cursor_moved.emit()

    def set_width(self, millimetres: float) -> None:
        seconds, self.width_mm = self.seconds, millimetres
        self._keep_anchor(seconds)

    def set_visitor(self, mark: Mark | None) -> None:
        """Go to a mark that is not in the review, and outline it."""
        if mark:
            self.set_clean(False)
            self.jump_to(self.start_revealing(mark.onset))
        if mark != self.visitor:
            self.visitor = mark
            self.visitor_changed.emit()

    def go_to(self, start: float) -> None:
        if (start := self._within_recording(start)) != self.start:
            self.start = start
            if self.cursor and not self.shows(self.cursor.time):
                self.clear_cursor()
            self.moved.emit()

    def jump_to(self, start: float) -> None:
        """A move that `retrace` can take back."""
        if self._within_recording(start) != self.start:
            self._jumps.leave(self.start)
            self.go_to(start)

    def retrace(self, step: int) -> bool:
        """One jump back (−1) or forward (+1). False if there is none."""
        if (start := self._jumps.retrace(step, self.start)) is not None:
            self.go_to(start)
        return start is not None

    def forget_places(self) -> None:
        self._jumps = Jumps()
        self.set_visitor(None)
        self.clear_cursor()

    def turn(self, pages: int) -> None:
        """Pages that would be all gap are skipped."""
        start = self.start + pages * self.seconds
        for begin, length in self.recording.gaps:
            if begin <= start and start + self.seconds <= begin + length:
                start = begin + length - 1 if pages > 0 else begin + 1 - self.seconds
        self.go_to(start)

    def centre_on(self, time: float) -> None:
        self.jump_to(time - self.seconds / 2)

    def start_revealing(self, time: float) -> float:
        """The page stays still if it already shows the time with some context."""
        edge = _EDGE_OF_PAGE * self.seconds
        if self.start + edge <= time <= self.stop - edge:
            return self.start
        return self._within_recording(time - self.seconds / 2)

    def shows(self, time: float) -> bool:
        return self.start <= time <= self.stop

    def _prefer(self, settings: dict[str, float | str]) -> None:
        seconds = self.seconds
        super()._prefer(settings)
        self._keep_anchor(seconds)
        self.go_to(self.start)

    def _keep_anchor(self, earlier_seconds: float) -> None:
        time = self.anchor() if earlier_seconds != self.seconds else None
        if time is not None and 0 <= (share := (time - self.start) / earlier_seconds) <= 1:
            self.go_to(time - min(max(share, _EDGE_OF_PAGE), 1 - _EDGE_OF_PAGE) * self.seconds)

    def _within_recording(self, start: float) -> float:
        return max(min(start, self.recording.duration - self.seconds), 0.0)
