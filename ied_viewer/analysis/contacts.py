"""What each intracranial contact shows: how many discharges, how large, and how often first."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ied_viewer.analysis.interictal import WHOLE, Interictal
from ied_viewer.analysis.maps import Shaft, contact_of, shaft_rows
from ied_viewer.analysis.spread import Moment, Spread, measure_spreads, moments_of
from ied_viewer.analysis.trend import per_minute
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.review import SAME_EVENT_SECONDS, Mark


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


def count_by_contact(
    recording: Recording,
    marks: Sequence[Mark],
    progress: Progress = SILENT,
    known: dict[Moment, Spread] | None = None,
    interictal: Interictal = WHOLE,
) -> tuple[Contact, ...]:
    """Every good intracranial channel, by shaft and number. `known` keeps what has been read."""
    channels = recording.eeg_channels(ChannelType.INTRACRANIAL)
    if not channels:
        return ()
    known = {} if known is None else known
    moments = moments_of(interictal.among(marks))
    unread = [moment for moment in moments if moment not in known]
    for done, (moment, spread) in enumerate(measure_spreads(recording, unread)):
        progress(done / len(unread))
        known[moment] = spread
    amplitudes, leads = defaultdict[str, list[float]](list), Counter[str]()
    last: dict[str, float] = {}
    for moment in moments:
        for name, amplitude in known[moment].amplitudes.items():
            # Two marks at one moment may share a contact, which fired only once.
            if name not in last or moment.onset - last[name] > SAME_EVENT_SECONDS / 2:
                amplitudes[name].append(amplitude)
                leads[name] += name == known[moment].leader
                last[name] = moment.onset
    seconds = interictal.seconds(recording)
    shafts = list(dict.fromkeys(contact_of(channel)[0] for channel in channels))
    contacts = (
        Contact(
            channel.name,
            *contact_of(channel),
            count=len(sizes := amplitudes[channel.name]),
            per_minute=per_minute(len(sizes), seconds),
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
