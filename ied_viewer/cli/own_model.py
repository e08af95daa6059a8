"""A hospital's own model of auto: what adapting it prints, and making it the default."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ied_viewer.cli.output import print_table, tell
from ied_viewer.default_model import (
    SHIPPED,
    default_model_path,
    describe_default,
    set_default_model,
)
from ied_viewer.settings import Settings

if TYPE_CHECKING:
    from ied_viewer.cohort.adaptation import Adaptation

_NAMES_SHOWN = 8


def print_adaptation(adaptation: "Adaptation", output: Path) -> None:
    model, trial, trained_on, left_out, patient, unused = adaptation
    if unused:
        tell([f"Not used, as they have no decisions, no mark list or no EEG: {_names(unused)}"])
    print(f"Adapted {model.detector} to {trained_on} recording(s); the model is {output}")
    for kind, count in model.facts["decisions"].items():
        untried = (
            "" if kind in trial.kinds else " No such recording was left out, so it is UNTRIED."
        )
        print(f"The {kind} network learnt from {count:,} decisions.{untried}")
    if left_out:
        print(f"Each {patient} was taken for one patient.")
    tried = _names(left_out) or "the end of the one patient's EEG, which says little of others"
    print(f"\nOn {trial.minutes:,.1f} min left out of training ({tried}):")
    rows = [("Model", "Discharges found", "False marks", "A minute", "Unjudged marks")]
    for name, tally in (("shipped", trial.shipped), ("adapted", trial.adapted)):
        found = f"{tally.found:,} of {tally.found + tally.missed:,}"
        rate = f"{tally.false / trial.minutes:.2f}"
        rows.append((name, found, f"{tally.false:,}", rate, f"{tally.unjudged:,}"))
    print_table(rows)
    print(f"\n{trial.verdict()}")


def _names(paths: Sequence[Path]) -> str:
    more = f" and {len(paths) - _NAMES_SHOWN} more" if len(paths) > _NAMES_SHOWN else ""
    return ", ".join(path.name for path in paths[:_NAMES_SHOWN]) + more


def default_model(
    model: Annotated[
        Path | None, typer.Argument(metavar="[MODEL]", help=f"A model of auto, or `{SHIPPED}`.")
    ] = None,
) -> None:
    """Show or set the model that auto uses, in `detect` and in the window."""
    if model is None:
        print(describe_default(default_model_path()))
    else:
        print(set_default_model(Settings.load(), None if str(model) == SHIPPED else model))
