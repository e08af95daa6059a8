"""The commands, and how their errors reach the user."""

import io
import multiprocessing
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.cli import (
    agreement,
    channels,
    detection,
    evaluation,
    learning,
    own_model,
    recordings,
    reviews,
    training,
)
from ied_viewer.errors import IedViewerError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
_WITH_SETTINGS = {"ignore_unknown_options": True}
_WINDOW = "window"

app.command(_WINDOW, hidden=True)(recordings.window)
app.command()(recordings.demo)
app.command()(recordings.info)
app.command()(channels.channels)
app.command(context_settings=_WITH_SETTINGS)(detection.detect)
app.command()(detection.detectors)
app.command(context_settings=_WITH_SETTINGS)(training.train)
app.command("default-model")(own_model.default_model)
app.command()(learning.learn)
app.command("import")(reviews.import_marks)
app.command()(reviews.export)
app.command()(reviews.findings)
app.command()(reviews.report)
app.command()(agreement.agreement)
app.command(context_settings=_WITH_SETTINGS)(evaluation.evaluate)
app.command()(recordings.simulate)


@app.callback(invoke_without_command=True)
def _program(
    show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Detect and review interictal epileptiform discharges in EEG.

    `ied-viewer` or `ied-viewer FILE` opens the window, and `ied-viewer FOLDER` its worklist.
    A research tool, not a medical device.
    """
    if show_version:
        print(version("ied-viewer"))
        raise typer.Exit


def run(arguments: Sequence[str]) -> int:
    """The exit status: 1 for bad input, 2 for bad usage."""
    if not arguments or _names_a_file(arguments[0]):
        arguments = [_WINDOW, *arguments]
    try:
        return int(app(list(arguments), prog_name="ied-viewer", standalone_mode=False) or 0)
    except IedViewerError as error:
        return _fail(str(error), 1)
    except typer.TyperException as error:
        return _fail(f"{error.format_message()} See `ied-viewer --help`.", 2)
    except (KeyboardInterrupt, typer.Abort):
        return _fail("Stopped.", 130)


def main() -> None:
    multiprocessing.freeze_support()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack µ, or a patient's script
            stream.reconfigure(errors="replace")
    sys.exit(run(sys.argv[1:]))


def _names_a_file(word: str) -> bool:
    commands = {c.name or getattr(c.callback, "__name__", "") for c in app.registered_commands}
    if word in commands or word.startswith("-"):
        return False
    return Path(word).exists() or not word.isalpha()


def _fail(message: str, status: int) -> int:
    print("ied-viewer:", *message.split(), file=sys.stderr)
    return status
