"""What each intracranial contact shows: how many discharges, how large, and how often first."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.maps import Shaft, contact_of, shaft_rows
from ied_viewer.analysis.signals import BAND, without_slow_waves
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import SAME_EVENT_SECONDS, Mark

_RATE = 400.0
_CONTEXT_SECONDS = 0.75
_SPIKE_SECONDS = 0.07
_BATCH_SECONDS = 30.0
_TIE_SECONDS = 0.005
# In medians of the contact's own envelope, and as a share of the largest contact's.
_CLEAR = 4.0
_LEAST_SHARE = 0.3
_FEWEST_FOR_A_COMMON_SIGNAL = 16


@dataclass(frozen=True)
class Contact:
    """`count` discharges show on it, and it is the first in `leads` of them.

    `amplitude` is their median from peak to peak, in µV.
    """

    name: str
    shaft: str
    number: int
    count: int
    per_minute: float
    amplitude: float | None
    leads: int

    def __str__(self) -> str:
        size = "" if self.amplitude is None else f", median {self.amplitude:,.0f} µV"
        return (
            f"Contact {self.name}: {self.count:,}, {self.per_minute:.3g} a minute{size}, "
            f"leads {self.leads:,}"
        )


class Spread(NamedTuple):
    """One discharge: its amplitude on each contact that shows it, and the first of those."""

    amplitudes: dict[str, float]
    leader: str


class Measure(NamedTuple):
    """A figure of `Contact` that maps can show."""

    field: str
    unit: str

    def of(self, contacts: Sequence[Contact]) -> dict[str, float]:
        return {contact.name: getattr(contact, self.field) or 0.0 for contact in contacts}


MEASURES = {
    "Spike rate": Measure("per_minute", "a minute"),
    "Median amplitude": Measure("amplitude", "µV"),
    "Leads": Measure("leads", "times first"),
}
Place = tuple[float, str, tuple[str, ...]]


def count_by_contact(
    recording: Recording,
    marks: Sequence[Mark],
    progress: Progress = SILENT,
    known: dict[Place, Spread] | None = None,
) -> tuple[Contact, ...]:
    """Every good intracranial channel, by shaft and number. `known` keeps what has been read."""
    channels = recording.eeg_channels(ChannelType.INTRACRANIAL)
    if not channels:
        return ()
    known = {} if known is None else known
    places = sorted((mark.onset, mark.channel, mark.channels) for mark in marks)
    unread = [place for place in places if place not in known]
    for done, (place, spread) in enumerate(_measure(recording, channels, unread, places)):
        progress(done / len(unread))
        known[place] = spread
    amplitudes, leads = defaultdict[str, list[float]](list), Counter[str]()
    last: dict[str, float] = {}
    for place in places:
        for name, amplitude in known[place].amplitudes.items():
            # Two marks at one moment may share a contact, which fired only once.
            if name not in last or place[0] - last[name] > SAME_EVENT_SECONDS / 2:
                amplitudes[name].append(amplitude)
                leads[name] += name == known[place].leader
                last[name] = place[0]
    minutes = recording.recorded_seconds / 60
    shafts = list(dict.fromkeys(contact_of(channel)[0] for channel in channels))
    contacts = (
        Contact(
            channel.name,
            *contact_of(channel),
            count=len(sizes := amplitudes[channel.name]),
            per_minute=len(sizes) / minutes,
            amplitude=float(np.median(sizes)) if sizes else None,
            leads=leads[channel.name],
        )
        for channel in channels
    )
    return tuple(sorted(contacts, key=lambda c: (shafts.index(c.shaft), c.number)))


def busiest_first(contacts: Sequence[Contact]) -> list[Contact]:
    """Those that show any discharge."""
    active = (contact for contact in contacts if contact.count)
    return sorted(active, key=lambda c: (c.count, c.leads, c.amplitude), reverse=True)


def contact_rows(contacts: Sequence[Contact]) -> dict[str, dict[int, str]]:
    """The contacts' names by row and place of a heat map."""
    shafts = []
    for name, group in groupby(enumerate(contacts), lambda entry: entry[1].shaft):
        entries = ((contact.number, contact.name, row) for row, contact in group)
        shafts.append(Shaft(name, *zip(*entries, strict=True)))
    return {
        name: {place: contacts[int(row)].name for place, row in places.items()}
        for name, places in shaft_rows(shafts).items()
    }


