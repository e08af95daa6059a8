"""The findings as a reader would say them."""

import math
from collections.abc import Mapping

from ied_viewer.analysis.clusters.clustering import FEWEST_FOR_A_PLACE
from ied_viewer.analysis.findings.findings import Findings
from ied_viewer.analysis.findings.foci import Focus
from ied_viewer.analysis.findings.left_out import LeftOut
from ied_viewer.analysis.findings.patterns import PERIODIC, SPORADIC, Pattern
from ied_viewer.recording.clock import format_duration
from ied_viewer.review.span import NOT_INTERICTAL, Kind

_MOST_TOLD = 4
_NOT_NORMAL = (
    "This does not mean that the EEG is normal: a detector can miss discharges, and "
    "nothing else in the EEG is assessed here."
)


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
    time = f"{format_duration(findings.seconds)} of recording"
    if kinds := [f"{kind}s" for kind in NOT_INTERICTAL if findings.left_out.stretches[kind]]:
        time += f" outside {' and '.join(kinds)}"
    if findings.left_out.marks:
        time += f", which hold {counted(findings.left_out.marks, 'accepted mark')}"
    if not findings.marks:
        return f"No discharge has been accepted in {time}"
    return f"{counted(len(findings.marks), 'discharge')} accepted in {time}"


def left_out_in_words(left_out: LeftOut, noun: str = "accepted mark") -> list[str]:
    """No sentence, if there is no seizure or artefact."""
    sentences = []
    if left_out.stretches:
        marks = counted(left_out.marks, noun) if left_out.marks else f"no {noun}"
        places = [f"{count:,} on {name}" for name, count in left_out.channels.items()]
        if places[_MOST_TOLD:]:
            places[_MOST_TOLD:] = ["and others"]
        sentences.append(
            f"Left out of the interictal counts and rates: {_kinds(left_out.stretches)}, "
            f"covering {format_duration(left_out.seconds)} and {marks}"
            + (f" ({', '.join(places)})." if places else ".")
        )
    if left_out.instants:
        sentences.append(f"Marked without a length, so not left out: {_kinds(left_out.instants)}.")
    return sentences


def _kinds(counts: Mapping[Kind, int]) -> str:
    return " and ".join(counted(counts[kind], kind) for kind in NOT_INTERICTAL if kind in counts)


def summary(findings: Findings) -> str:
    """What follows the headline, in a sentence or two."""
    if not findings.marks:
        return " ".join([*left_out_in_words(findings.left_out), _NOT_NORMAL])
    foci = [focus for focus in findings.foci if focus.number]
    parts = [focus_in_words(focus) for focus in foci[:_MOST_TOLD]]
    if rest := foci[_MOST_TOLD:]:
        names = "; ".join(focus.label for focus in rest)
        parts.append(f"Also {sum(len(focus.marks) for focus in rest):,} in: {names}.")
    parts += [f"{f.label}: {len(f.marks):,}." for f in findings.foci if not f.number]
    if findings.spike_wave_index is not None:
        parts.append(f"Spike-wave index in non-REM sleep: {figure(findings.spike_wave_index)}%.")
    return " ".join([*parts, *left_out_in_words(findings.left_out)])


def as_lines(findings: Findings) -> list[str]:
    """In full, as plain text."""
    lines = [f"{headline(findings)}."]
    lines += [focus_in_words(focus) for focus in findings.foci] or [_NOT_NORMAL]
    lines += left_out_in_words(findings.left_out)
    lines += [
        f"{name}: {state.discharges:,} in {figure(state.minutes)} min, "
        f"{figure(state.per_minute)} a minute."
        for name, state in findings.states.items()
    ]
    if findings.states and findings.unstaged:
        lines.append(f"Outside any stage: {counted(findings.unstaged, 'discharge')}.")
    if findings.spike_wave_index is not None:
        lines.append(f"Spike-wave index in non-REM sleep: {figure(findings.spike_wave_index)}%.")
    return lines
