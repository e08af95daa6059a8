"""Commands that open, describe or make a recording."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.cli.options import AsJson, Encoding, File
from ied_viewer.cli.output import print_table, progress_bar
from ied_viewer.demo import check_replaceable, demo_recording
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.csv_export import write_csv
from ied_viewer.gui.system import obstacle
from ied_viewer.recording.clock import format_time
from ied_viewer.recording.description import channel_rows, describe_as_json, describe_in_words
from ied_viewer.recording.opening import open_recording
from ied_viewer.review import Mark, Status

_NOTES_LISTED = 30


def window(file: Annotated[Path | None, typer.Argument()] = None) -> None:
    """Open the window."""
    _require_display()
    from ied_viewer.gui.app import run_window

    raise typer.Exit(run_window(file))


def demo() -> None:
    """Open the window on a simulated recording."""
    _require_display()
    with progress_bar("Simulating") as progress:
        path = demo_recording(progress)
    window(path)


def info(file: File, as_json: AsJson = False, encoding: Encoding = None) -> None:
    """Describe a recording: channels, gaps, notes and warnings."""
    recording = open_recording(file, encoding=encoding)
    if as_json:
        print(json.dumps(describe_as_json(recording), indent=1))
        return
    print_table(describe_in_words(recording))
    print()
    print_table(channel_rows(recording))
    if notes := recording.annotations:
        print(
            f"\nNotes: {len(notes)}" + ("; --json lists all" if len(notes) > _NOTES_LISTED else "")
        )
        print_table(
            [
                (f"{note.onset:.3f} s", format_time(recording.start, note.onset), note.text)
                for note in notes[:_NOTES_LISTED]
            ]
        )


def simulate(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT.edf")],
    kind: Annotated[str, typer.Option(help="scalp, intracranial or concurrent.")] = "scalp",
    minutes: float = 10.0,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    foci: Annotated[int, typer.Option(help="0 gives no discharges.")] = 2,
) -> None:
    """Write simulated EEG, and its true marks as OUT.csv."""
    from ied_viewer import simulate as simulator

    if output.suffix.lower() != ".edf":
        raise IedViewerError(f"The simulator writes EDF, not {output.name}. End the name in .edf.")
    check_replaceable(output)
    simulation = simulator.simulate(kind, minutes, seed, foci=foci)
    with progress_bar("Simulating") as progress:
        simulator.write_edf(simulation, output, progress)
    marks = [
        Mark(d.onset, channel=d.channel, channels=d.channels, status=Status.ACCEPTED, score=d.score)
        for d in simulation.discharges
    ]
    write_csv(marks, output.with_suffix(".csv"), open_recording(output).start)
    print(
        f"Wrote {output}, and its {len(marks)} simulated discharges to {output.with_suffix('.csv')}"
    )


def _require_display() -> None:
    if reason := obstacle():
        raise IedViewerError(reason)