def _measure(
    recording: Recording, channels: list[Channel], unread: list[Place], places: list[Place]
) -> Iterator[tuple[Place, Spread]]:
    usable = {channel.name: channel for channel in channels}
    onsets = [onset for onset, _, _ in places]

    def contacts(*names: str) -> list[str]:
        found = (recording.find_channel(part) for name in names for part in parts(name))
        return list(dict.fromkeys(c.name for c in found if c and c.name in usable))

    def parts(name: str) -> list[str]:
        return [name] if recording.find_channel(name) else name.split("-")

    def searched(onset: float, channel: str) -> list[str]:
        """Not the shafts that have their own mark at this moment."""
        first = bisect_left(onsets, onset - SAME_EVENT_SECONDS)
        others = places[first : bisect_right(onsets, onset + SAME_EVENT_SECONDS)]
        taken = {contact_of(usable[n])[0] for _, other, _ in others for n in contacts(other)}
        taken -= {contact_of(usable[name])[0] for name in contacts(channel)}
        return [name for name in usable if contact_of(usable[name])[0] not in taken]

    for _, group in groupby(unread, lambda place: place[0] // _BATCH_SECONDS):
        wanted: dict[Place, list[str]] = {}
        for place in group:
            onset, channel, involved = place
            if involved:
                wanted[place] = contacts(channel, *involved)
            elif contacts(channel) or not recording.find_channel(channel):
                wanted[place] = searched(onset, channel)
            if not wanted.get(place):  # it is on the scalp, or on a bad contact
                wanted.pop(place, None)
                yield place, Spread({}, "")
        if not wanted:
            continue
        rows = {name: row for row, name in enumerate({n for ns in wanted.values() for n in ns})}
        reader = Reader(recording, list(rows), BAND, _RATE)
        reach = round(_CONTEXT_SECONDS * reader.rate)
        segments = reader.segments([onset for onset, _, _ in wanted], reach, reach)
        for (place, names), segment in zip(wanted.items(), segments, strict=True):
            given = names if place[2] else contacts(place[1])
            data = segment[[rows[name] for name in names]]
            yield place, _spread(data, reader.rate, names, given)


def _spread(data: Floats, rate: float, names: list[str], given: list[str]) -> Spread:
    """The `given` contacts show it, and any other on which it stands out."""
    centre, reach = data.shape[1] // 2, round(_SPIKE_SECONDS * rate)
    spike = slice(centre - reach, centre + reach + 1)
    shows = np.isin(names, given)
    sharp = without_slow_waves(data, rate)
    if not shows.all() and sum("-" not in name for name in names) >= _FEWEST_FOR_A_COMMON_SIGNAL:
        sharp -= np.median(sharp, axis=0)  # a spike on the reference is on every contact
    # Unlike the highest sample, the envelope peaks at one time whatever the polarity and phase.
    envelope = 2 * np.abs(fft.ifft(fft.rfft(sharp), sharp.shape[1]))
    heights, times = envelope[:, spike].max(axis=1), envelope[:, spike].argmax(axis=1) / rate
    contrast = heights / np.maximum(np.median(envelope, axis=1), 1e-6)
    if not shows.any():
        shows[np.argmax(heights * (contrast >= min(_CLEAR, contrast.max())))] = True
    clear = (contrast >= _CLEAR) & (heights >= _LEAST_SHARE * heights[shows].max())
    shows |= clear
    timed = clear if clear.any() else shows & (heights == heights[shows].max())
    first = timed & (times <= times[timed].min() + _TIE_SECONDS + 1e-9)
    sizes = np.ptp(data[:, spike], axis=1)
    return Spread(
        {names[row]: float(sizes[row]) for row in np.flatnonzero(shows)},
        names[int(np.argmax(np.where(first, heights, -1)))],
    )
