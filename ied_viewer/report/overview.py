"""The report's opening: the patient, the findings, the reader's conclusion, and the tables."""

from collections.abc import Sequence

from ied_viewer.analysis.findings import Findings, words
from ied_viewer.analysis.findings.foci import MOST_DRAWN
from ied_viewer.analysis.findings.states import State
from ied_viewer.analysis.signals import BAND
from ied_viewer.analysis.trend import per_minute
from ied_viewer.recording import Recording
from ied_viewer.recording.clock import format_duration
from ied_viewer.recording.recording import Alert
from ied_viewer.report.contents import Contents
from ied_viewer.report.document import WIDTH, Column, Document
from ied_viewer.report.lettering import shorten
from ied_viewer.report.sheet import BODY, HIGHLIGHT, MARGIN, RULE, SHADE
from ied_viewer.report.wording import counted, figure, moment, share, time_basis
from ied_viewer.review import Mark
from ied_viewer.review.curation import Statement
from ied_viewer.review.span import Kind, Span

_MOST_NOTES = 20
_FOCUS_COLUMNS = (
    Column("Focus", 54),
    Column("Pattern", 50),
    Column("Accepted", 16, "right"),
    Column("Share", 14, "right"),
    Column("Per minute", 20, "right"),
    Column("µV", 12, "right"),
    Column("ms", 12, "right"),
)
_NOTE_COLUMNS = (
    Column("Time", 33),
    Column("Channel", 22),
    Column("Accepted by", 30),
    Column("Note", 93),
)
_SPAN_COLUMNS = (Column("Time", 33), Column("Length", 22), Column("Kind", 30), Column("Text", 93))


def add_overview(document: Document, contents: Contents) -> None:
    recording, findings = contents.recording, contents.findings
    y = document.reserve(11)
    document.sheet.text(
        MARGIN, y + 4, "Review of interictal epileptiform discharges", 15, bold=True
    )
    document.facts(contents.identity)
    document.reserve(2)
    for alert in (warning for warning in recording.warnings if isinstance(warning, Alert)):
        headline, _, detail = alert.partition(". ")
        document.banner(headline, detail, HIGHLIGHT)
    document.banner(words.headline(findings), words.summary(findings), SHADE)
    if caution := contents.caution:
        document.banner(*caution, HIGHLIGHT)
    _add_conclusion(document, contents.summary.statement)
    if findings.foci:
        document.heading("Findings")
        _add_foci(document, findings)
        _add_states(document, findings)


def add_notes(document: Document, recording: Recording, accepted: Sequence[Mark]) -> None:
    if not (noted := [mark for mark in accepted if mark.note.strip()]):
        return
    document.heading("Notes on accepted discharges", following=25)
    document.table(
        _NOTE_COLUMNS,
        [
            (moment(recording, m.onset, 1), m.channel, shorten(m.reviewer, 50, BODY), m.note)
            for m in noted[:_MOST_NOTES]
        ],
    )
    if len(noted) > _MOST_NOTES:
        document.caption(f"The first {_MOST_NOTES} of {len(noted):,} notes. A CSV export has all.")


def add_spans(document: Document, recording: Recording, spans: Sequence[Span]) -> None:
    """Seizures come first, so that a long list of artefacts cannot push them out."""
    order = (Kind.SEIZURE, Kind.COMMENT, Kind.ACTIVATION, Kind.ARTEFACT)
    if not (listed := [span for kind in order for span in spans if span.kind is kind]):
        return
    document.heading("Seizures, comments, activations and artefacts", following=25)
    document.table(
        _SPAN_COLUMNS,
        [
            (
                moment(recording, span.onset, 1),
                format_duration(span.duration) if span.duration else "–",
                span.kind.capitalize(),
                span.text,
            )
            for span in listed[:_MOST_NOTES]
        ],
    )
    if len(listed) > _MOST_NOTES:
        document.caption(f"The first {_MOST_NOTES} of {len(listed):,}. An export has all.")


def _add_conclusion(document: Document, statement: Statement) -> None:
    document.heading("The reader's conclusion")
    if statement.conclusion.strip():
        document.paragraphs(statement.conclusion)
    else:
        for _ in range(2):  # to be written by hand
            y = document.reserve(6) + 5.5
            document.sheet.line([MARGIN, MARGIN + WIDTH], y, RULE, 0.4)
    y = document.reserve(10) + 7
    signature = ("Read by", statement.name, 0), ("Date", statement.date, 78), ("Signature", "", 120)
    for (title, value, left), right in zip(signature, (74, 116, WIDTH), strict=True):
        document.sheet.text(MARGIN + left, y, f"{title}: {value}", width=right - left)
        document.sheet.line([MARGIN + left, MARGIN + right], y + 2.2, RULE, 0.4)


def _add_foci(document: Document, findings: Findings) -> None:
    recording, total = findings.recording, len(findings.marks)
    rows = [
        (
            focus.title,
            words.pattern_in_words(focus.pattern) if focus.pattern else "",
            f"{len(focus.marks):,}",
            share(len(focus.marks), total),
            figure(focus.per_minute),
            "–" if focus.amplitude is None else figure(focus.amplitude),
            "–" if focus.duration is None else f"{focus.duration * 1000:.0f}",
        )
        for focus in findings.foci
    ]
    rate = figure(per_minute(total, findings.seconds))
    everything = ("All", "", f"{total:,}", "100%", rate, "", "")
    document.table(_FOCUS_COLUMNS, [*rows, everything] if rows[1:] else rows)
    method = (
        "Foci are proposed by field, and the reader may have changed them. µV and ms are the "
        f"median peak-to-peak amplitude and duration, measured at {BAND.low:g}–{BAND.high:g} Hz."
        if recording.eeg_channels()
        else "No channel is usable scalp or intracranial EEG, so there are no foci or averages."
    )
    first, last = (moment(recording, findings.marks[at].onset) for at in (0, -1))
    when = f"At {first}" if total == 1 else f"The first at {first} and the last at {last}"
    document.caption(
        f"{when} ({time_basis(recording)}). Findings are accepted marks only; discharges that "
        f"nobody marked are not counted. {method} Rates leave out gaps, seizures and artefacts."
    )


def _add_states(document: Document, findings: Findings) -> None:
    if not (states := findings.states):
        return

    def rates(found: dict[str, State]) -> list[str]:
        return [f"{figure(s.per_minute)} ({s.discharges:,})" for s in found.values()]

    foci = findings.foci[:MOST_DRAWN] if findings.foci[1:] else ()
    document.heading("By stage of sleep", following=30)
    document.table(
        [Column("", 58), *(Column(name, 120 / len(states), "right") for name in states)],
        [
            ["Minutes", *(figure(state.minutes) for state in states.values())],
            ["Discharges a minute (count)", *rates(states)],
            *([focus.title, *rates(focus.states)] for focus in foci),
            ["Spike-wave index", *(f"{figure(s.spike_wave_index)}%" for s in states.values())],
        ],
    )
    document.caption(
        "Stages are those of the review, and elsewhere the recording's own notes. The spike-wave "
        "index is the share of seconds that hold a discharge."
        + f" Outside any stage: {counted(findings.unstaged, 'discharge')}."
        * bool(findings.unstaged)
    )
