"""Patterns such as `*.edf`, which the shells of Windows pass on unexpanded."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from ied_viewer.errors import IedViewerError


def expanded(paths: Iterable[Path]) -> list[Path]:
    return [match for path in paths for match in _matches(path)]


def only_match(path: Path) -> Path:
    first, *others = _matches(path)
    if others:
        raise IedViewerError(
            f"{path} matches {len(others) + 1} files, and this command takes one. Name it."
        )
    return first


def _matches(path: Path) -> list[Path]:
    """Only `*` and `?` are wild: brackets are common in names, and those two are not allowed."""
    if not {"*", "?"} & set(str(path).removeprefix(path.drive)) or os.path.lexists(path):
        return [path]
    pattern = str(path).replace("[", "[[]")
    # Unlike `Path.glob`, this takes absolute patterns and leaves out hidden files.
    if found := sorted(glob.glob(pattern, recursive=True)):  # noqa: PTH207
        return [Path(name) for name in found]
    raise IedViewerError(f"No file matches {path}. Check the folder and the pattern.")
