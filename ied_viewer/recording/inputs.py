"""From what a file says of its inputs to the recording's channels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ied_viewer.recording.bids import find_channels_table, read_channels_table
from ied_viewer.recording.caps import TEN_FIVE, Cap, known_cap, recognise_cap, with_cap
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.first_release import first_names
from ied_viewer.recording.labels import describe_channels, listed, names_a_sensor, possible_dc_shaft
from ied_viewer.recording.names import trimmed_names

_ASSUMED_CAP = "The electrodes are placed as in the cap"


@dataclass(frozen=True)
class Input:
    """`first_label` is set where the first release read the label differently."""

    label: str
    rate: float
    unit: str = "uV"
    type: ChannelType | None = None
    bad: bool = False
    first_label: str | None = None


def channels_of(
    inputs: Sequence[Input], path: Path | None, *, cap: Cap | None = None, biosemi: bool = False
) -> tuple[tuple[Channel, ...], list[str]]:
    """The channels, and warnings. `cap` holds the positions that the file itself gives."""
    inputs, warnings = _with_bids(inputs, path) if path else (inputs, [])
    described = describe_channels(
        [stored.label for stored in inputs],
        [stored.rate for stored in inputs],
        [stored.unit for stored in inputs],
        [stored.type for stored in inputs],
        biosemi=biosemi,
    )
    firsts = first_names([s.label if s.first_label is None else s.first_label for s in inputs])
    channels = [
        replace(channel, bad=stored.bad, first_name=first)
        for channel, stored, first in zip(described, inputs, firsts, strict=True)
    ]
    if odd := [channel.name for channel in channels if channel.is_eeg and names_a_sensor(channel)]:
        warnings.append(
            f"The file or its channels.tsv types {listed(odd)} as EEG, against their labels. "
            "If that is wrong, set them in Recording > Channels before you detect."
        )
    if doubtful := possible_dc_shaft(channels):
        warnings.append(
            f"{listed(doubtful)} are taken as the amplifier's DC inputs, and are not searched. "
            "If they are contacts, set them to intracranial in Recording > Channels."
        )
    scalp = [channel for channel in channels if channel.type is ChannelType.SCALP]
    placed = {}
    if cap and any(not channel.electrodes and channel.label in cap for channel in scalp):
        placed = {c.name: c for c in with_cap(scalp, cap)}
    elif name := recognise_cap(channels):
        # Labels that fit a cap do not prove one: a guess stays a guess.
        pairs = zip(scalp, with_cap(scalp, known_cap(name)), strict=True)
        placed = {old.name: replace(new, guessed=old.guessed) for old, new in pairs}
        if name != TEN_FIVE:
            warnings.append(
                f"{_ASSUMED_CAP} {name}, whose labels they have. If another was worn, sides and "
                "regions are wrong: choose it in Recording > Channels, or with `channels --cap`."
            )
    result = tuple(placed.get(channel.name, channel) for channel in channels)
    return result, [*warnings, *doubts_about(result)]


def doubts_about(channels: Sequence[Channel]) -> list[str]:
    """A warning if scalp or intracranial is a guess."""
    if not (guessed := [channel for channel in channels if channel.guessed]):
        return []
    return [
        f"The labels do not say whether {listed(c.name for c in guessed)} are scalp or "
        f"intracranial. They are taken as {guessed[0].type}, a guess that decides the detector. "
        "Set it in Recording > Channels, or with `channels --type`."
    ]


def warnings_after(
    warnings: Sequence[str], old: Sequence[Channel], new: Sequence[Channel]
) -> tuple[str, ...]:
    """Without those that the user's choice of channels has settled."""
    stale = doubts_about(old)
    placed = [(a, b) for a, b in zip(old, new, strict=True) if a.position]
    if any((a.position, a.type) != (b.position, b.type) for a, b in placed):
        stale += [warning for warning in warnings if warning.startswith(_ASSUMED_CAP)]
    return (*(warning for warning in warnings if warning not in stale), *doubts_about(new))


def _with_bids(inputs: Sequence[Input], path: Path) -> tuple[Sequence[Input], list[str]]:
    if (table := find_channels_table(path)) is None:
        return inputs, []
    try:
        entries = read_channels_table(table)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        return inputs, [f"{table.name} is not used: {cause}. The types come from the labels."]
    trimmed = dict(zip(map(str.upper, trimmed_names(list(entries))), entries.values(), strict=True))
    names = trimmed_names([stored.label for stored in inputs])
    result, missing = [], []
    for stored, name in zip(inputs, names, strict=True):
        if entry := entries.get(stored.label) or trimmed.get(name.upper()):
            stored = replace(stored, type=entry.type or stored.type, bad=stored.bad or entry.bad)
        if not (entry and entry.type):
            missing.append(name)
        result.append(stored)
    unlisted = f"{table.name} gives no type for {listed(missing or [''])}, so their labels decide."
    return result, [unlisted] if missing else []
