"""The findings as `findings --json` prints them."""

from dataclasses import asdict
from typing import Any

from ied_viewer.analysis.findings.findings import Findings


def as_json(findings: Findings) -> dict[str, Any]:
    minutes = findings.recording.recorded_seconds / 60
    return {
        "count": len(findings.marks),
        "minutes": minutes,
        "foci": [
            {"name": f.label, "count": len(f.marks), "per_minute": len(f.marks) / minutes}
            for f in findings.foci
            if f.number
        ],
        "contacts": [asdict(contact) for contact in findings.contacts],
        "channels": [{"name": name, "count": n} for name, n in findings.channel_counts.items()],
    }
