"""Opening EDF, EDF+ and BDF."""

from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.edf_header import EdfHeader, read_header
from ied_viewer.recording.edf_notes import read_notes
from ied_viewer.recording.edf_source import EdfSource
from ied_viewer.recording.first_release import first_decoding
from ied_viewer.recording.inputs import Input, channels_of
from ied_viewer.recording.limits import check_limits
from ied_viewer.recording.recording import Recording, Span


def open_edf(path: Path, encoding: str | None = None) -> Recording:
    header = read_header(path)
    signals = [signal for signal in header.signals if not signal.is_annotation and signal.samples]
    if not signals:
        raise IedViewerError(
            f"{path.name} holds annotations only, and no signal. "
            "Open the recording that they belong to, then import this file."
        )
    if header.records == 0:
        raise IedViewerError(f"{path.name} has a header but no data. Export the recording again.")
    rates = [signal.samples / header.record_seconds for signal in signals]
    check_limits(path.name, rate=max(rates))
    rates = [
        round(rate) * 1.0 if abs(rate / max(round(rate), 1) - 1) < 1e-12 else rate for rate in rates
    ]
    notes = read_notes(path, header, encoding)
    inputs = [
        Input(
            notes.code_page.decode(signal.fields[0]).strip(" \0"),
            rate,
            signal.unit,
            bad=signal.ranges is None,
            first_label=first_decoding(signal.fields[0]).strip(" \0"),
        )
        for signal, rate in zip(signals, rates, strict=True)
    ]
    channels, about_channels = channels_of(inputs, path, biosemi=header.is_bdf)
    spans, warnings = _time_line(header, notes.record_onsets, max(rates))
    warnings += [*about_channels, *notes.code_page.warnings]
    check_limits(path.name, seconds=spans[-1].stop)
    if header.records != header.stated_records and header.stated_records >= 0:
        state = "truncated" if header.records < header.stated_records else "longer than stated"
        warnings.append(
            f"The file is {state}: it holds {header.records} whole records, "
            f"and its header says {header.stated_records}."
        )
    if broken := [c.name for c, stored in zip(channels, inputs, strict=True) if stored.bad]:
        warnings.append(f"Marked bad, as the header gives no usable range: {', '.join(broken)}.")
    start = header.start
    if start is None or abs(notes.first_onset) > 1e9:
        start = None
        warnings.append("The start date or time is not valid, so times count from the start.")
    return Recording(
        source=EdfSource(path, header, {c.name: s for c, s in zip(channels, signals, strict=True)}),
        channels=channels,
        spans=spans,
        path=path,
        files=(path,),
        start=start and start + timedelta(seconds=notes.first_onset),
        annotations=notes.notes,
        warnings=tuple(warnings),
    )


def _time_line(
    header: EdfHeader, onsets: Floats, fastest_rate: float
) -> tuple[tuple[Span, ...], list[str]]:
    """Spans from the records' time stamps. Some files that say EDF+C have gaps too."""
    length = header.record_seconds
    stamped = np.flatnonzero(np.isfinite(onsets))
    lateness = onsets[stamped] - stamped * length
    steps = np.diff(lateness)
    # Rounded stamps jitter both ways, whereas a gap only ever adds time.
    jitter = -1.5 * steps[steps > -length / 4].min(initial=0)
    says_gaps = header.fixed[195:197] == b"+D"
    tolerance = max(jitter, min(0.5 / fastest_rate, length / 2) if says_gaps else length / 2)
    firsts, delays = [0], [0.0]
    for index in np.flatnonzero(steps > tolerance) + 1:
        if lateness[index] > delays[-1] + tolerance:
            firsts.append(int(stamped[index]))
            delays.append(float(lateness[index]))
    spans = tuple(
        Span(round(first * length + delay, 9), round(last * length + delay, 9), first * length)
        for (first, last), delay in zip(pairwise([*firsts, header.records]), delays, strict=True)
    )
    warnings = []
    if (steps < -tolerance).any():
        warnings.append(
            "Some records are stamped earlier than the one before. They are shown in stored "
            "order, so clock times and notes may be off after them."
        )
    elif says_gaps and len(stamped) < header.records:
        warnings.append("Some records have no time stamp, so gaps may be missing.")
    return spans, warnings
