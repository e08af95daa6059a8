"""The command that sets a recording's channel types and positions."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.case import open_case
from ied_viewer.cli.options import Encoding, File, ReviewPath, split_names
from ied_viewer.cli.output import print_table, tell
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.caps import read_cap
from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.recording.caps import CAPS, known_cap, with_cap
from ied_viewer.recording.description import channel_rows
from ied_viewer.recording.setups import forget_setup, save_setup


def channels(
    file: File,
    kind: Annotated[
        ChannelType | None,
        typer.Option("--type", help="For the guessed channels, else for all EEG channels."),
    ] = None,
    only: Annotated[
        str | None, typer.Option(metavar="A,B", help="Give --type to these channels instead.")
    ] = None,
    cap: Annotated[str | None, typer.Option(metavar="NAME", help=f"{', '.join(CAPS)}.")] = None,
    positions: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of name, x, y and z; .sfp; .elc.")
    ] = None,
    reuse: Annotated[
        bool, typer.Option("--reuse", help="Keep the result for every file with these labels.")
    ] = False,
    forget: Annotated[bool, typer.Option("--forget", help="Undo --reuse.")] = False,
    review: ReviewPath = None,
    encoding: Encoding = None,
) -> None:
    """Show or set the channels' types and positions. The review remembers them."""
    if (only and not kind) or (cap and positions) or (reuse and forget):
        raise IedViewerError(
            "--only needs --type, and neither --cap and --positions nor --reuse and --forget go "
            "together. See `ied-viewer channels --help`."
        )
    with open_case(file, review, encoding=encoding) as case:
        edited = list(case.recording.channels)
        if cap or positions:
            edited = with_cap(edited, read_cap(positions) if positions else known_cap(cap or ""))
        if kind:
            chosen = {channel.name for channel in _chosen(case.recording, only)}
            edited = [
                replace(c, type=kind, guessed=False) if c.name in chosen else c for c in edited
            ]
        if reuse:
            edited = [replace(channel, guessed=False) for channel in edited]
            save_setup(case.original, edited)
        elif forget:
            forget_setup(case.original)
        if kind or cap or positions:
            case.correct_channels(edited)
        else:
            case.apply_choices()
        print_table(channel_rows(case.recording))
    tell(dict.fromkeys([*case.recording.warnings, *case.messages]))


def _chosen(recording: Recording, only: str | None) -> list[Channel]:
    if only:
        return recording.require_channels(split_names(only))
    guessed = [channel for channel in recording.channels if channel.guessed]
    return guessed or [channel for channel in recording.channels if channel.is_eeg]
