"""Arguments that several commands share, and the flags made from a detector's parameters."""

from pathlib import Path
from typing import Annotated

import typer

from ied_viewer.cli.wildcards import expanded, only_match
from ied_viewer.detectors.parameters import Value
from ied_viewer.detectors.registry import find_entry
from ied_viewer.errors import IedViewerError

File = Annotated[Path, typer.Argument(metavar="FILE", help="A recording.", callback=only_match)]
ReviewPath = Annotated[
    Path | None,
    typer.Option("--review", metavar="PATH", help="The review file, if not the one beside FILE."),
]
Preset = Annotated[str, typer.Option(help="`paper` follows the publication to the letter.")]
Channels = Annotated[str | None, typer.Option(metavar="A,B", help="Use only these channels.")]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The code page of text that is not UTF-8, such as cp1251."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def split_names(text: str | None) -> list[str]:
    return [name.strip() for name in (text or "").split(",") if name.strip()]


def flag_of(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def split_settings(words: list[str], detector: str) -> tuple[list[Path], dict[str, Value]]:
    """Tell the paths from the detector's own flags, such as `--rank 6` or `--no-screen`."""
    paths: list[Path] = []
    settings: dict[str, Value] = {}
    remaining = iter(words)
    for word in remaining:
        if not word.startswith("-"):
            paths.append(Path(word))
            continue
        options = {flag_of(o.name): o for o in find_entry(detector).load().parameter_type.options()}
        switches = {flag: o for flag, o in options.items() if isinstance(o.default, bool)}
        flag, has_value, value = word.partition("=")
        if (negated := word.replace("--no-", "--", 1)) in switches:
            settings[switches[negated].name] = word == negated
        elif flag in options:
            settings[options[flag].name] = value if has_value else next(remaining, "")
        else:
            raise IedViewerError(
                f"There is no option {flag}. See `--help`, and `ied-viewer detectors {detector}`."
            )
    if not paths:
        raise IedViewerError("No file was given. Name at least one.")
    return expanded(paths), settings
