"""The review's SQLite file: its format, its transactions and its failures."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ied_viewer.errors import IedViewerError

REVIEW_SUFFIX = ".iedreview"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"IEDV")
_LOCK_WAIT_SECONDS = 3.0

# Decisions are only ever appended, and undo flips a flag on their edit.
_SCHEMA = """
CREATE TABLE facts (name TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE runs (id INTEGER PRIMARY KEY, time TEXT NOT NULL, json TEXT NOT NULL);
CREATE TABLE findings (
    id INTEGER PRIMARY KEY AUTOINCREMENT, onset REAL NOT NULL, duration REAL NOT NULL,
    channel TEXT NOT NULL, channels TEXT NOT NULL, confidence REAL, detector TEXT NOT NULL,
    run INTEGER REFERENCES runs);
CREATE TABLE edits (
    id INTEGER PRIMARY KEY AUTOINCREMENT, author TEXT NOT NULL, action TEXT NOT NULL,
    time TEXT NOT NULL, undone INTEGER NOT NULL DEFAULT 0);
CREATE TABLE decisions (
    edit INTEGER NOT NULL REFERENCES edits, finding INTEGER NOT NULL REFERENCES findings,
    reviewer TEXT NOT NULL, status TEXT NOT NULL, score INTEGER, note TEXT NOT NULL,
    onset REAL NOT NULL, duration REAL NOT NULL, channel TEXT NOT NULL,
    deleted INTEGER NOT NULL, bulk INTEGER NOT NULL);
CREATE INDEX decisions_by_edit ON decisions (edit);
CREATE INDEX decisions_by_finding ON decisions (finding);
CREATE INDEX edits_by_author ON edits (author, undone)
"""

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
        self._create_tables()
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
                yield
                self.connection.execute("COMMIT")
            finally:
                self.connection.rollback()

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
            self._create_tables()
        if self._pragma("application_id") != _APPLICATION_ID:
            raise IedViewerError(f"Cannot read {self.path}: {_CAUSES['SQLITE_NOTADB']}.")
        if self._pragma("user_version") > FORMAT_VERSION:
            raise IedViewerError(
                f"{self.path.name} was saved by a newer IED Viewer, and is left untouched. "
                "Upgrade to open it."
            )
        self.connection.execute("COMMIT")
        return True

    def _create_tables(self) -> None:
        for statement in _SCHEMA.split(";"):
            self.connection.execute(statement)
        self.connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        self.connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")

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
