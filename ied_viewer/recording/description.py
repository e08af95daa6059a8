"""A recording's facts, for programs and for people."""

from collections import Counter
from typing import Any

from ied_viewer.recording.channel import Channel, channel_key
from ied_viewer.recording.clock import format_duration, format_start
from ied_viewer.recording.recording import Recording

_GAPS_LISTED = 5


def describe_as_json(recording: Recording) -> dict[str, Any]:
    return {
        "duration": recording.duration,
        "start": recording.start.isoformat() if recording.start else None,
        "channels": [_channel_as_json(channel) for channel in recording.channels],
        "gaps": [list(gap) for gap in recording.gaps],
        "annotations": [note._asdict() for note in recording.annotations],
        "warnings": list(recording.warnings),
    }


def channel_rows(recording: Recording) -> list[tuple[str, ...]]:
    """A table with its titles."""
    rows = [
        (c.name, c.label, c.type + "?" * c.guessed, f"{c.rate:.6g}", c.unit, site_in_words(c))
        for c in recording.channels
    ]
    return [("Name", "Label", "Type", "Hz", "Unit", "Site"), *rows]


def site_in_words(channel: Channel) -> str:
    site = "-".join(channel.electrodes)
    if channel.place is None or channel_key(site) == channel_key(channel.name):
        return site
    return f"near {site}" if site else "face or neck"


def describe_in_words(recording: Recording) -> list[tuple[str, str]]:
    """Titles and values."""
    counts = Counter((channel.type.value, channel.rate) for channel in recording.channels)
    facts = [
        ("File", recording.name),
        ("Start", format_start(recording.start)),
        ("Duration", format_duration(recording.duration)),
        (
            "Channels",
            ", ".join(f"{n} {kind} at {rate:.6g} Hz" for (kind, rate), n in counts.items()),
        ),
    ]
    if gaps := [f"{format_duration(length)} at {start:g} s" for start, length in recording.gaps]:
        more = f" and {len(gaps) - _GAPS_LISTED} more" if len(gaps) > _GAPS_LISTED else ""
        facts.append(("Gaps", ", ".join(gaps[:_GAPS_LISTED]) + more))
    if bad := [channel.name for channel in recording.channels if channel.bad]:
        facts.append(("Bad channels", ", ".join(bad)))
    return [*facts, *(("Warning", warning) for warning in recording.warnings)]


def _channel_as_json(c: Channel) -> dict[str, Any]:
    facts = {"name": c.name, "label": c.label, "type": c.type.value, "rate": c.rate, "unit": c.unit}
    unusual = {"bad": c.bad, "guessed": c.guessed, "position": c.position and list(c.position)}
    return facts | {key: value for key, value in unusual.items() if value}
