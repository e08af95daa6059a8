"""How the recording is displayed: its montage, gains and filters."""

from PySide6.QtCore import QObject, Signal

from ied_viewer.algorithms.filters import Band
from ied_viewer.gui.display_choices import FILTERS, GAINS, stepped
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.recording.montages import AS_RECORDED, Montage, Trace, available_montages
from ied_viewer.recording.pages import typical_range
from ied_viewer.settings import Settings

_FITTED_MM = {ChannelType.INTRACRANIAL: 5.0, ChannelType.ECG: 8.0}


class TraceStyle(QObject):
    """`gains` are in µV/mm, one for each type of channel.

    `own_settings` holds the gain and filters of single traces, by the trace's name. A clean page
    has no marks or notes.
    """

    restyled = Signal()
    channel_wanted = Signal(str)

    def __init__(self, recording: Recording, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = settings
        self.hidden: set[str] = set()
        self.own_settings: dict[str, dict[str, float]] = {}
        self.is_clean = False
        self.gains = {ChannelType.SCALP: settings.gain}
        self.montage_name = settings.montage
        self.set_recording(recording)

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

    def set_gain(self, kind: ChannelType, gain: float) -> None:
        self.gains[kind] = gain
        self.adjust(gain=self.gains[ChannelType.SCALP])

    def step_gain(self, steps: int) -> None:
        for kind in {channel.type for channel in self.recording.channels if channel.is_eeg}:
            self.set_gain(kind, stepped(GAINS, self.gains[kind], steps))

    def adjust(self, **settings: float | str) -> None:
        """Change and remember display settings."""
        self._prefer(settings)
        self.restyled.emit()

    def _prefer(self, settings: dict[str, float | str]) -> None:
        self.settings.prefer(**{self._setting(name): value for name, value in settings.items()})

    def _setting(self, name: str) -> str:
        """Depth spikes are sharper than the scalp's 70 Hz passes, so they have other filters."""
        return f"depth_{name}" if self._is_depth and name in ("low", "high") else name


def _band(hertz: dict[str, float]) -> Band:
    notch = hertz["notch"]
    return Band(hertz["low"] or None, hertz["high"] or None, (notch,) if notch else ())
