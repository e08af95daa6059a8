"""Reviews in the user's folder, where work goes on when a recording's folder is read-only.

They are named by the signal and by the content of the review that they were copied from. A path
would not do, since one share has many.
"""

import hashlib
import shutil
from contextlib import closing, suppress
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write, user_folder
from ied_viewer.review.database import REVIEW_SUFFIX
from ied_viewer.review.mark import Status
from ied_viewer.review.store import Store
from ied_viewer.review.stored_spans import StoredSpans

_COPIED = "state when copied"


def private_path(fingerprint: str, origin: str = "") -> Path:
    name = "-".join(filter(None, [fingerprint[:32], origin[:8]]))
    return user_folder() / "reviews" / f"{name}{REVIEW_SUFFIX}"


def private_reviews(fingerprint: str) -> list[Path]:
    """The latest comes last."""
    folder = private_path(fingerprint).parent
    return sorted(folder.glob(f"{fingerprint[:32]}*{REVIEW_SUFFIX}"), key=_modified)


def continuation_of(review: Path, fingerprint: str) -> Path:
    """Where a copy of the review, as it is now, lies or would lie."""
    # The first release named a copy by the path of its original.
    by_path = private_path(fingerprint, hashlib.sha256(bytes(review)).hexdigest())
    if by_path.exists() and _modified(by_path) >= _modified(review):
        return by_path
    try:
        with review.open("rb") as file:
            return private_path(fingerprint, hashlib.file_digest(file, "sha256").hexdigest())
    except OSError as error:
        raise IedViewerError(
            f"Cannot read the review {review}: {error.strerror}. Check your access to it."
        ) from error


def copy_review(review: Path, copy: Path) -> None:
    with atomic_write(copy) as temporary:
        shutil.copyfile(review, temporary)
        with closing(Store(temporary)) as store, store.transaction():
            store.set_fact(_COPIED, _state(store))


def was_worked_on(review: Path) -> bool:
    """False for a copy that was only looked at."""
    with suppress(IedViewerError), closing(Store(review)) as store, store.reading():
        return bool(store.fact(_COPIED) != _state(store))
    return True


def adds_to(review: Path, other: Path) -> bool:
    """Whether `review` has decisions or spans that `other` lacks, or has changed some since."""
    with suppress(IedViewerError):
        known = {content for content, _ in _spans(other).ever}
        if any(span.content not in known for span in _spans(review).shown.values()):
            return True
        theirs, ours = _verdicts(review), _verdicts(other)
        is_later = _modified(review) > _modified(other)
        return not (theirs.items() <= ours.items() if is_later else theirs.keys() <= ours.keys())
    return False


def _verdicts(review: Path) -> dict[tuple[str, float], Status]:
    with closing(Store(review)) as store, store.reading():
        decisions = [d for by_reviewer in store.decisions().values() for d in by_reviewer.values()]
    return {(d.reviewer, round(d.onset, 3)): d.status for d in decisions if d.is_verdict}


def _spans(review: Path) -> StoredSpans:
    with closing(Store(review)) as store, store.reading():
        return StoredSpans(store, "", blind=False)


def _state(store: Store) -> list[object]:
    reports = store.connection.execute("SELECT json FROM facts WHERE name LIKE 'report of %'")
    return [*store.revision(), store.fact("channels"), *(text for (text,) in reports)]


def _modified(path: Path) -> float:
    return path.stat().st_mtime
