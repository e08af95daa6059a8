"""Whether another window has the same review open."""

import hashlib
from pathlib import Path

from PySide6.QtCore import QLockFile

from ied_viewer.files import user_folder

_OPEN_ELSEWHERE = (
    "This review is open in another window too. Both save every decision, "
    "and each shows the other's."
)


class Presence:
    """Only tells windows of each other; SQLite keeps their writes apart."""

    def __init__(self, review: Path) -> None:
        name = hashlib.sha256(bytes(review.resolve())).hexdigest()[:16]
        self._lock = lock = QLockFile(str(user_folder() / f".{name}.lock"))
        lock.setStaleLockTime(0)
        is_taken = not lock.tryLock(0) and lock.error() == QLockFile.LockError.LockFailedError
        self.warnings = [_OPEN_ELSEWHERE] * is_taken

    def leave(self) -> None:
        self._lock.unlock()
