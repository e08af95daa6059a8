"""Finding the review that belongs to a recording."""

import os
import sys
import uuid
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.review.continuation import (
    adds_to,
    continuation_of,
    copy_review,
    private_path,
    private_reviews,
    was_worked_on,
)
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


def locate_review(
    recording: Path, fingerprint: str, *, leave_foreign: bool = False, read_only: bool = False
) -> Location:
    """Where the review is, or will be. `leave_foreign` steps around another recording's review.

    `read_only` makes no copy, folder or trial file.
    """
    usual = recording.with_name(recording.name + REVIEW_SUFFIX)
    occupied = _fingerprint_in(usual) not in (None, fingerprint)
    beside = usual if usual.exists() and not occupied else _renamed(recording, fingerprint)
    if private := private_reviews(fingerprint):
        return _choose(beside, private, fingerprint, read_only)
    if beside:
        return Location(beside) if read_only else _beside_or_copy(beside, fingerprint)
    if occupied and not leave_foreign:
        raise ForeignReview(usual)
    spare = recording.with_name(f"{recording.name}.{fingerprint[:8]}{REVIEW_SUFFIX}")
    path = spare if occupied else usual
    if read_only or _writable(path):
        return Location(path, f"The review is {path.name}." if occupied else "")
    return _in_user_folder(private_path(fingerprint))


def _choose(
    beside: Path | None, private: list[Path], fingerprint: str, read_only: bool
) -> Location:
    """Among several reviews of one signal. Decisions in those not chosen are pointed out."""
    worked = [path for path in private if was_worked_on(path)]
    if beside is None:
        path, others = (worked or private)[-1], worked
    elif (copy := continuation_of(beside, fingerprint)) in worked:
        path, others = copy, worked
    else:
        writable = _writable(beside, trial=not read_only)
        own = [] if writable else [path for path in worked if adds_to(path, beside)]
        path, others = own[-1] if own else beside, [*worked, beside]
    chosen = Location(path, f"This review goes on in {path.parent}.")
    if path == beside:
        chosen = Location(path) if read_only else _beside_or_copy(path, fingerprint)
    if unmerged := [other for other in others if other != path and adds_to(other, path)]:
        advice = f"There is other work on this EEG. To merge it, import {unmerged[-1]}"
        return chosen._replace(message=f"{chosen.message} {advice}".strip())
    return chosen


def _beside_or_copy(beside: Path, fingerprint: str) -> Location:
    if _writable(beside):
        return Location(beside)
    copy = _in_user_folder(continuation_of(beside, fingerprint))
    if not copy.path.exists():
        copy_review(beside, copy.path)
    return copy


def _in_user_folder(path: Path) -> Location:
    with suppress(OSError):  # the first write reports it
        path.parent.mkdir(parents=True, exist_ok=True)
    return Location(
        path, f"The folder or its review is read-only, so your work goes to {path.parent}."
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


def _writable(path: Path, *, trial: bool = True) -> bool:
    """Only trying tells: Windows flags Documents as read-only, and shares have their own rules."""
    # Elsewhere the mode is meant. It binds all but root, who should not write to an archive either.
    places = [place for place in (path.parent, path) if place.exists()]
    if sys.platform != "win32" and not all(place.stat().st_mode & 0o222 for place in places):
        return False
    if not trial:
        return all(os.access(place, os.W_OK) for place in places)
    probe = path.with_name(f".{uuid.uuid4().hex[:12]}{REVIEW_SUFFIX}-probe")
    try:
        if path.exists():
            path.open("r+b").close()
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
