"""The report's appendix: the recording, the review and the detection."""

from collections import Counter
from collections.abc import Iterator

from ied_viewer.recording import Recording
from ied_viewer.recording.clock import format_duration
from ied_viewer.recording.description import describe_in_words
from ied_viewer.report.contents import Contents
from ied_viewer.report.document import Document
from ied_viewer.report.summary import ReviewSummary
from ied_viewer.report.wording import counted, listed, moment, share
from ied_viewer.review.mark import SCORE_MEANINGS

_MOST_LISTED = 12
_MOST_RUNS = 3


def add_appendix(document: Document, contents: Contents) -> None:
    document.new_sheet()
    document.heading("Appendix: recording")
    document.facts(_recording_facts(contents.recording, contents.summary))
    document.heading("Appendix: review")
    document.facts(_review_facts(contents.summary))
    document.heading("Appendix: detection")
    document.facts(_detection_facts(contents.summary))


def _recording_facts(recording: Recording, summary: ReviewSummary) -> Iterator[tuple[str, str]]:
    facts = describe_in_words(recording)
    for title, value in facts:
        if title == "Gaps":
            gaps = [f"{format_duration(n)} at {moment(recording, at)}" for at, n in recording.gaps]
            recorded = format_duration(recording.recorded_seconds)
            value = f"{listed(gaps, _MOST_LISTED)}, leaving {recorded} recorded"
        if title not in ("File", "Start", "Duration"):  # page 1 has them, if they may be given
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
    if summary.has_unfinished_detection:
        yield "Unfinished", "Some marks are from a detection that did not reach the end."
    if summary.blind:
        yield "Detector", "Withheld in a blind pass."
    elif not summary.runs and not summary.has_unfinished_detection:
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
