"""The intracranial contacts that one discharge reaches, and which of them it reaches first."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.analysis.maps import contact_of
from ied_viewer.analysis.signals import BAND, without_slow_waves
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import SAME_EVENT_SECONDS, Mark

# A mark's onset, channel and channels.
Place = tuple[float, str, tuple[str, ...]]

_RATE = 400.0
_CONTEXT_SECONDS = 0.75
_SPIKE_SECONDS = 0.07
_BATCH_SECONDS = 30.0
_TIE_SECONDS = 0.005
# In medians of the contact's own envelope. Among a hundred, some reach the lower one by chance.
_CLEAR, _UNMISTAKABLE = 3.0, 7.0
_LEAST_SHARE = 0.3
_COMMON_CONTACTS = 16


class Moment(NamedTuple):
    """All that a mark's spread depends on: its place, and those of the marks at that time."""

    place: Place
    at_once: tuple[Place, ...]

    @property
    def onset(self) -> float:
        return self.place[0]


class Spread(NamedTuple):
    """Microvolts from peak to peak on each contact that shows it."""

    amplitudes: dict[str, float]
    leader: str


class _Search(NamedTuple):
    """`names` are the contacts to read, by shaft and number. The mark names the `given` ones."""

    names: list[str]
    given: set[str]
    anywhere: bool


class _Implant:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        channels = sorted(recording.eeg_channels(ChannelType.INTRACRANIAL), key=contact_of)
        self.contacts = {channel.name: contact_of(channel) for channel in channels}
        referential = [channel.name for channel in channels if channel.contact]
        step = len(referential) // _COMMON_CONTACTS
        # What these have in common is the reference's own signal.
        self.common = referential[::step] if step else []

    def named_by(self, place: Place) -> set[str]:
        find, names = self._recording.find_channel, (place[1], *place[2])
        parts = (part for name in names for part in ([name] if find(name) else name.split("-")))
        return {channel.name for channel in map(find, parts) if channel} & self.contacts.keys()

    def search(self, place: Place, at_once: Sequence[Place]) -> _Search:
        """It keeps off the contacts and other shafts of the marks at the same moment."""
        given, anywhere = self.named_by(place), not place[2]
        if not given and (place[2] or self._recording.find_channel(place[1])):
            return _Search([], given, False)  # it is on the scalp, or on a bad contact
        taken = {name for other in at_once for name in self.named_by(other)} - given
        own, theirs = ({self.contacts[name][0] for name in names} for names in (given, taken))
        names = [
            name
            for name, (shaft, _) in self.contacts.items()
            if name not in taken and (shaft in own or (anywhere and shaft not in theirs))
        ]
        return _Search(names, given, anywhere)

    def links(self, names: list[str]) -> Bools:
        """Whether each contact is next to the one after it."""
        shafts, numbers = map(np.array, zip(*map(self.contacts.__getitem__, names), strict=True))
        return np.asarray((shafts[1:] == shafts[:-1]) & (np.diff(numbers) <= 1))


def moments_of(marks: Sequence[Mark]) -> list[Moment]:
    """In time order."""
    places = sorted((mark.onset, mark.channel, mark.channels) for mark in marks)
    onsets = np.array([place[0] for place in places])
    firsts, lasts = (np.searchsorted(onsets, onsets + s * SAME_EVENT_SECONDS) for s in (-1, 1))
    return [
        Moment(place, tuple(places[first:last]))
        for place, first, last in zip(places, firsts, lasts, strict=True)
    ]


def measure_spreads(
    recording: Recording, moments: Sequence[Moment]
) -> Iterator[tuple[Moment, Spread]]:
    """Only the shafts that matter are read."""
    implant = _Implant(recording)
    for _, batch in groupby(moments, lambda moment: moment.onset // _BATCH_SECONDS):
        searches = {}
        for moment in batch:
            if (search := implant.search(*moment)).names:
                searches[moment] = search
            else:
                yield moment, Spread({}, "")
        if not searches:
            continue
        names = {*implant.common, *(name for s in searches.values() for name in s.names)}
        rows = {name: row for row, name in enumerate(names)}
        reader = Reader(recording, list(rows), BAND, _RATE)
        reach = round(_CONTEXT_SECONDS * reader.rate)
        segments = reader.segments([moment.onset for moment in searches], reach, reach)
        for (moment, search), segment in zip(searches.items(), segments, strict=True):
            data, shared = (segment[[rows[n] for n in ns]] for ns in (search.names, implant.common))
            own = data - np.median(shared, axis=0) if implant.common else data
            yield moment, _spread(data, own, reader.rate, search, implant.links(search.names))


def _spread(data: Floats, own: Floats, rate: float, search: _Search, links: Bools) -> Spread:
    centre, reach = data.shape[1] // 2, round(_SPIKE_SECONDS * rate)
    spike = slice(centre - reach, centre + reach + 1)
    # Unlike the highest sample, the envelope peaks at one time whatever the polarity and phase.
    envelope = 2 * np.abs(fft.ifft(fft.rfft(without_slow_waves(own, rate)), own.shape[1]))
    heights, times = envelope[:, spike].max(axis=1), envelope[:, spike].argmax(axis=1) / rate
    contrast = heights / np.maximum(np.median(envelope, axis=1), 1e-6)
    shows = np.isin(search.names, list(search.given))
    if not shows.any():
        shows[np.argmax(heights * (contrast >= min(_UNMISTAKABLE, contrast.max())))] = True
    clear = (contrast >= _CLEAR) & (heights >= _LEAST_SHARE * heights[shows].max())
    shows |= clear & (contrast >= _UNMISTAKABLE) & search.anywhere
    passable = shows | clear
    runs = np.concatenate([[0], np.cumsum(~(links & passable[1:] & passable[:-1]))])
    shows = np.isin(runs, runs[shows])
    timed = shows & clear if (shows & clear).any() else shows & (heights == heights[shows].max())
    first = timed & (times <= times[timed].min() + _TIE_SECONDS + 1e-9)
    sizes = np.ptp(data[:, spike], axis=1)
    return Spread(
        {search.names[row]: float(sizes[row]) for row in np.flatnonzero(shows)},
        search.names[int(np.argmax(np.where(first, heights, -1)))],
    )
