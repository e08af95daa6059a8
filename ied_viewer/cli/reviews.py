"""Commands that take marks and spans into a review, or out of it."""

import json
from dataclasses import replace
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.case import Case, open_case
from ied_viewer.cli.options import Encoding, File, ReviewPath
from ied_viewer.cli.output import progress_bar, tell
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.exporting import export_marks, exported_in_words


class Which(StrEnum):
    ACCEPTED = "accepted"
    ALL = "all"
    CONSENSUS = "consensus"


def import_marks(
    file: File,
    marks: Annotated[
        Path,
        typer.Argument(
            metavar="MARKS", help="A table, EDF+ annotations, a hypnogram, or another review."
        ),
    ],
    review: ReviewPath = None,
    reviewer: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose decisions these are.")
    ] = None,
    time_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="seconds, milliseconds or samples.")
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Add marks and spans to a recording's review: all or none, and none twice."""
    with open_case(file, review, encoding=encoding) as case:
        remarks = list[str]()
        found = case.read_entries(
            marks, time_unit=time_unit, encoding=encoding, tell=remarks.append
        )
        print(case.review.merge(*found, reviewer), f"The review is {case.review.path}")
        remarks += filter(None, [case.left_out_in_words()])
    tell(remarks)


def export(
    file: File,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="OUT", help="*.csv, *.tsv, *.edf, *.bdf, *-epo.fif"),
    ],
    status: Annotated[Which, typer.Option(help="Which marks.")] = Which.ACCEPTED,
    annotations_only: Annotated[
        bool, typer.Option("--annotations-only", help="EDF+ without the signals.")
    ] = False,
    anonymous: Annotated[
        bool, typer.Option("--anonymous", help="Leave out the patient's identity.")
    ] = False,
    measures: Annotated[
        bool, typer.Option("--measures", help="Add focus, state, amplitude, width and criteria.")
    ] = False,
    only_spans: Annotated[
        bool, typer.Option("--spans", help="Only the seizures, sleep stages and other spans.")
    ] = False,
    review: ReviewPath = None,
    encoding: Encoding = None,
) -> None:
    """Write the marks and spans as CSV, BIDS events, EDF+ or MNE epochs."""
    with existing_case(file, review, encoding) as case, progress_bar("Exporting") as progress:
        consensus = status is Which.CONSENSUS
        marks = (
            case.consensus() if consensus else case.marks(accepted_only=status is Which.ACCEPTED)
        )
        spans, chosen = list(case.review.spans.values()), None if only_spans else marks
        losses = export_marks(
            case.recording,
            chosen,
            output,
            spans=spans,
            annotations_only=annotations_only,
            anonymous=anonymous,
            measured_by=case.review.curation() if measures else None,
            progress=progress,
        )
        if chosen == [] and status is Which.ACCEPTED and (others := len(case.marks())):
            tell([f"No mark is accepted yet. --status all exports the {others} others."])
        elif not (case.review.marks or spans):
            tell(["This recording has no marks yet. Run `detect` or `import` first."])
    tell([*case.messages, *losses])
    print(exported_in_words(chosen, spans, output, anonymous=anonymous))


def findings(
    file: File,
    as_json: Annotated[bool, typer.Option("--json", help="For programs.")] = False,
    contacts: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Also write the count by contact.")
    ] = None,
    review: ReviewPath = None,
) -> None:
    """Say what the accepted marks add up to."""
    from ied_viewer.analysis.contacts import busiest_first
    from ied_viewer.analysis.findings.as_json import as_json as to_json
    from ied_viewer.analysis.findings.words import as_lines
    from ied_viewer.cohort.findings import findings_of
    from ied_viewer.exchange.contacts_export import write_contacts

    with (
        existing_case(file, review, read_only=True) as case,
        progress_bar("Reading the marks") as progress,
    ):
        found, remarks = findings_of(case, progress)
    if contacts:
        write_contacts(case.recording, found.contacts, contacts)
    tell(remarks)
    if as_json:
        print(json.dumps(to_json(found), indent=2))
    else:
        print("\n".join(as_lines(found)))
        for contact in busiest_first(found.contacts):
            print(contact)


def report(
    file: File,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT.pdf")],
    review: ReviewPath = None,
    anonymous: Annotated[
        bool, typer.Option("--anonymous", help="Leave out the patient's identity.")
    ] = False,
    conclusion: Annotated[
        str | None, typer.Option(metavar="TEXT", help="In place of the one in the review.")
    ] = None,
    signed_by: Annotated[
        str | None, typer.Option(metavar="NAME", help="The reader, with today's date.")
    ] = None,
) -> None:
    """Write a PDF of the review's findings."""
    from ied_viewer.report import summarise_review, write_report

    with existing_case(file, review) as case, progress_bar("Writing the report") as progress:
        summary = summarise_review(case.review, case.threshold)
        statement = summary.statement
        if conclusion is not None:  # the stored signature was for other words
            statement = statement._replace(conclusion=conclusion, name="", date="")
        if signed_by is not None:
            statement = statement._replace(name=signed_by, date=date.today().isoformat())
        summary = replace(summary, statement=statement)
        write_report(case.recording, summary, output, progress, anonymous=anonymous)
    tell(case.messages)
    if summary.is_signature_outdated and signed_by is None:
        tell(["The findings have changed since they were signed, so the report is unsigned."])
    print(f"Wrote {output}")


def existing_case(
    file: Path, review: Path | None, encoding: str | None = None, *, read_only: bool = False
) -> Case:
    if review and not review.exists():
        raise IedViewerError(f"There is no review {review}. Check the name.")
    return open_case(file, review, encoding=encoding, read_only=read_only)
