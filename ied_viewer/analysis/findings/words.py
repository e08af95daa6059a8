"""The findings as a reader would say them."""

import math

from ied_viewer.analysis.clusters.clustering import FEWEST_FOR_A_PLACE
from ied_viewer.analysis.findings.findings import Findings
from ied_viewer.analysis.findings.foci import Focus
from ied_viewer.analysis.findings.patterns import PERIODIC, SPORADIC, Pattern
from ied_viewer.recording.clock import format_duration

_MOST_TOLD = 4


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    """Two significant figures or the whole number, and never an exponent."""
    decimals = max(1 - math.floor(math.log10(value)), 0) if value > 0 else 0
    return f"{value:,.{decimals}f}"


def pattern_in_words(pattern: Pattern) -> str:
    if pattern.kind == SPORADIC:
        return f"sporadic, {pattern.prevalence}"
    speed = f" at {pattern.frequency:.1f} Hz" if pattern.frequency else ""
    if pattern.kind == PERIODIC:
        return f"periodic{speed}, {pattern.prevalence}"
    usual, longest = f"{pattern.duration:.1f}", f"{pattern.longest:.1f}"
    limit = f" (up to {longest} s)" if longest != usual else ""
    return f"{counted(pattern.bursts, 'burst')}{speed} of {usual} s{limit}"


def focus_in_words(focus: Focus) -> str:
    amount = f"{counted(len(focus.marks), 'discharge')}, {figure(focus.per_minute)} a minute"
    if not focus.pattern:
        return f"{focus.label}: {amount}."
    name = f"{focus.label} ({focus.region}, {focus.channel})" if focus.is_renamed else focus.label
    doubt = ", too few to be sure of the place" * (len(focus.marks) < FEWEST_FOR_A_PLACE)
    return f"{name}: {pattern_in_words(focus.pattern)}; {amount}{doubt}."


def headline(findings: Findings) -> str:
    length = format_duration(findings.recording.recorded_seconds)
    if not findings.marks:
        return f"No discharge has been accepted in {length} of recording"
    return f"{counted(len(findings.marks), 'discharge')} accepted in {length} of recording"


def summary(findings: Findings) -> str:
    """What follows the headline, in a sentence or two."""
    if not findings.marks:
        return (
            "This does not mean that the EEG is normal: a detector can miss discharges, and "
            "nothing else in the EEG is assessed here."
        )
    foci = [focus for focus in findings.foci if focus.number]
    parts = [focus_in_words(focus) for focus in foci[:_MOST_TOLD]]
    if rest := foci[_MOST_TOLD:]:
        names = "; ".join(focus.label for focus in rest)
        parts.append(f"Also {sum(len(focus.marks) for focus in rest):,} in: {names}.")
    parts += [f"{f.label}: {len(f.marks):,}." for f in findings.foci if not f.number]
    if findings.spike_wave_index is not None:
        parts.append(f"Spike-wave index in non-REM sleep: {figure(findings.spike_wave_index)}%.")
    return " ".join(parts)


def as_lines(findings: Findings) -> list[str]:
    """In full, as plain text."""
    lines = [f"{headline(findings)}."]
    lines += [focus_in_words(focus) for focus in findings.foci] or [summary(findings)]
    lines += [
        f"{name}: {state.discharges:,} in {figure(state.minutes)} min, "
        f"{figure(state.per_minute)} a minute."
        for name, state in findings.states.items()
    ]
    if findings.spike_wave_index is not None:
        lines.append(f"Spike-wave index in non-REM sleep: {figure(findings.spike_wave_index)}%.")
    return lines
