"""The findings as `findings --json` prints them."""

from dataclasses import asdict
from typing import Any

from ied_viewer.analysis.findings.findings import Findings
from ied_viewer.analysis.findings.foci import Focus
from ied_viewer.analysis.findings.states import State
from ied_viewer.analysis.findings.words import headline, summary
from ied_viewer.review.span import STATES, Kind


def as_json(findings: Findings) -> dict[str, Any]:
    left_out = findings.left_out
    return {
        "count": len(findings.marks),
        "minutes": findings.seconds / 60,
        "left_out": {
            "count": left_out.marks,
            "minutes": left_out.seconds / 60,
            "seizures": left_out.stretches[Kind.SEIZURE],
            "artefacts": left_out.stretches[Kind.ARTEFACT],
        },
        "summary": f"{headline(findings)}. {summary(findings)}",
        "foci": [_focus(focus) for focus in findings.foci if focus.number],
        "in_no_focus": sum(len(focus.marks) for focus in findings.foci if not focus.number),
        "states": _states(findings.states),
        "spike_wave_index": findings.spike_wave_index,
        "contacts": [asdict(contact) for contact in findings.contacts],
        "channels": [{"name": name, "count": n} for name, n in findings.channel_counts.items()],
    }


def _focus(focus: Focus) -> dict[str, Any]:
    assert focus.pattern
    return {
        "name": focus.label,
        "side": focus.side,
        "region": focus.region,
        "channel": focus.channel,
        "count": len(focus.marks),
        "per_minute": focus.per_minute,
        "pattern": focus.pattern.kind,
        "frequency": focus.pattern.frequency,
        "prevalence": focus.pattern.prevalence,
        "bursts": focus.pattern.bursts,
        "burst_duration": focus.pattern.duration,
        "amplitude": focus.amplitude,
        "width": focus.duration,
        "average_amplitude": focus.average and focus.average.amplitude,
        "states": _states(focus.states),
    }


def _states(states: dict[str, State]) -> dict[str, Any]:
    """All five where any is known. One that was not recorded has no rate."""
    return {
        name: {
            "minutes": state.minutes if state else 0.0,
            "count": state.discharges if state else 0,
            "per_minute": state.per_minute if state else None,
            "spike_wave_index": state.spike_wave_index if state else None,
        }
        for name in (STATES if states else ())
        for state in [states.get(name)]
    }
