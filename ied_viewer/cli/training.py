"""The command that trains a detector."""

from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.cli.options import Channels, Preset, ReviewPath, split_names, split_settings
from ied_viewer.cli.output import progress_bar, tell
from ied_viewer.cli.own_model import print_adaptation
from ied_viewer.cohort.sources import sources_in
from ied_viewer.cohort.training import check_model_destination, learner_for, train_on
from ied_viewer.detectors.model import save_model


def train(
    inputs: Annotated[list[str], typer.Argument(metavar="FILE...", help="Recordings or folders.")],
    detector: Annotated[str, typer.Option(metavar="NAME", help="See `detectors`.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL")],
    marks: Annotated[
        list[Path] | None, typer.Option(metavar="CSV", help="Once for each FILE, in their order.")
    ] = None,
    until: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Use nothing after this time.")
    ] = None,
    preset: Preset = "default",
    channels: Channels = None,
    review: ReviewPath = None,
    complete: Annotated[
        bool, typer.Option("--complete", help="The unmarked EEG is free of discharges.")
    ] = False,
) -> None:
    """Train a model. Marks come from --marks, else the review, else <stem>.csv beside each file.

    For auto, this adapts the shipped model, and compares the two on patients that it leaves out.
    """
    given, settings = split_settings(inputs, detector)
    learner = learner_for(detector, preset, settings, complete=complete)
    sources = sources_in(given, marks or (), review)
    check_model_destination(output)
    with progress_bar("Training") as progress:
        model, unmarked, adaptation = train_on(
            learner,
            sources,
            channels=split_names(channels),
            until=until,
            complete=complete,
            tell=lambda remark: tell([remark]),
            output=output,
            progress=progress,
        )
    save_model(model, output)
    if adaptation:
        print_adaptation(adaptation, output)
        return
    without = f" ({unmarked} without marks)" if unmarked else ""
    print(f"Trained {detector} on {len(sources)} recording(s){without}; the model is {output}")
