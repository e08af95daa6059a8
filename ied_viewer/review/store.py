"""Queries on the review's tables. Writes belong inside `Store.transaction`."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from ied_viewer.review.database import Database
from ied_viewer.review.mark import Status
from ied_viewer.review.records import Decision, Finding

# For each finding, each reviewer's current decision; the most recent reviewer comes last.
Decisions = dict[int, dict[str, Decision]]


class Store(Database):
    def fact(self, name: str, default: Any = None) -> Any:
        with self.reading():
            rows = self.connection.execute("SELECT json FROM facts WHERE name = ?", (name,))
            return next((json.loads(text) for (text,) in rows.fetchall()), default)

    def set_fact(self, name: str, value: object) -> None:
        self.connection.execute("REPLACE INTO facts VALUES (?, ?)", (name, json.dumps(value)))

    def runs(self) -> list[dict[str, Any]]:
        with self.reading():
            rows = self.connection.execute("SELECT time, json FROM runs ORDER BY id").fetchall()
        return [{"time": time, **json.loads(text)} for time, text in rows]

    def add_run(self, description: dict[str, Any]) -> int:
        values = (_now(), json.dumps(description))
        return self._insert("INSERT INTO runs (time, json) VALUES (?, ?)", values)

    def revision(self) -> tuple[object, ...]:
        """Differs whenever the marks do, but not for a bookmark."""
        return tuple(
            self.connection.execute(
                "SELECT (SELECT max(id) FROM runs), (SELECT max(id) FROM edits), "
                "(SELECT group_concat(id) FROM edits WHERE undone = 1)"
            ).fetchone()
        )

    def findings(self) -> dict[int, Finding]:
        return {
            key: Finding(onset, duration, channel, _names(channels), *rest)
            for key, onset, duration, channel, channels, *rest in self.connection.execute(
                "SELECT * FROM findings"
            )
        }

    def add_finding(self, finding: Finding, key: int | None = None) -> int:
        """With a `key`, put back a finding that another window has dropped meanwhile."""
        values = (key, *finding[:3], json.dumps(finding.channels), *finding[4:])
        return self._insert("INSERT OR IGNORE INTO findings VALUES (?,?,?,?,?,?,?,?)", values)

    def drop_untouched_findings(self) -> None:
        self.connection.execute(
            "DELETE FROM findings WHERE id NOT IN (SELECT finding FROM decisions)"
        )

    def decisions(self, sharing_edit: int | None = None) -> Decisions:
        """On all findings, or on those that one edit touched."""
        only = "AND finding IN (SELECT finding FROM decisions WHERE edit = ?)"
        rows = self.connection.execute(
            "SELECT decisions.* FROM decisions JOIN edits ON edit = edits.id "
            f"WHERE NOT undone {only if sharing_edit else ''} ORDER BY edit",
            (sharing_edit,) if sharing_edit else (),
        )
        current: Decisions = {}
        for _, key, reviewer, status, score, note, onset, length, channel, deleted, bulk in rows:
            by_reviewer = current.setdefault(key, {})
            by_reviewer.pop(reviewer, None)
            by_reviewer[reviewer] = Decision(
                reviewer, Status(status), score, note, onset, length, channel, deleted > 0, bulk > 0
            )
        return current

    def add_edit(self, author: str, action: str, decisions: Iterable[tuple[int, Decision]]) -> int:
        """A new edit ends the author's chance to redo."""
        undone = "SELECT id FROM edits WHERE author = ? AND undone = 1"
        self.connection.execute(f"DELETE FROM decisions WHERE edit IN ({undone})", (author,))
        self.connection.execute(f"DELETE FROM edits WHERE id IN ({undone})", (author,))
        edit = self._insert(
            "INSERT INTO edits (author, action, time) VALUES (?, ?, ?)", (author, action, _now())
        )
        self.connection.executemany(
            "INSERT INTO decisions VALUES (?,?,?,?,?,?,?,?,?,?,?)",
            ((edit, key, *decision) for key, decision in decisions),
        )
        return edit

    def next_edit(self, author: str, *, undone: bool) -> tuple[int, str] | None:
        """The id and action of the edit that undo would take back, or that redo would repeat."""
        with self.reading():
            rows = self.connection.execute(
                "SELECT id, action FROM edits WHERE author = ? AND undone = ? "
                f"ORDER BY id {'ASC' if undone else 'DESC'} LIMIT 1",
                (author, undone),
            ).fetchall()
        return rows[0] if rows else None

    def set_undone(self, edit: int, undone: bool) -> None:
        self.connection.execute("UPDATE edits SET undone = ? WHERE id = ?", (undone, edit))

    def findings_in(self, edit: int) -> list[int]:
        rows = self.connection.execute("SELECT finding FROM decisions WHERE edit = ?", (edit,))
        return list(dict.fromkeys(key for (key,) in rows))

    def _insert(self, statement: str, values: tuple[object, ...]) -> int:
        return self.connection.execute(statement, values).lastrowid or 0


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@lru_cache(maxsize=4096)
def _names(stored: str) -> tuple[str, ...]:
    return tuple(json.loads(stored))
