"""Commands that detect, and that list the detectors."""

from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.cli.options import (
    Channels,
    Preset,
    ReviewPath,
    flag_of,
    split_names,
    split_settings,
)
from ied_viewer.cli.output import print_table, progress_bar, tell
from ied_viewer.cohort.inputs import is_cohort, result_names, search
from ied_viewer.cohort.job import Job, Outcome, run_job
from ied_viewer.cohort.summary import SUMMARY_NAME, summary_row, write_summary
from ied_viewer.default_model import SHIPPED, default_model
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.model import load_model
from ied_viewer.detectors.registry import find_entry, grouped_entries
from ied_viewer.detectors.request import Request
from ied_viewer.detectors.run import DEFAULT_DETECTOR
from ied_viewer.errors import IedViewerError


def detect(
    inputs: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Recordings, folders or BIDS trees.")
    ],
    detector: Annotated[
        str | None, typer.Option(metavar="NAME", help="See `detectors`.  [default: auto]")
    ] = None,
    model: Annotated[
        Path | None, typer.Option(metavar="M", help=f"A file from `train`, or `{SHIPPED}`.")
    ] = None,
    threshold: Annotated[
        float, typer.Option(metavar="T", help="Least confidence; 0 gives every candidate.")
    ] = DEFAULT_THRESHOLD,
    preset: Preset = "default",
    channels: Channels = None,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, help="Files at a time.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Redo finished files; replace any table.")
    ] = False,
    review: ReviewPath = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="A CSV file, or a folder of them."),
    ] = None,
) -> None:
    """Find discharges. Without -o, the marks go into each recording's review."""
    if model is None:
        loaded, said = default_model(detector or DEFAULT_DETECTOR)
        tell(said)
    else:
        loaded = None if str(model) == SHIPPED and not model.is_file() else load_model(model)
    given, settings = split_settings(
        inputs, loaded.detector if loaded else detector or DEFAULT_DETECTOR
    )
    request = Request.checked(
        detector,
        model=loaded,
        preset=preset,
        settings=settings,
        channels=split_names(channels),
        threshold=threshold,
    )
    paths, unreadable = search(given)
    to_table = output is not None and output.suffix.lower() == ".csv" and not output.is_dir()
    if len(paths) > 1 and (to_table or review):
        raise IedViewerError("Several recordings cannot share one file. Give -o a folder, or none.")
    single = len(given) == 1 and not (unreadable or is_cohort(given[0]))
    if output and single and output.suffix and not (to_table or output.is_dir()):
        raise IedViewerError(
            f"detect writes CSV, not {output.name}. For other formats use `export`."
        )
    folder = None if output is None or to_table else _made(output)
    work = [
        Job(
            request,
            path,
            folder / name if folder else output and output.absolute(),
            review and review.absolute(),  # a worker has another working folder
            not single,
            force,
        )
        for path, name in zip(paths, result_names(paths), strict=True)
    ]
    if single and not scheduler:
        with progress_bar("Detecting") as progress:
            outcome = run_job(work[0], progress)
        tell(outcome.messages)
        print(f"{outcome.marks} marks in {outcome.result}")
    else:
        missed = [Outcome(str(at), "failed", messages=(why,)) for at, why in unreadable.items()]
        _report([*missed, *_run_cohort(work, jobs, scheduler)], folder)


def detectors(name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None) -> None:
    """List the detectors, or the flags of one."""
    if name is None:
        for title, entries in grouped_entries().items():
            print(title, *(f"  {entry.name:14} {entry.summary}" for entry in entries), sep="\n")
        return
    entry = find_entry(name)
    print(f"{name}: {entry.summary}. Needs {entry.needs}.")
    for option in entry.load().parameter_type.options():
        flag = flag_of(option.name)
        usage = f"/ --no-{flag[2:]}" if isinstance(option.default, bool) else f"({option.allowed})"
        paper = "" if option.paper is None else f"; paper: {option.paper}"
        print(f"\n{flag} {usage}\n    {option.help} [default: {option.default!r}{paper}]")


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise IedViewerError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    return folder.absolute()


def _run_cohort(work: list[Job], processes: int, scheduler: str | None) -> list[Outcome]:
    from ied_viewer.cohort.runners import run_locally, run_on_cluster

    outcomes: list[Outcome] = []
    with progress_bar(f"0 of {len(work)} recordings") as progress:
        for outcome in (
            run_on_cluster(work, scheduler) if scheduler else run_locally(work, processes)
        ):
            outcomes.append(outcome)
            progress(len(outcomes) / len(work), f"{len(outcomes)} of {len(work)} recordings")
    return outcomes


def _report(outcomes: list[Outcome], folder: Path | None) -> None:
    outcomes = sorted(outcomes, key=lambda outcome: outcome.recording)
    if folder:
        write_summary(outcomes, folder / SUMMARY_NAME)
    titles = ("Recording", "State", "Minutes", "Marks", "A minute")
    print_table([titles, *(summary_row(outcome)[: len(titles)] for outcome in outcomes)])
    failed = [outcome for outcome in outcomes if outcome.state == "failed"]
    tell(f"ied-viewer: {outcome.recording}: {outcome.messages[0]}" for outcome in failed)
    if failed:
        raise typer.Exit(1)
