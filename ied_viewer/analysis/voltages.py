"""The voltage on every channel at any moment of a page."""

from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.maps import is_against_an_ear
from ied_viewer.analysis.signals import average_scalp
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.windows import Reader, Window

_SCALE_PERCENTILE = 99.5


@dataclass(frozen=True, eq=False)
class Voltages:
    """`scale` is a large voltage for this page: against it, background makes a pale map."""

    channels: list[Channel]
    windows: list[Window]
    scale: float

    def at(self, time: float) -> Floats | None:
        """None in a gap, and off the page."""
        for window in self.windows:
            if 0 <= (sample := round((time - window.start) * window.rate)) < window.data.shape[1]:
                return window.data[:, sample]
        return None


def mapped_channels(recording: Recording, kind: ChannelType) -> list[Channel]:
    """The good ones of a type. On the scalp, a bipolar channel is left out.

    C3-Cz and Cz-C4 would show a vertex wave as negative on the right.
    """
    channels = recording.eeg_channels(kind)
    return [c for c in channels if len(c.electrodes) < 2 or is_against_an_ear(c)]


def read_voltages(
    recording: Recording, kind: ChannelType, band: Band, start: float, stop: float
) -> Voltages:
    """Each channel from its own median; the scalp against its average."""
    channels, windows = mapped_channels(recording, kind), []
    for span in recording.spans if channels else ():
        if span.start < stop and span.stop > start:
            reader = Reader(recording, [channel.name for channel in channels], band)
            window = reader.read(max(start, span.start), min(stop, span.stop))
            data = window.data - np.median(window.data, axis=1, keepdims=True)
            windows.append(Window(average_scalp(data, channels), window.rate, window.start))
    scales = [np.percentile(np.abs(window.data), _SCALE_PERCENTILE) for window in windows]
    return Voltages(channels, windows, float(max(scales, default=1.0)))
