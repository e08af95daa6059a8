"""The command that measures marks against a reference, or a detector by a paper's protocol."""

import json
from dataclasses import asdict, astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ied_viewer.analysis.evaluation import DEFAULT_TOLERANCE, Comparison
from ied_viewer.cli.options import AsJson, Preset, split_settings
from ied_viewer.cli.output import print_table, progress_bar, tell
from ied_viewer.cohort.evaluation import compare_lists, try_protocol
from ied_viewer.cohort.sources import sources_in
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.registry import create_detector
from ied_viewer.detectors.run import DEFAULT_DETECTOR
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.recording.opening import open_recording

if TYPE_CHECKING:
    from ied_viewer.analysis.protocols import ProtocolResult


def evaluate(
    inputs: Annotated[list[str], typer.Argument(metavar="MARKS REFERENCE | FOLDER")],
    recording: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Gives the length, for marks a minute.")
    ] = None,
    minutes: Annotated[float | None, typer.Option(metavar="N", help="The length.")] = None,
    tolerance: Annotated[float, typer.Option(metavar="S", min=0)] = DEFAULT_TOLERANCE,
    threshold: Annotated[float, typer.Option(metavar="T", min=0, max=1)] = DEFAULT_THRESHOLD,
    plot: Annotated[
        Path | None, typer.Option(metavar="OUT.png", help="The curve over all thresholds.")
    ] = None,
    protocol: Annotated[
        str | None, typer.Option(metavar="NAME", help="k-fold, leave-one-out or halves.")
    ] = None,
    detector: Annotated[str | None, typer.Option(metavar="NAME", help="For a protocol.")] = None,
    preset: Preset = "default",
    folds: Annotated[int, typer.Option(metavar="K", min=2)] = 5,
    as_json: AsJson = False,
) -> None:
    """Compare marks with a reference, or run a paper's protocol."""
    paths, settings = split_settings(inputs, detector or DEFAULT_DETECTOR)
    if plot:
        check_destination(plot, paths)
    if protocol and detector:
        if plot and protocol != "halves":
            raise IedViewerError(
                "Only the halves protocol scans EEG for a curve. Leave --plot out."
            )
        method = create_detector(detector, preset, settings)
        with progress_bar("Evaluating") as progress:
            result = try_protocol(
                protocol,
                method,
                sources_in(paths),
                folds=folds,
                threshold=threshold,
                tolerance=tolerance,
                tell=_tell,
                progress=progress,
            )
        comparison = result.continuous
        _print_protocol(result, as_json)
    elif len(paths) == 2 and not (protocol or detector):
        comparison = compare_lists(
            paths[0],
            paths[1],
            open_recording(recording) if recording else None,
            minutes=minutes,
            tolerance=tolerance,
            threshold=threshold,
            tell=_tell,
        )
        _print_comparison(comparison, as_json)
    else:
        raise IedViewerError(
            "Give MARKS and REFERENCE, or a FOLDER with --protocol and --detector."
        )
    if plot and comparison:
        from ied_viewer.analysis.curve_plot import save_curve

        save_curve(comparison, plot)


def _tell(remark: str) -> None:
    tell([remark])


def _print_comparison(comparison: Comparison, as_json: bool) -> None:
    if as_json:
        print(json.dumps(asdict(comparison), indent=1))
        return
    point = comparison.summary
    figures = {
        "Sensitivity": point.sensitivity,
        "Precision": point.precision,
        "F1": point.f1,
        "False marks a minute": point.false_per_minute,
        "Sensitivity at 1 a minute": comparison.sensitivity_at(1),
    }
    print(
        f"At confidence {point.threshold:g}: "
        f"{point.true} true, {point.false} false, {point.missed} missed"
    )
    print_table(
        [(name, "–" if value is None else f"{value:.3f}") for name, value in figures.items()]
    )
    if comparison.minutes is None:
        tell(["For rates a minute, give --recording or --minutes."])


def _print_protocol(result: "ProtocolResult", as_json: bool) -> None:
    if as_json:
        print(json.dumps(asdict(result), indent=1))
        return
    rows = [(s.name, str(s.discharges), s.figures) for s in result.subjects]
    rows.append(("Mean", "", result.mean))
    if result.standard_error:
        rows.append(("Standard error", "", result.standard_error))
    titles = ("Recording", "Discharges", "Accuracy", "Sensitivity", "Specificity", "F1", "AUC")
    print_table([titles, *((name, n, *(f"{v:.3f}" for v in astuple(f))) for name, n, f in rows)])
    if result.continuous:
        print("\nScanning the second halves")
        _print_comparison(result.continuous, as_json=False)
