"""What part of the recording is on screen, and how it is displayed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from ied_viewer.algorithms.filters import Band
from ied_viewer.gui.display_choices import FILTERS, GAINS
from ied_viewer.gui.jumps import Jumps
from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.recording.montages import AS_RECORDED, Montage, Trace, available_montages
from ied_viewer.recording.pages import typical_range
from ied_viewer.review import Mark
from ied_viewer.settings import Settings

PAGE_SECONDS = (1, 2, 5, 10, 15, 20, 30, 60)
_FITTED_MM = {ChannelType.INTRACRANIAL: 5.0, ChannelType.ECG: 8.0}
_EDGE_OF_PAGE = 0.1


def stepped(ladder: Sequence[float], value: float, steps: int) -> float:
    nearest = min(range(len(ladder)), key=lambda rung: abs(ladder[rung] - value))
    return ladder[min(max(nearest + steps, 0), len(ladder) - 1)]


class Cursor(NamedTuple):
    time: float
    kind: ChannelType


class Viewport(QObject):
    """`gains` are in µV/mm, one for each type of channel.

    `own_settings` holds the gain and filters of single traces, by the trace's name. `anchor` gives
    the time that a new time base keeps in its place. A clean page has no marks or notes.
    """

    moved = Signal()
    restyled = Signal()
    drawn = Signal()
    cursor_moved = Signal()
    channel_wanted = Signal(str)
    visitor_changed = Signal()

    def __init__(self, recording: Recording, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = settings
        self.start = 0.0
        self.width_mm = 300.0
        self.hidden: set[str] = set()
        self.own_settings: dict[str, dict[str, float]] = {}
        self.is_clean = False
        self.cursor: Cursor | None = None
        self.cursor_follows_pointer = False
        self.anchor: Callable[[], float | None] = lambda: None
        self._jumps = Jumps()
        self.visitor: Mark | None = None
        self.gains = {ChannelType.SCALP: settings.gain}
        self.montage_name = settings.montage
        self.set_recording(recording)

    @property
    def seconds(self) -> float:
        speed = self.settings.mm_per_second
        return min(self.width_mm / speed, 120) if speed else self.settings.page_seconds

    @property
    def stop(self) -> float:
        return self.start + self.seconds

    @property
    def filters(self) -> dict[str, float]:
        """`low`, `high` and `notch` in Hz, or 0 for off."""
        hertz = {n: getattr(self.settings, self._setting(n)) for n in FILTERS}
        if self._is_depth and 2 * hertz["high"] >= self._fastest:
            hertz["high"] = 0
        return hertz

    @property
    def band(self) -> Band:
        return _band(self.filters)

    @property
    def montage(self) -> Montage:
        chains = (
            tuple(trace for trace in chain if trace.name not in self.hidden)
            for chain in self.montages[self.montage_name]
        )
        return tuple(filter(None, chains))

    def band_of(self, trace: Trace) -> Band:
        return _band(self.filters | self.own_settings.get(trace.name, {}))

    def gain_of(self, trace: Trace) -> float | None:
        """None for a channel that is not in microvolts."""
        return self.own_settings.get(trace.name, {}).get("gain", self.gains.get(trace.active.type))

    def set_own(self, trace_name: str, setting: str, value: float | None) -> None:
        """None makes the trace follow the others again."""
        own = self.own_settings.get(trace_name, {}) | {setting: value}
        kept = {name: each for name, each in own.items() if each is not None}
        self.set_own_settings(self.own_settings | {trace_name: kept})

    def set_own_settings(self, settings: dict[str, dict[str, float]]) -> None:
        self.own_settings = {name: own for name, own in settings.items() if own}
        self.restyled.emit()

    def set_clean(self, is_clean: bool) -> None:
        if is_clean != self.is_clean:
            self.is_clean = is_clean
            self.restyled.emit()

    def set_cursor(self, time: float, on: Channel | None = None) -> None:
        """Away from an EEG channel, it stands for the type that the recording mostly has."""
        usual = ChannelType.INTRACRANIAL if self._is_depth else ChannelType.SCALP
        self.cursor = Cursor(time, on.type if on and on.is_eeg and not on.estimated else usual)
        self.cursor_moved.emit()

    def set_width(self, millimetres: float) -> None:
        seconds, self.width_mm = self.seconds, millimetres
        self._keep_anchor(seconds)

    def set_recording(self, recording: Recording) -> None:
        """Also called when the channels or the user's montages have changed."""
        self.recording = recording
        depth = recording.eeg_channels(ChannelType.INTRACRANIAL)
        self._is_depth = 2 * len(depth) > len(recording.eeg_channels())
        self._fastest = max((channel.rate for channel in depth), default=0.0)
        self.montages = available_montages(recording, self.settings.montages)
        if self.montage_name not in self.montages:
            self.montage_name = next(iter(self.montages))
        for kind, millimetres in _FITTED_MM.items():
            traces = [t for chain in self.montage for t in chain if t.active.type is kind]
            if kind not in self.gains and any(c.type is kind for c in recording.channels):
                size = typical_range(recording, traces) if traces else 0
                self.gains[kind] = stepped(GAINS, size / millimetres or 50, 0)
        self.restyled.emit()

    def set_montage(self, name: str) -> None:
        if name != self.montage_name:
            self.montage_name = name
            self.adjust(montage=name)

    def set_hidden(self, names: set[str]) -> None:
        self.hidden = names
        self.restyled.emit()

    def show_channel(self, name: str) -> None:
        """Bring its trace on screen, though it is hidden or the montage leaves it out."""

        def traces() -> set[str]:
            every = (trace for chain in self.montages[self.montage_name] for trace in chain)
            return {t.name for t in every if name in (c.name for c in t.own_channels)}

        if not traces():
            self.montage_name = AS_RECORDED
        self.set_hidden(self.hidden - traces())
        self.channel_wanted.emit(name)

    def set_visitor(self, mark: Mark | None) -> None:
        """Go to a mark that is not in the review, and outline it."""
        if mark:
            self.set_clean(False)
            self.jump_to(self.start_revealing(mark.onset))
        if mark != self.visitor:
            self.visitor = mark
            self.visitor_changed.emit()

    def set_gain(self, kind: ChannelType, gain: float) -> None:
        self.gains[kind] = gain
        self.adjust(gain=self.gains[ChannelType.SCALP])

    def step_gain(self, steps: int) -> None:
        for kind in {channel.type for channel in self.recording.channels if channel.is_eeg}:
            self.set_gain(kind, stepped(GAINS, self.gains[kind], steps))

    def adjust(self, **settings: float | str) -> None:
        """Change and remember display settings."""
        seconds = self.seconds
        self.settings.prefer(**{self._setting(name): value for name, value in settings.items()})
        self._keep_anchor(seconds)
        self.restyled.emit()
        self.go_to(self.start)

    def go_to(self, start: float) -> None:
        if (start := self._within_recording(start)) != self.start:
            self.start = start
            if self.cursor and not self.shows(self.cursor.time):
                self.cursor = None
                self.cursor_moved.emit()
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

    def _keep_anchor(self, earlier_seconds: float) -> None:
        time = self.anchor() if earlier_seconds != self.seconds else None
        if time is not None and 0 <= (share := (time - self.start) / earlier_seconds) <= 1:
            self.go_to(time - min(max(share, _EDGE_OF_PAGE), 1 - _EDGE_OF_PAGE) * self.seconds)

    def _setting(self, name: str) -> str:
        """Depth spikes are sharper than the scalp's 70 Hz passes, so they have other filters."""
        return f"depth_{name}" if self._is_depth and name in ("low", "high") else name

    def _within_recording(self, start: float) -> float:
        return max(min(start, self.recording.duration - self.seconds), 0.0)


def _band(hertz: dict[str, float]) -> Band:
    notch = hertz["notch"]
    return Band(hertz["low"] or None, hertz["high"] or None, (notch,) if notch else ())
