"""What a report says, with or without the patient's identity. It needs no Matplotlib."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ied_viewer.analysis.findings import Findings, work_out
from ied_viewer.analysis.findings.foci import MOST_DRAWN, Focus
from ied_viewer.analysis.findings.words import as_lines, counted
from ied_viewer.exchange.anonymity import spans_without_identity, without_identity
from ied_viewer.exchange.patient import Patient, patient_of
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.recording.clock import format_duration, format_start, format_time
from ied_viewer.recording.recording import Alert
from ied_viewer.report.summary import ReviewSummary
from ied_viewer.review import Mark

# A warning may name another file, or what this one was called before it was renamed.
_NAMES_A_FILE = re.compile(r"\S\.(?:[A-Za-z]\w+|21[Ee])\b")
_WITHHELD = "A warning about the recording's files is left out, as it names them."
_TELLING_STEM = 5


class Example(NamedTuple):
    focus: Focus
    reason: str
    mark: Mark


@dataclass(frozen=True, eq=False)
class Contents:
    """`patient` is None where the identity is left out."""

    findings: Findings
    summary: ReviewSummary
    patient: Patient | None

    @classmethod
    def of(
        cls, recording: Recording, summary: ReviewSummary, progress: Progress = SILENT
    ) -> "Contents":
        """Reads the signal around every accepted mark."""
        findings = work_out(recording, summary.accepted, progress, summary.curation)
        return cls(findings, summary, patient_of(recording))

    @property
    def recording(self) -> Recording:
        return self.findings.recording

    @property
    def identity(self) -> list[tuple[str, str]]:
        recording, length = self.recording, format_duration(self.recording.duration)
        if self.patient is None:
            start = f", from {format_time(recording.start, 0)}" if recording.start else ""
            return [("Patient", "Left out"), ("Recording", f"{length}{start}")]
        return [
            ("Patient", self.patient.in_words(recording.start) or "Not given in the recording"),
            ("Recording", recording.name),
            ("Start", format_start(recording.start)),
            ("Duration", length),
        ]

    @property
    def caution(self) -> tuple[str, str] | None:
        if self.summary.has_unfinished_detection:
            return (
                "Review incomplete: the detection did not reach the end of the recording",
                "Some marks are from a search of its first part only, so every count and rate "
                "in this report is a lower bound.",
            )
        if not self.summary.waiting:
            return None
        return (
            f"Review incomplete: {counted(self.summary.waiting, 'candidate')} not yet reviewed",
            "Unreviewed candidates are not findings and are left out, so every count and rate "
            "in this report is a lower bound.",
        )

    def anonymous(self) -> "Contents":
        """Notes keep only harmless words. The reader's own words lose only the header's."""
        if (patient := self.patient) is None:
            return self
        files, summary = self.recording.files, self.summary

        def scrub(text: str) -> str:
            for name in (*map(str, files), *(file.name for file in files), self.recording.name):
                text = text.replace(name, "the recording")
            if len(stem := Path(self.recording.name).stem) >= _TELLING_STEM and not stem.isalpha():
                text = text.replace(stem, "the recording")
            return patient.removed_from(text)

        recording, marks = without_identity(self.recording, summary.accepted, patient.name, "")
        spans = spans_without_identity(self.recording, summary.curation.spans, patient.name, "")
        curation = replace(summary.curation, spans=tuple(spans))
        redacted = dict(zip(summary.accepted, marks, strict=True))
        warnings = tuple(type(w)(_without_files(scrub(w))) for w in recording.warnings)
        foci = tuple(
            replace(
                focus,
                label=scrub(focus.label) if focus.is_renamed else focus.label,
                marks=tuple(redacted[mark] for mark in focus.marks),
                examples=tuple((reason, redacted[mark]) for reason, mark in focus.examples),
            )
            for focus in self.findings.foci
        )
        recording = replace(recording, warnings=warnings)
        counted_marks = tuple(redacted[mark] for mark in self.findings.marks)
        statement = summary.statement._replace(conclusion=scrub(summary.statement.conclusion))
        return Contents(
            replace(self.findings, recording=recording, marks=counted_marks, foci=foci),
            replace(summary, accepted=tuple(marks), curation=curation, statement=statement),
            None,
        )

    def as_text(self) -> str:
        """For a hospital's record system."""
        statement = self.summary.statement
        alerts = [warning for warning in self.recording.warnings if isinstance(warning, Alert)]
        signature = ", ".join(filter(None, (statement.name, statement.date)))
        parts = (
            [f"{title}: {value}" for title, value in self.identity],
            [*alerts, *as_lines(self.findings), *([". ".join(c)] if (c := self.caution) else [])],
            [f"Conclusion: {text}"] if (text := statement.conclusion.strip()) else [],
            [f"Read by: {signature}"] if statement.name else [],
        )
        return "\n\n".join("\n".join(lines) for lines in parts if lines) + "\n"


def _without_files(warning: str) -> str:
    """By the sentence, since a file's name may hold spaces."""
    sentences = re.split(r"(?<=[^.\s]{3}\.) ", warning)
    named = [at for at, sentence in enumerate(sentences) if _NAMES_A_FILE.search(sentence)]
    if not named:
        return warning
    return " ".join([*sentences[: named[0]], _WITHHELD, *sentences[named[-1] + 1 :]])


def examples_of(foci: Sequence[Focus], chosen: Collection[float] | None) -> list[Example]:
    """The accepted marks at the `chosen` onsets; else one for each focus, or two if it is alone."""
    if chosen is None:
        shown = [focus for focus in foci if focus.number][:MOST_DRAWN] or foci
        return [Example(f, *pair) for f in shown for pair in f.examples[: 1 if shown[1:] else 2]]
    found = {}
    for focus in foci:
        reasons = {mark: reason for reason, mark in focus.examples}
        for mark in (mark for mark in focus.marks if mark.onset in chosen):
            found[mark.onset] = Example(focus, reasons.get(mark, "the reader's choice"), mark)
    return [found[onset] for onset in dict.fromkeys(chosen) if onset in found]
