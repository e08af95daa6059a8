"""The command that trains a detector."""

from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.cli.options import Channels, Preset, ReviewPath, split_names, split_settings
from ied_viewer.cli.output import progress_bar, tell
from ied_viewer.cli.own_model import adapt
from ied_viewer.cohort.inputs import find_recordings, is_cohort
from ied_viewer.cohort.material import marked_recording
from ied_viewer.default_model import (
    default_model_path,
)
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.model import save_model
from ied_viewer.detectors.registry import Needs, create_detector, find_entry
from ied_viewer.detectors.run import DEFAULT_DETECTOR
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.importing import IMPORT_SUFFIXES
from ied_viewer.files import check_writable
from ied_viewer.recording.opening import RECORDING_SUFFIXES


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
    entry = find_entry(detector)
    if complete and hasattr(entry.load().parameter_type, "doubt_unmarked"):
        settings = {"doubt_unmarked": False} | settings
    learner, paths = create_detector(detector, preset, settings), find_recordings(given)
    if (marks and len(marks) != len(paths)) or (review and len(paths) > 1):
        raise IedViewerError(
            f"{len(paths)} recordings cannot share one set of marks. Give --marks once for each."
        )
    needs_marks = entry.needs is not Needs.NOTHING or detector == DEFAULT_DETECTOR
    required = needs_marks and not any(map(is_cohort, given))
    lists = dict(zip(paths, marks or (), strict=False))

    remarks: dict[str, None] = {}  # each once, though a recording may be read again

    def read(path: Path) -> MarkedRecording:
        marked = marked_recording(
            path,
            lists.get(path),
            review=review,
            channels=split_names(channels),
            until=until,
            required=required,
            complete=complete,
            tell=lambda remark: remarks.setdefault(remark),
        )
        check_destination(output, [*lists.values(), *marked.recording.files])
        return marked

    _check_output(output)
    if detector == DEFAULT_DETECTOR:
        adapt(learner, paths, read, output)
        tell(remarks)
        return
    examples = [read(path) for path in paths]
    tell(remarks)
    with progress_bar("Training") as progress:
        save_model(learner.train(examples, progress), output)
    unmarked = sum(not example.marks for example in examples) if needs_marks else 0
    without = f" ({unmarked} without marks)" if unmarked else ""
    print(f"Trained {detector} on {len(paths)} recording(s){without}; the model is {output}")


def _check_output(output: Path) -> None:
    check_writable(output)
    if not output.is_file() or not output.stat().st_size:
        return
    if output.name.lower().endswith((*RECORDING_SUFFIXES, *IMPORT_SUFFIXES)):
        raise IedViewerError(
            f"{output.name} is a recording or a list, which is never written to. Rename the model."
        )
    if (default := default_model_path()) and default.exists() and default.samefile(output):
        raise IedViewerError(
            f"{output.name} is your default model, and the new one may be worse. Train under "
            "another name, and then choose with `ied-viewer default-model`."
        )
