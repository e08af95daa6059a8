"""Keeping a BIDS tree valid when reviews lie in it."""

from contextlib import suppress
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write
from ied_viewer.review.database import REVIEW_SUFFIX

_PATTERNS = (f"*{REVIEW_SUFFIX}".encode(), f"*{REVIEW_SUFFIX}-journal".encode())


def hide_from_validator(review: Path) -> None:
    """Add to the `.bidsignore` of the tree that holds the review. A failure harms no work."""
    with suppress(OSError, IedViewerError):
        roots = (f for f in review.absolute().parents if (f / "dataset_description.json").exists())
        if not review.exists() or not (root := next(roots, None)):
            return
        path = root / ".bidsignore"
        stored = path.read_bytes() if path.exists() else b""
        if missing := [pattern for pattern in _PATTERNS if pattern not in stored.splitlines()]:
            ending = b"\r\n" if b"\r\n" in stored else b"\n"
            if stored and not stored.endswith(b"\n"):
                stored += ending
            with atomic_write(path) as temporary:
                temporary.write_bytes(stored + ending.join([*missing, b""]))
