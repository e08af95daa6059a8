"""The review's SQLite file: its version, its transactions and its failures."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.review.schema import APPLICATION_ID, FORMAT_VERSION, migrate

REVIEW_SUFFIX = ".iedreview"
_LOCK_WAIT_SECONDS = 3.0

_CAUSES = {
    "SQLITE_FULL": "the disk is full. Free some space and repeat the action",
    "SQLITE_BUSY": "another window or program is using it. Repeat the action in a moment",
    "SQLITE_READONLY_DBMOVED": "it was moved or deleted. Open the recording again",
    "SQLITE_READONLY": "it is read-only. Open the recording again to go on in a copy",
    "SQLITE_CANTOPEN": "its folder is missing or read-only. Check the folder",
    "SQLITE_NOTADB": "it is not an IED Viewer review. Move it away or choose another file",
    "SQLITE_CORRUPT": "it is damaged. Restore it from a backup, or move it away",
    "SQLITE_IOERR": "the disk is full or disconnected. Check it and repeat the action",
}


class Database:
    """Until the first write it is an empty review in memory, so looking leaves no file behind.

    The journal is SQLite's default rollback journal, as WAL is unsafe on network shares.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.on_disk = False
        self.connection = sqlite3.connect(":memory:", isolation_level=None)
        migrate(self.connection, 0)
        self._seen_version: int | None = None
        try:
            self.changed_elsewhere()
        except IedViewerError:
            self.close()
            raise

    def close(self) -> None:
        self.connection.close()

    def changed_elsewhere(self) -> bool:
        """Whether another connection has written since the last call."""
        with self.reading():
            if not self.on_disk and self.path.exists():
                self._attach(create=False)
            version = self._pragma("data_version") if self.on_disk else None
        changed, self._seen_version = version != self._seen_version, version
        return changed

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._explained("Cannot read the review"):
            yield

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, and on disk when the block ends."""
        with self._explained("The last action was not saved in the review"):
            if not self.on_disk:
                self._attach(create=True)
            self.connection.execute("BEGIN IMMEDIATE")
            try:
                self._refuse_newer()  # another program may have upgraded it since it was opened
                yield
                self.connection.execute("COMMIT")
            finally:
                self.connection.rollback()

    def has_table(self, name: str) -> bool:
        """False where the review is of a version before that table."""
        rows = self.connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,))
        return bool(rows.fetchall())

    def upgrade_for(self, table: str) -> None:
        """Only if the table is missing: older releases cannot open the review afterwards."""
        if not self.has_table(table):
            migrate(self.connection, self._pragma("user_version"))

    def _attach(self, *, create: bool) -> None:
        in_memory = self.connection
        self.connection = sqlite3.connect(self.path, _LOCK_WAIT_SECONDS, isolation_level=None)
        try:
            self.on_disk = self._check_format(create)
        finally:
            unused = in_memory if self.on_disk else self.connection
            self.connection = self.connection if self.on_disk else in_memory
            unused.close()

    def _check_format(self, create: bool) -> bool:
        """False for a file that is still empty, as after a crash during its creation."""
        self.connection.execute("BEGIN IMMEDIATE" if create else "BEGIN")
        if self._pragma("schema_version") == 0:
            if not create:
                return False
            migrate(self.connection, 0)
        if self._pragma("application_id") != APPLICATION_ID:
            raise IedViewerError(f"Cannot read {self.path}: {_CAUSES['SQLITE_NOTADB']}.")
        self._refuse_newer()
        self.connection.execute("COMMIT")
        return True

    def _refuse_newer(self) -> None:
        if self._pragma("user_version") > FORMAT_VERSION:
            raise IedViewerError(
                f"{self.path.name} was saved by a newer IED Viewer, and is left untouched. "
                "Upgrade to open it."
            )

    def _pragma(self, name: str) -> int:
        return int(self.connection.execute(f"PRAGMA {name}").fetchone()[0])

    @contextmanager
    def _explained(self, what: str) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorname", "")
            cause = next((text for key, text in _CAUSES.items() if code.startswith(key)), error)
            raise IedViewerError(f"{what} {self.path}: {cause}.") from error
