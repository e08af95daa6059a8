"""How a file was read when a review was made of it, and the way from there to how it is read now.

Names and times can change while the signal stays the same: a later release reads the gaps, a
lost `.21E` turns up, or the user names the code page. The marks must follow their signal.
"""

from typing import Any

from ied_viewer.recording.channel import channel_key
from ied_viewer.recording.overrides import Overrides
from ied_viewer.recording.recording import Recording, Span
from ied_viewer.recording.timeline import stored_at, stretch_at

Reading = dict[str, Any]

_VERSION = 1


def reading_of(recording: Recording) -> Reading:
    return {
        "version": _VERSION,
        "names": [channel.name for channel in recording.channels],
        "first_joined": recording.first_reading.joined and len(recording.spans) > 1,
        "spans": [list(span) for span in recording.spans],
    }


class Translation:
    """From the `earlier` reading of a recording. None stands for the first release's."""

    def __init__(self, earlier: Reading | None, recording: Recording) -> None:
        self._now = recording.spans
        self._rescaled = frozenset() if earlier else recording.first_reading.rescaled
        # The first release's names are known only as far as `channel_key`.
        self._key = str if earlier else channel_key
        if earlier:
            names, self._then = earlier["names"], tuple(Span(*s) for s in earlier["spans"])
        else:
            names = [channel.first_name for channel in recording.channels]
            joined = recording.first_reading.joined and len(self._now) > 1
            self._then = (Span(0.0, recording.recorded_seconds, 0.0),) if joined else self._now
        same_channels = len(names) == len(recording.channels)
        pairs = zip(names, recording.channels, strict=True) if same_channels else ()
        self._names = {self._key(name): channel.name for name, channel in pairs}

    @property
    def moves_times(self) -> bool:
        """A recording that has only grown or shrunk at its end keeps its times."""
        return [(s.start, s.stored) for s in self._then] != [(s.start, s.stored) for s in self._now]

    @property
    def renames(self) -> bool:
        return any(then != self._key(now) for then, now in self._names.items())

    def stretch(self, onset: float, duration: float) -> tuple[float, float]:
        if not self.moves_times:
            return onset, duration
        stored = stored_at(self._then, onset)
        length = stored_at(self._then, onset + duration) - stored if duration else 0.0
        return stretch_at(self._now, stored, round(length, 9))

    def name(self, name: str) -> str:
        """Of a channel, or of the trace between two."""
        if (found := self._names.get(self._key(name))) is not None:
            return found
        for cut in (place for place, letter in enumerate(name) if letter == "-"):
            parts = [self._names.get(self._key(part)) for part in (name[:cut], name[cut + 1 :])]
            if all(parts):
                return "-".join(filter(None, parts))
        return name

    def overrides(self, overrides: Overrides) -> Overrides:
        """Without the units that made up for a wrong scale which is now right."""
        return {
            place: {
                k: v for k, v in changes.items() if k != "unit" or int(place) not in self._rescaled
            }
            for place, changes in overrides.items()
        }
