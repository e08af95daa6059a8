"""The report's words: the result, the review, the recording, the detection and the notes."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ied_viewer.analysis.findings.foci import Focus
from ied_viewer.analysis.signals import BAND
from ied_viewer.recording import Recording
from ied_viewer.recording.clock import format_duration
from ied_viewer.recording.description import describe_in_words
from ied_viewer.recording.recording import Alert
from ied_viewer.report.document import Column, Document
from ied_viewer.report.lettering import shorten
from ied_viewer.report.sheet import BODY, HIGHLIGHT, MARGIN, SHADE
from ied_viewer.report.summary import ReviewSummary
from ied_viewer.report.wording import counted, figure, listed, moment, share, time_basis
from ied_viewer.review import Mark
from ied_viewer.review.mark import SCORE_MEANINGS

_MOST_LISTED = 12
_MOST_RUNS = 3
_MOST_NOTES = 20
_FOCUS_COLUMNS = (
    Column("Focus", 73),
    *(Column(title, 19, "right") for title in ("Accepted", "Share", "Per minute", "Per hour")),
    Column("µV", 15, "right"),
    Column("ms", 14, "right"),
)
_NOTE_COLUMNS = (
    Column("Time", 33),
    Column("Channel", 22),
    Column("Accepted by", 30),
    Column("Note", 93),
)


def add_overview(
    document: Document, recording: Recording, summary: ReviewSummary, foci: Sequence[Focus]
) -> None:
    y = document.reserve(11)
    document.sheet.text(
        MARGIN, y + 4, "Review of interictal epileptiform discharges", 15, bold=True
    )
    for alert in (warning for warning in recording.warnings if isinstance(warning, Alert)):
        headline, _, detail = alert.partition(". ")
        document.banner(headline, detail, HIGHLIGHT)
    _add_result(document, recording, summary)
    if foci:
        document.heading("Findings")
        _add_findings(document, recording, foci)
    document.heading("Recording")
    document.facts(_recording_facts(recording, summary))
    document.heading("Review")
    document.facts(_review_facts(summary))
    document.heading("Detection")
    document.facts(_detection_facts(summary))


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


def _add_result(document: Document, recording: Recording, summary: ReviewSummary) -> None:
    length = format_duration(recording.recorded_seconds)
    if accepted := summary.accepted:
        first, last = (moment(recording, mark.onset) for mark in (accepted[0], accepted[-1]))
        when = (
            f"At {first}" if len(accepted) == 1 else f"The first at {first} and the last at {last}"
        )
        document.banner(
            f"{counted(len(accepted), 'discharge')} accepted in {length} of recording",
            f"{when} ({time_basis(recording)}). Findings are accepted marks only; discharges "
            "that neither a detector nor a reviewer marked are not counted.",
            SHADE,
        )
    else:
        document.banner(
            f"No discharge has been accepted in {length} of recording",
            "This does not mean that the EEG is normal: a detector can miss discharges, and "
            "nothing else in the EEG is assessed here.",
            SHADE,
        )
    if summary.waiting:
        document.banner(
            f"Review incomplete: {counted(summary.waiting, 'candidate')} not yet reviewed",
            "Unreviewed candidates are not findings and are left out, so every count and rate "
            "in this report is a lower bound.",
            HIGHLIGHT,
        )


def _add_findings(document: Document, recording: Recording, foci: Sequence[Focus]) -> None:
    total, minutes = sum(len(focus.marks) for focus in foci), recording.recorded_seconds / 60

    def counts(count: int) -> tuple[str, ...]:
        rate = count / minutes
        return f"{count:,}", share(count, total), figure(rate), figure(60 * rate)

    rows = [
        (
            focus.title,
            *counts(len(focus.marks)),
            "–" if focus.amplitude is None else figure(focus.amplitude),
            "–" if focus.duration is None else f"{focus.duration * 1000:.0f}",
        )
        for focus in foci
    ]
    document.table(_FOCUS_COLUMNS, [*rows, ("All", *counts(total), "", "")] if rows[1:] else rows)
    method = (
        "Foci are the accepted marks grouped automatically by field and shape, so neighbouring "
        "ones may be one source. µV and ms are the "
        f"median peak-to-peak amplitude and duration, measured at {BAND.low:g}–{BAND.high:g} Hz."
        if recording.eeg_channels()
        else "No channel is usable scalp or intracranial EEG, so there are no foci or averages."
    )
    extrapolated = " The hourly rate is extrapolated from under an hour." if minutes < 60 else ""
    document.caption(f"{method} Rates leave out gaps.{extrapolated}")


def _recording_facts(recording: Recording, summary: ReviewSummary) -> Iterator[tuple[str, str]]:
    facts = describe_in_words(recording)
    for title, value in facts:
        if title == "Gaps":
            gaps = [f"{format_duration(n)} at {moment(recording, at)}" for at, n in recording.gaps]
            recorded = format_duration(recording.recorded_seconds)
            value = f"{listed(gaps, _MOST_LISTED)}, leaving {recorded} recorded"
        yield title, value
    corrected: dict[str, list[str]] = {}
    for position, changes in summary.corrections:
        for field, to in changes if position < len(recording.channels) else ():
            corrected.setdefault(_correction(field, to), []).append(
                recording.channels[position].name
            )
    for change, names in corrected.items():
        everywhere = len(names) == len(recording.channels)
        yield (
            "User's correction",
            f"{change}: {'all channels' if everywhere else listed(names, 40)}",
        )


def _correction(field: str, value: object) -> str:
    if field == "inverted":
        return "Polarity inverted" if value else "Polarity restored"
    if field == "bad":
        return "Marked bad" if value else "Marked good"
    return f"{field.capitalize()} set to {'µV' if value == 'uV' else value}"


def _review_facts(summary: ReviewSummary) -> Iterator[tuple[str, str]]:
    reviewed, total = summary.reviewed, summary.reviewed + summary.waiting
    if not total:
        yield "Reviewed", "There are no marks to review."
        return
    verdicts = f"{len(summary.accepted):,} accepted, {summary.rejected:,} rejected"
    yield (
        "Reviewed",
        f"{reviewed:,} of {counted(total, 'mark')} ({share(reviewed, total)}): {verdicts}",
    )
    yield "Not yet reviewed", counted(summary.waiting, "candidate") if summary.waiting else "None"
    if bulk := summary.accepted_in_bulk + summary.rejected_in_bulk:
        yield (
            "Decided in bulk",
            (
                f"{bulk:,} of {reviewed:,} ({share(bulk, reviewed)}): {summary.accepted_in_bulk:,} "
                f"accepted, {summary.rejected_in_bulk:,} rejected. These were decided as a group, "
                "and may not each have been seen."
            ),
        )
    elif reviewed:
        yield "Decided in bulk", "None"
    for name, accepted, rejected in summary.tallies:
        yield "Reviewer", f"{name}: {accepted:,} accepted, {rejected:,} rejected"
    if summary.blind:
        yield "Blind pass", f"Only the decisions of {summary.reviewer} are reported."
    if summary.disputed:
        yield (
            "Disagreement",
            (
                f"Reviewers disagree on {counted(summary.disputed, 'mark')}. The decision of "
                f"{summary.reviewer} stands where there is one, and otherwise the latest."
            ),
        )
    if scores := Counter(mark.score for mark in summary.accepted if mark.score):
        parts = (f"{n:,} scored {s} ({SCORE_MEANINGS[s]})" for s, n in sorted(scores.items())[::-1])
        yield "Scores", ", ".join(parts)


def _detection_facts(summary: ReviewSummary) -> Iterator[tuple[str, str]]:
    if summary.blind:
        yield "Detector", "Withheld in a blind pass."
    elif not summary.runs:
        yield "Detector", "None was run in this review. Any marks were added by hand or imported."
    for index, run in enumerate(summary.runs[::-1][:_MOST_RUNS]):
        when = f", run {run.time[:16].replace('T', ' ')} UTC" if run.time else ""
        model = f", model {run.model[:12]}" if run.model else ""
        where = f", on {listed(run.channels, _MOST_LISTED)}" if run.channels else ""
        name = run.detector or "Not recorded"
        yield "Earlier detector" if index else "Detector", f"{name}{model}{when}{where}"
        if run.settings:
            yield "Settings", ", ".join(f"{key}={value}" for key, value in run.settings)
    if len(summary.runs) > _MOST_RUNS:
        yield "Before those", counted(len(summary.runs) - _MOST_RUNS, "other run")
    below = counted(summary.below_threshold, "candidate")
    hidden = f". Below it, and neither reviewed nor counted: {below}." * bool(
        summary.below_threshold
    )
    yield "Threshold", f"Confidence {summary.threshold:.3g}{hidden}"
