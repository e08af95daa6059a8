"""Files that an export must never replace."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.edf_header import FIXED_BYTES, looks_like_edf
from ied_viewer.review.database import REVIEW_SUFFIX

_SQLITE_MAGIC = b"SQLite format 3\0"


def check_destination(path: Path, recording_files: Iterable[Path] = ()) -> None:
    """Refuse a review or a file of the recording, under any name or link."""
    real, beginning = os.path.realpath(path), b""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                beginning = file.read(FIXED_BYTES)
    named_review = any(name.lower().endswith(REVIEW_SUFFIX) for name in (path.name, real))
    if named_review or beginning.startswith(_SQLITE_MAGIC):
        raise IedViewerError(
            f"{path.name} is a review, which no export replaces. Rename the export."
        )
    is_other_edf = looks_like_edf(beginning) and path.suffix.lower() not in (".edf", ".bdf")
    if is_other_edf or any(_same_file(path, file) for file in recording_files):
        raise IedViewerError(
            f"{path.name} is a recording's own file, which is never written to. Rename the export."
        )


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
