"""A recording: its channels, its time line, and lazy access to its samples."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.channel import Channel, ChannelType, channel_key
from ied_viewer.recording.units import MICROVOLTS_PER


class Span(NamedTuple):
    """A stretch without gaps. `stored` is the seconds of signal in the file before it."""

    start: float
    stop: float
    stored: float


class Note(NamedTuple):
    """An annotation that came with the file."""

    onset: float
    duration: float
    text: str


class Alert(str):
    """A warning that changes what the findings mean, so that the user must not miss it."""


class Extent(NamedTuple):
    """Some bytes of a file. Without a `size`, they reach its end."""

    path: Path
    start: int = 0
    size: int | None = None


class FirstReading(NamedTuple):
    """How the first release read the file otherwise, apart from its channels' `first_name`.

    `joined` is without its gaps; `rescaled` are the places of channels that were in another unit.
    """

    joined: bool = False
    rescaled: frozenset[int] = frozenset()


class Source(Protocol):
    """Reads stored samples. Safe to call from several threads."""

    def read(self, names: Sequence[str], first: int, last: int) -> Floats:
        """A new float32 array of channels of one rate, in the file's own units."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Recording:
    """An EEG that is read on demand. Times are seconds from the first sample, gaps counted.

    `files` are all that belong to it, the main one first. `identity` is what its fingerprint is
    taken from, where that is not the main file.
    """

    source: Source
    channels: tuple[Channel, ...]
    spans: tuple[Span, ...]
    path: Path | None = None
    files: tuple[Path, ...] = ()
    start: datetime | None = None
    annotations: tuple[Note, ...] = ()
    warnings: tuple[str, ...] = ()
    identity: Extent | None = None
    first_reading: FirstReading = FirstReading()  # noqa: RUF009 (it is immutable)

    @property
    def name(self) -> str:
        return self.path.name if self.path else "the recording"

    @property
    def duration(self) -> float:
        return self.spans[-1].stop

    @property
    def recorded_seconds(self) -> float:
        """The duration without the gaps."""
        return sum(span.stop - span.start for span in self.spans)

    @property
    def gaps(self) -> list[tuple[float, float]]:
        """The start and length of each gap."""
        return [(a.stop, b.start - a.stop) for a, b in pairwise(self.spans)]

    def find_channel(self, name: str) -> Channel | None:
        """Look a channel up by name or stored label, in any case; T3 finds T7."""
        return self._lookup.get(name) or self._lookup.get(channel_key(name))

    def require_channels(self, names: Iterable[str]) -> list[Channel]:
        """The named channels, or an error that lists the missing ones."""
        found = [(name, self.find_channel(name)) for name in names]
        if missing := [name for name, channel in found if channel is None]:
            raise IedViewerError(
                f"No channel {', '.join(missing)} in {self.name}. "
                "`ied-viewer info` lists its channels."
            )
        return [channel for _, channel in found if channel]

    def eeg_channels(self, kind: ChannelType | None = None) -> list[Channel]:
        """The scalp and intracranial channels, or those of one kind, without the bad ones."""
        return [c for c in self.channels if c.is_eeg and not c.bad and kind in (None, c.type)]

    def select(self, names: Iterable[str]) -> "Recording":
        """The same recording with only these channels."""
        return replace(self, channels=tuple(dict.fromkeys(self.require_channels(names))))

    def crop(self, start: float = 0.0, stop: float = np.inf) -> "Recording":
        """The same recording with no signal outside `start` to `stop`. Times do not shift."""
        spans = tuple(
            Span(max(s.start, start), min(s.stop, stop), s.stored + max(start - s.start, 0))
            for s in self.spans
            if min(s.stop, stop) > max(s.start, start)
        )
        if not spans:
            raise IedViewerError(f"{self.name} has no signal from {start:g} s to {stop:g} s.")
        return replace(self, spans=spans)

    def span_at(self, time: float) -> Span:
        """The span that holds `time`, or the nearest one."""
        after = bisect_right(self.spans, time, key=lambda span: span.start)
        around = self.spans[max(after - 1, 0) : after + 1]
        return min(around, key=lambda span: max(span.start - time, time - span.stop))

    def read_span(self, channels: Sequence[Channel], span: Span, first: int, last: int) -> Floats:
        """Microvolts of channels of one rate, counted from the span's start.

        Samples beyond the span's ends are mirrored, so nothing reaches across a gap.
        """
        rate = channels[0].rate
        length = max(round((span.stop - span.start) * rate), 1)
        origin = round(span.stored * rate)
        names = [channel.name for channel in channels]
        if first >= 0 and last <= length:
            data = self.source.read(names, origin + first, origin + last)
        else:
            folded = np.arange(first, last) % (2 * length)
            folded = np.minimum(folded, 2 * length - 1 - folded)
            low, high = int(folded.min()), int(folded.max()) + 1
            data = self.source.read(names, origin + low, origin + high).take(folded - low, axis=1)
        scales = [MICROVOLTS_PER.get(c.unit, 1.0) * (-1 if c.inverted else 1) for c in channels]
        if any(scale != 1 for scale in scales):
            data *= np.array(scales, np.float32)[:, None]
        return data

    @cached_property
    def _lookup(self) -> dict[str, Channel]:
        # Later entries win: an exact name beats an alias, and the first of two equal labels wins.
        backwards = self.channels[::-1]
        return (
            {channel_key(c.first_name): c for c in backwards if c.first_name}
            | {channel_key(c.label): c for c in backwards}
            | {channel_key(c.name): c for c in backwards}
            | {c.name: c for c in backwards}
        )
