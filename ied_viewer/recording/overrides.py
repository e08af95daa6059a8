"""The user's corrections to what a file says about its channels."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.recording import Recording

# By the channel's position in the file, since names may be normalised better in a later release.
Overrides = Mapping[str, Mapping[str, Any]]

_FIELDS = ("type", "unit", "inverted", "bad")


def with_overrides(recording: Recording, overrides: Overrides) -> Recording:
    channels = []
    for position, channel in enumerate(recording.channels):
        changed = replace(channel, **overrides.get(str(position), {}))
        channels.append(replace(changed, type=ChannelType(changed.type)))
    return replace(recording, channels=tuple(channels))


def overrides_between(original: Recording, edited: list[Channel]) -> Overrides:
    """What to store so that `with_overrides(original, ...)` has the edited channels."""
    return {
        str(position): {f: getattr(new, f) for f in _FIELDS if getattr(new, f) != getattr(old, f)}
        for position, (old, new) in enumerate(zip(original.channels, edited, strict=True))
        if old != new
    }
