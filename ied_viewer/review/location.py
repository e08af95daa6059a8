"""Finding the review that belongs to a recording."""

import os
import shutil
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write, user_folder
from ied_viewer.review.database import REVIEW_SUFFIX
from ied_viewer.review.store import Store


class ForeignReview(IedViewerError):
    """The review in the expected place was made on a different recording."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} is the review of a different recording, so it was not applied. "
            "Move it away, or name another review file."
        )
        self.path = path


class Location(NamedTuple):
    """`message` is set when the user should know that it is not the usual place."""

    path: Path
    message: str = ""


def locate_review(recording: Path, fingerprint: str, *, leave_foreign: bool = False) -> Location:
    """Where the review is, or will be. `leave_foreign` steps around another recording's review."""
    usual = recording.with_name(recording.name + REVIEW_SUFFIX)
    private = user_folder() / "reviews" / f"{fingerprint[:32]}{REVIEW_SUFFIX}"
    occupied = _fingerprint_in(usual) not in (None, fingerprint)
    beside = usual if usual.exists() and not occupied else _renamed(recording, fingerprint)
    if occupied and not (beside or private.exists() or leave_foreign):
        raise ForeignReview(usual)
    if private.exists():
        if beside is None or beside.stat().st_mtime <= private.stat().st_mtime:
            return Location(private)
        if not _writable(beside):
            return Location(
                private, f"Your review is in {private}. To add newer work, import {beside}."
            )
        return Location(beside, f"There is an older review in {private}. Import it to merge them.")
    spare = recording.with_name(f"{recording.name}.{fingerprint[:8]}{REVIEW_SUFFIX}")
    path = beside or (spare if occupied else usual)
    if _writable(path):
        return Location(path, "" if path == usual else f"The review is {path.name}.")
    with suppress(OSError):  # the first write reports it
        private.parent.mkdir(parents=True, exist_ok=True)
    if beside:
        with atomic_write(private) as temporary:
            shutil.copyfile(beside, temporary)
    return Location(
        private, f"The folder or its review is read-only, so your work goes to {private.parent}."
    )


def check_review(path: Path, fingerprint: str) -> None:
    """Raise `ForeignReview` unless the review is new or was made on this recording."""
    if _fingerprint_in(path) not in (None, fingerprint):
        raise ForeignReview(path)


def _fingerprint_in(path: Path) -> str | None:
    with closing(Store(path)) as store:
        stored: str | None = store.fact("fingerprint")
    return stored


def _renamed(recording: Path, fingerprint: str) -> Path | None:
    """A review of this signal whose own recording is gone. A copy does not share the original's."""
    for path in sorted(recording.parent.glob(f"*{REVIEW_SUFFIX}")):
        owner = path.with_suffix("")
        with suppress(IedViewerError):
            if not owner.exists() and _fingerprint_in(path) == fingerprint:
                return path
    return None


def _writable(path: Path) -> bool:
    # Respect a folder that is marked read-only, even for a user who could write to it.
    if not all(place.stat().st_mode & 0o222 for place in (path.parent, path) if place.exists()):
        return False
    # Beyond that only trying tells, on network shares and read-only mounts.
    probe = path.with_name(f".{os.getpid()}{REVIEW_SUFFIX}-probe")
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return not path.exists() or os.access(path, os.W_OK)
