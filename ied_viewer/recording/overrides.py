"""The user's corrections to what a file says about its channels."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.inputs import warnings_after
from ied_viewer.recording.recording import Recording

# By the channel's position in the file, since names may be normalised better in a later release.
Overrides = Mapping[str, Mapping[str, Any]]

_FIELDS = ("type", "unit", "inverted", "bad", "position", "site")


def with_overrides(recording: Recording, overrides: Overrides) -> Recording:
    """A type that the user has chosen is no guess any more."""
    channels = []
    for place, channel in enumerate(recording.channels):
        if changes := dict(overrides.get(str(place), {})):
            if "type" in changes:
                changes |= {"type": ChannelType(changes["type"]), "guessed": False}
            if changes.get("position"):
                changes["position"] = tuple(changes["position"])
            channel = replace(channel, **changes)
        channels.append(channel)
    warnings = warnings_after(recording.warnings, recording.channels, channels)
    return replace(recording, channels=tuple(channels), warnings=warnings)


def overrides_between(original: Recording, edited: Sequence[Channel]) -> Overrides:
    """What to store so that `with_overrides(original, ...)` has the edited channels."""
    overrides = {}
    for place, (old, new) in enumerate(zip(original.channels, edited, strict=True)):
        changes = {f: getattr(new, f) for f in _FIELDS if getattr(new, f) != getattr(old, f)}
        if old.guessed and not new.guessed:
            changes["type"] = new.type
        if changes:
            overrides[str(place)] = changes
    return overrides
