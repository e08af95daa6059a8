"""A recording's facts, for programs and for people."""

from collections import Counter
from typing import Any

from ied_viewer.recording.clock import format_duration, format_start
from ied_viewer.recording.recording import Recording

_GAPS_LISTED = 5


def describe_as_json(recording: Recording) -> dict[str, Any]:
    return {
        "duration": recording.duration,
        "start": recording.start.isoformat() if recording.start else None,
        "channels": [
            {"name": c.name, "label": c.label, "type": c.type.value, "rate": c.rate, "unit": c.unit}
            for c in recording.channels
        ],
        "gaps": [list(gap) for gap in recording.gaps],
        "annotations": [note._asdict() for note in recording.annotations],
        "warnings": list(recording.warnings),
    }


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
