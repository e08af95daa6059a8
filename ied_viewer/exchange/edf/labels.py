"""Channel labels for formats that hold only short ASCII, still distinct and of the same shaft."""

import re
from collections.abc import Sequence
from itertools import count

from anyascii import anyascii

from ied_viewer.exchange.plain_text import straight_primes
from ied_viewer.recording.channel import ChannelType
from ied_viewer.recording.edf_source import EdfSource
from ied_viewer.recording.labels import describe_channels
from ied_viewer.recording.names import with_latin_sites
from ied_viewer.recording.recording import Recording

LABEL_WIDTH = 16

# EDF+ states a signal's type as the first word of its label.
_TYPE_WORDS = {
    ChannelType.SCALP: "EEG",
    ChannelType.INTRACRANIAL: "SEEG",
    ChannelType.ECG: "ECG",
    ChannelType.OTHER: "Misc",
}


def to_ascii(text: str) -> str:
    """Printable, with other scripts in Latin letters."""
    plain = anyascii(re.sub("[µμ]", "u", straight_primes(text)))
    return re.sub(r"[^ -~]", " ", plain)


def exported_labels(recording: Recording) -> list[str]:
    """In a conversion, a label gains its type where it would otherwise be taken for another."""
    channels = recording.channels
    wanted = [channel.label for channel in channels]
    if isinstance(recording.source, EdfSource):
        return ascii_labels(wanted, LABEL_WIDTH)
    stated: set[int] = set()
    while True:
        labels = ascii_labels(wanted, LABEL_WIDTH)
        read = describe_channels(labels, [c.rate for c in channels], [c.unit for c in channels])
        wrong = {row for row, c in enumerate(channels) if c.type != read[row].type} - stated
        # A channel that is not EEG misleads about the others, so those are put right first.
        if not (rows := {row for row in wrong if not channels[row].is_eeg} or wrong):
            return labels
        stated |= rows
        for row in rows:
            word = _TYPE_WORDS[channels[row].type]
            wanted[row] = f"{word} {channels[row].name.removeprefix(word + ' ')}"


def ascii_labels(labels: Sequence[str], width: int) -> list[str]:
    """Labels that fit stay. The others keep their number, and share a stem if they did."""
    labels = [with_latin_sites(label) for label in labels]
    fitted = {label: label for label in labels if len(label) <= width and label == to_ascii(label)}
    taken = {label.casefold() for label in fitted}
    stems = {_split(label)[0].casefold() for label in fitted}
    groups: dict[str, dict[str, str]] = {}
    for label in (label for label in labels if label not in fitted):
        stem, number = _split(label)
        groups.setdefault(stem, {})[label] = number
    for stem, numbers in groups.items():
        room = width - max(map(len, numbers.values()))
        for tag in ("" if n == 1 else f"({n})" for n in count(1)):
            short = _shortened(to_ascii(stem), room - len(tag)) + tag
            new = {label: (short + number).strip() for label, number in numbers.items()}
            if short.casefold() not in stems and taken.isdisjoint(map(str.casefold, new.values())):
                break
        fitted |= new
        stems.add(short.casefold())
        taken.update(map(str.casefold, new.values()))
    return [fitted[label] for label in labels]


def _split(label: str) -> tuple[str, str]:
    stem = re.sub(r"[0-9]{1,4}\Z", "", label)
    return stem, label[len(stem) :]


def _shortened(text: str, width: int) -> str:
    """The longest word gives way first, so that a side at the end survives."""
    parts = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|.", text)
    for _ in range(len(text) - width):
        words = [at for at, part in enumerate(parts) if part.isalpha() and len(part) > 1]
        if not words:
            break
        longest = max(words, key=lambda at: len(parts[at]))
        parts[longest] = parts[longest][:-1]
    return "".join(parts)[-width:]
