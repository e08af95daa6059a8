"""Queries on the review's tables. Writes belong inside `Store.transaction`."""

import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from ied_viewer.review.history import History, now
from ied_viewer.review.lessons import Learnt
from ied_viewer.review.mark import Status
from ied_viewer.review.records import Decision, Finding

# For each finding, each reviewer's current decision; the most recent reviewer comes last.
Decisions = dict[int, dict[str, Decision]]


class Store(History):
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
        values = (now(), json.dumps(description))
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

    def add_decisions(self, edit: int, decisions: Iterable[tuple[int, Decision]]) -> None:
        self.connection.executemany(
            "INSERT INTO decisions VALUES (?,?,?,?,?,?,?,?,?,?,?)",
            ((edit, key, *decision) for key, decision in decisions),
        )

    def findings_in(self, edit: int) -> list[int]:
        rows = self.connection.execute("SELECT finding FROM decisions WHERE edit = ?", (edit,))
        return list(dict.fromkeys(key for (key,) in rows))

    def lesson(self, reviewer: str, *, blind: bool) -> dict[int, Learnt]:
        """The confidences from this reviewer's last Learn, else from anyone's.

        A blind pass takes only their own, and only one that owes nothing to others' decisions.
        """
        if not self.has_table("lessons"):
            return {}
        rows = self.connection.execute(
            "SELECT finding, raised, confidence FROM confidences WHERE edit = ("
            " SELECT id FROM lessons JOIN edits ON edit = id"
            " WHERE NOT undone AND (NOT :blind OR author = :reviewer AND independent)"
            " ORDER BY author = :reviewer DESC, id DESC LIMIT 1)",
            {"reviewer": reviewer, "blind": blind},
        )
        return {key: Learnt(raised, confidence) for key, raised, confidence in rows}

    def add_lesson(self, edit: int, learnt: Mapping[int, Learnt], *, independent: bool) -> None:
        self.upgrade_for("lessons")
        self.connection.execute("INSERT INTO lessons VALUES (?, ?)", (edit, independent))
        self.connection.executemany(
            "INSERT INTO confidences VALUES (?, ?, ?, ?)",
            ((edit, key, *values) for key, values in learnt.items()),
        )

    def forget_lessons(self) -> None:
        if self.has_table("lessons"):
            self.forget_edits(self.connection.execute("SELECT edit FROM lessons").fetchall())


@lru_cache(maxsize=4096)
def _names(stored: str) -> tuple[str, ...]:
    return tuple(json.loads(stored))
