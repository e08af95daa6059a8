"""The command that compares reviewers."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.case import check_same_times, open_case, read_decisions
from ied_viewer.cli.options import AsJson
from ied_viewer.cli.output import print_table, teller
from ied_viewer.cli.wildcards import expanded
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.csv_export import write_csv
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.importing import read_marks
from ied_viewer.recording import Recording
from ied_viewer.recording.opening import RECORDING_SUFFIXES
from ied_viewer.review import Mark
from ied_viewer.review.database import REVIEW_SUFFIX
from ied_viewer.review.matching import Contacts


def agreement(
    sources: Annotated[
        list[Path],
        typer.Argument(metavar="[RECORDING] MARKS...", help="A recording stands for its review."),
    ],
    read_through: Annotated[
        bool,
        typer.Option("--read-through", help="Each read the whole recording, so no mark means no."),
    ] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT.csv", help="Write the consensus.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compare reviewers by kappa, and make their consensus."""
    from ied_viewer.analysis.agreement import compare_reviewers
    from ied_viewer.analysis.agreement_text import describe_pair, table_of

    recording, contacts, marks = _gather(sources := expanded(sources))
    if read_through and recording is None:
        raise IedViewerError("--read-through needs the recording's length. Name it first.")
    if len({mark.reviewer for mark in marks}) < 2:
        raise IedViewerError("There are fewer than two reviewers here. Name another's marks too.")
    found = compare_reviewers(marks, recording if read_through else None, contacts=contacts)
    if output:
        check_destination(output, [*sources, *(recording.files if recording else ())])
        write_csv(found.consensus(), output, recording.start if recording else None)
    disputed = [event.onset for event in found.disagreements]
    if as_json:
        print(
            json.dumps({"pairs": [*map(asdict, found.pairs)], "disagreements": disputed}, indent=1)
        )
    else:
        for pair in found.pairs:
            print(describe_pair(pair))
            print_table(table_of(pair))
            print()
        print(f"Disagreements: {len(disputed)}")


def _gather(sources: list[Path]) -> tuple[Recording | None, Contacts, list[Mark]]:
    """A file is named as the reviewer where its rows name nobody, or somebody met before."""
    first, *others = sources
    if first.name.lower().endswith(RECORDING_SUFFIXES):
        with open_case(first) as case:
            recording, contacts = case.recording, case.review.contacts
            lists = [case.review.verdicts(), *(case.read_marks(p, tell=teller(p)) for p in others)]
    else:
        recording, contacts = None, {}
        check_same_times([path for path in sources if path.suffix == REVIEW_SUFFIX])
        lists = [
            read_decisions(p) if p.suffix == REVIEW_SUFFIX else read_marks(p, tell=teller(p))
            for p in sources
        ]
    marks: list[Mark] = []
    for path, found in zip(sources, lists, strict=True):
        taken = {"", *(mark.reviewer for mark in marks)}
        marks += [
            replace(m, reviewer=f"{m.reviewer} {path}".strip()) if m.reviewer in taken else m
            for m in found
        ]
    return recording, contacts, marks
