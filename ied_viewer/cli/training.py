"""The command that trains a detector."""

from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.cli.options import Channels, Preset, ReviewPath, split_names, split_settings
from ied_viewer.cli.output import progress_bar
from ied_viewer.cohort.inputs import find_recordings, is_cohort
from ied_viewer.cohort.material import marked_recording
from ied_viewer.detectors.model import save_model
from ied_viewer.detectors.registry import Needs, create_detector, find_entry
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination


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
) -> None:
    """Train a model. Marks come from --marks, else the review, else <stem>.csv beside each file."""
    given, settings = split_settings(inputs, detector)
    learner, paths = create_detector(detector, preset, settings), find_recordings(given)
    if (marks and len(marks) != len(paths)) or (review and len(paths) > 1):
        raise IedViewerError(
            f"{len(paths)} recordings cannot share one set of marks. Give --marks once for each."
        )
    needs_marks = find_entry(detector).needs is not Needs.NOTHING
    examples = [
        marked_recording(
            path,
            marks[position] if marks else None,
            review=review,
            channels=split_names(channels),
            until=until,
            required=needs_marks and not any(map(is_cohort, given)),
        )
        for position, path in enumerate(paths)
    ]
    check_destination(output, [*(marks or ()), *(f for e in examples for f in e.recording.files)])
    with progress_bar("Training") as progress:
        save_model(learner.train(examples, progress), output)
    unmarked = sum(not example.marks for example in examples) if needs_marks else 0
    without = f" ({unmarked} without marks)" if unmarked else ""
    print(f"Trained {detector} on {len(paths)} recording(s){without}; the model is {output}")
