"""What the commands print, as a program gets it: remarks as warnings, and results as JSON."""

import inspect
import json
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ied_viewer.errors import IedViewerWarning
from ied_viewer.recording import Recording
from ied_viewer.review import Mark, Status


def warn(message: str) -> None:
    """At the caller's line. It is raised only where a filter asks that of its own category.

    Programs that make every warning an error are older than these remarks, and must go on.
    """
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_back and frame.f_globals.get("__name__", "").startswith("ied_viewer."):
        level, frame = level + 1, frame.f_back
    try:
        warnings.warn(message, IedViewerWarning, stacklevel=level)
    except IedViewerWarning as warning:
        if not frame or any(f[0] == "error" and f[2] is IedViewerWarning for f in warnings.filters):
            raise
        warnings.showwarning(warning, IedViewerWarning, frame.f_code.co_filename, frame.f_lineno)


def warn_about(recording: Recording, messages: Iterable[str]) -> None:
    """With the file's name, as Python shows equal warnings only once in a loop over files."""
    file = recording.path or next(iter(recording.files), None)
    for message in dict.fromkeys(messages):
        warn(f"{file.name}: {message}" if file else str(message))


def warn_of_candidates(marks: Sequence[Mark], fate: str) -> None:
    if count := sum(mark.status is Status.CANDIDATE for mark in marks):
        warn(
            f"{count:,} of the {len(marks):,} marks are candidates, which are not {fate}. "
            "Give a discharge as Mark(onset, status=Status.ACCEPTED)."
        )


def as_printed(result: dict[str, Any]) -> dict[str, Any]:
    """Plain values, equal to what `--json` prints."""
    plain: dict[str, Any] = json.loads(json.dumps(result, default=np.generic.item))
    return plain
