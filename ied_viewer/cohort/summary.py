"""The table of a cohort's results."""

import csv
from collections.abc import Sequence
from pathlib import Path

from ied_viewer.cohort.job import Outcome
from ied_viewer.files import atomic_write

SUMMARY_NAME = "summary.tsv"
COLUMNS = ("recording", "state", "minutes", "marks", "marks_per_minute", "result", "messages")


def summary_row(outcome: Outcome) -> tuple[str, ...]:
    figures = ("", "", "")
    if outcome.minutes:
        figures = (
            f"{outcome.minutes:.2f}",
            str(outcome.marks),
            f"{outcome.marks / outcome.minutes:.2f}",
        )
    return outcome.recording, outcome.state, *figures, outcome.result, " ".join(outcome.messages)


def write_summary(outcomes: Sequence[Outcome], path: Path) -> None:
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, "excel-tab").writerows([COLUMNS, *map(summary_row, outcomes)])
