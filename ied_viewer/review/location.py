"""Finding the review that belongs to a recording."""

import hashlib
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
    occupied = _fingerprint_in(usual) not in (None, fingerprint)
    beside = usual if usual.exists() and not occupied else _renamed(recording, fingerprint)
    folder = user_folder() / "reviews"
    private = sorted(folder.glob(f"{fingerprint[:32]}*{REVIEW_SUFFIX}"), key=_modified)
    if beside:
        origin = hashlib.sha256(bytes(beside)).hexdigest()[:8]
        return _choose(beside, folder / f"{fingerprint[:32]}-{origin}{REVIEW_SUFFIX}", private)
    if private:
        return Location(private[-1], f"This recording's review is in {folder}.")
    if occupied and not leave_foreign:
        raise ForeignReview(usual)
    spare = recording.with_name(f"{recording.name}.{fingerprint[:8]}{REVIEW_SUFFIX}")
    if _writable(path := spare if occupied else usual):
        return Location(path, f"The review is {path.name}." if occupied else "")
    return _in_user_folder(folder / f"{fingerprint[:32]}{REVIEW_SUFFIX}")


def _choose(beside: Path, continuation: Path, private: list[Path]) -> Location:
    """The review beside the recording, unless work went on in a copy of that very file."""
    chosen = Location(beside)
    if continuation.exists() and _modified(continuation) >= _modified(beside):
        chosen = Location(continuation, f"This review goes on in {continuation.parent}.")
    elif not _writable(beside):
        chosen = _in_user_folder(continuation)
        if not continuation.exists():
            with atomic_write(continuation) as temporary:
                shutil.copyfile(beside, temporary)
    newer = [path for path in (*private, beside) if _modified(path) > _modified(chosen.path)]
    if others := newer or [path for path in private if path == continuation != chosen.path]:
        return chosen._replace(
            message=f"There is other work on this EEG. To merge it, import {others[-1]}"
        )
    return chosen


def _in_user_folder(path: Path) -> Location:
    with suppress(OSError):  # the first write reports it
        path.parent.mkdir(parents=True, exist_ok=True)
    return Location(
        path, f"The folder or its review is read-only, so your work goes to {path.parent}."
    )


def _modified(path: Path) -> float:
    return path.stat().st_mtime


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
