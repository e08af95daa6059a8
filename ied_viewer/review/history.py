"""The undo history. An edit is one action; the rows that name it count unless it is undone."""

from collections.abc import Sequence
from datetime import UTC, datetime

from ied_viewer.review.database import Database


class History(Database):
    def add_edit(self, author: str, action: str) -> int:
        """A new edit ends the author's chance to redo."""
        undone = "SELECT id FROM edits WHERE author = ? AND undone = 1"
        self.forget_edits(self.connection.execute(undone, (author,)).fetchall())
        return self._insert(
            "INSERT INTO edits (author, action, time) VALUES (?, ?, ?)", (author, action, now())
        )

    def forget_edits(self, edits: Sequence[tuple[int]]) -> None:
        """Remove them with their rows in every table."""
        if not edits:
            return
        tables = self.connection.execute(
            "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c "
            "WHERE t.type = 'table' AND c.name = 'edit'"
        )
        for (table,) in tables.fetchall():
            self.connection.executemany(f'DELETE FROM "{table}" WHERE edit = ?', edits)
        self.connection.executemany("DELETE FROM edits WHERE id = ?", edits)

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

    def _insert(self, statement: str, values: tuple[object, ...]) -> int:
        return self.connection.execute(statement, values).lastrowid or 0


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
