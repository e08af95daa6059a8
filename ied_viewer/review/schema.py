"""The review's tables, as each format version added them.

For a new version, append its statements to `_MIGRATIONS` and add a fixture. A new review is made
by running them all, so it cannot differ from a migrated one. An older review is read as it is,
so guard the queries of a new table with `Database.has_table`, and call `Database.upgrade_for`
before writing to it. A table with an `edit` column is part of the undo history.
"""

import sqlite3

APPLICATION_ID = int.from_bytes(b"IEDV")

# Decisions are only ever appended, and undo flips a flag on their edit.
_DECISIONS = """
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

_LESSONS = """
CREATE TABLE lessons (edit INTEGER PRIMARY KEY REFERENCES edits, independent INTEGER NOT NULL);
CREATE TABLE confidences (
    edit INTEGER NOT NULL REFERENCES edits, finding INTEGER NOT NULL REFERENCES findings,
    raised REAL NOT NULL, confidence REAL NOT NULL, PRIMARY KEY (edit, finding)) WITHOUT ROWID
"""

_CURATION = """
CREATE TABLE foci (
    edit INTEGER NOT NULL REFERENCES edits, focus INTEGER NOT NULL, name TEXT NOT NULL,
    channels TEXT NOT NULL, fields TEXT NOT NULL, dissolved INTEGER NOT NULL);
CREATE TABLE members (
    edit INTEGER NOT NULL REFERENCES edits, finding INTEGER NOT NULL, focus INTEGER NOT NULL,
    PRIMARY KEY (edit, finding)) WITHOUT ROWID;
CREATE TABLE ticks (
    edit INTEGER NOT NULL REFERENCES edits, finding INTEGER NOT NULL REFERENCES findings,
    criterion INTEGER NOT NULL, met INTEGER)
"""

_SPANS = """
CREATE TABLE spans (
    edit INTEGER NOT NULL REFERENCES edits, span INTEGER NOT NULL, onset REAL NOT NULL,
    duration REAL NOT NULL, kind TEXT NOT NULL, text TEXT NOT NULL, reviewer TEXT NOT NULL,
    imported INTEGER NOT NULL, deleted INTEGER NOT NULL, PRIMARY KEY (edit, span)) WITHOUT ROWID
"""

_MIGRATIONS = (_DECISIONS, _LESSONS, _CURATION, _SPANS)
FORMAT_VERSION = len(_MIGRATIONS)


def migrate(connection: sqlite3.Connection, version: int) -> None:
    """From `version`, or 0 for an empty file, to the latest, within the caller's transaction."""
    for migration in _MIGRATIONS[version:]:
        for statement in migration.split(";"):  # executescript would commit
            connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
