"""The review's spans as one reviewer sees them, and the rows that change them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.review.span import (
    MAX_SPANS,
    STAGES,
    Kind,
    Span,
    covered_by,
    uncovered,
)
from ied_viewer.review.store import Store

_LAST_KEY = "last span"


class Change(NamedTuple):
    """A new span has no `key`."""

    key: int | None
    span: Span
    deleted: bool = False


class ImportedSpans(NamedTuple):
    """`overruled` were left out in whole or part, since a reader has changed or deleted them."""

    added: int = 0
    known: int = 0
    overruled: int = 0
    replaced_stages: int = 0

    def __str__(self) -> str:
        parts = {
            "Already there": self.known,
            "Overruled by changes made by hand": self.overruled,
            "Earlier imported sleep stages that were replaced": self.replaced_stages,
        }
        details = "".join(f" {title}: {count:,}." for title, count in parts.items() if count)
        return f"Imported {self.added:,} span{'s' * (self.added != 1)}.{details}"


class StoredSpans:
    """`shown` is by key and in time order. The latest word on a span counts.

    A blind pass hears other reviewers only on sleep stages. `ever` holds the content of every
    row, with its reviewer, including those since changed or deleted.
    """

    def __init__(self, store: Store, reviewer: str, *, blind: bool) -> None:
        self._store, self._reviewer, self._blind = store, reviewer, blind
        self.ever: set[tuple[object, str]] = set()
        latest: dict[int, Span] = {}
        query = "SELECT spans.* FROM spans JOIN edits ON edit = id WHERE NOT undone ORDER BY edit"
        rows = store.connection.execute(query) if store.has_table("spans") else ()
        for _, key, onset, duration, kind, text, name, imported, deleted in rows:
            span = Span(onset, duration, Kind(kind), text, reviewer=name, imported=imported > 0)
            self.ever.add((span.content, name))
            if blind and name != reviewer and span.kind is not Kind.STAGE:
                continue
            latest.pop(key, None)
            if not deleted:
                latest[key] = span
        self.shown = dict(sorted(latest.items(), key=lambda entry: entry[1].onset))

    def putting(self, span: Span, key: int | None = None) -> list[Change]:
        """Add a span, or replace that of `key`. A stage takes the place of those under it."""
        if span.kind is Kind.STAGE and not (span.duration and span.text in STAGES):
            raise IedViewerError("A sleep stage needs a length and a name such as N2. Give both.")
        own = replace(span, reviewer=self._reviewer, imported=False)
        return [Change(key, own), *self._making_room([own], spared=key)]

    def deleting(self, keys: Iterable[int]) -> list[Change]:
        return [
            Change(key, replace(self.shown[key], reviewer=self._reviewer), deleted=True)
            for key in keys
            if key in self.shown
        ]

    def importing(self, spans: Sequence[Span]) -> tuple[list[Change], ImportedSpans]:
        """Of spans that name their reviewer. What a reader did by hand stays."""
        there = {span.content for span in self.shown.values()}
        by_hand = covered_by(
            span for span in self.shown.values() if span.kind is Kind.STAGE and not span.imported
        )
        new: list[Span] = []
        known = overruled = 0
        for span in spans:
            is_stage = span.kind is Kind.STAGE
            if span.content in there:
                known += 1
            elif not is_stage and (span.content, span.reviewer) in self.ever:
                is_unseen = self._blind and span.reviewer != self._reviewer
                known, overruled = known + is_unseen, overruled + (not is_unseen)
            else:
                parts = uncovered(span, by_hand) if is_stage else [span]
                overruled += parts != [span]
                new += [replace(p, imported=True) for p in parts if p.content not in there]
                there.update(part.content for part in parts)
        room = self._making_room(new)
        replaced = sum(change.key is not None for change in room)
        changes = [*(Change(None, span) for span in new), *room]
        return changes, ImportedSpans(len(new), known, overruled, replaced)

    def write(self, edit: int, changes: Sequence[Change]) -> None:
        if len(self.shown) + sum((c.key is None) - c.deleted for c in changes) > MAX_SPANS:
            raise IedViewerError(f"A review holds at most {MAX_SPANS:,} spans. Import fewer.")
        self._store.upgrade_for("spans")
        connection = self._store.connection
        (last,) = connection.execute("SELECT coalesce(max(span), 0) FROM spans").fetchone()
        # An undone span's rows may be gone, while another window still holds its key.
        last = max(last, self._store.fact(_LAST_KEY, 0))
        for key, span, deleted in changes:
            what = span.onset, span.duration, span.kind.value, span.text
            row = edit, key or (last := last + 1), *what, span.reviewer, span.imported, deleted
            connection.execute("INSERT INTO spans VALUES (?,?,?,?,?,?,?,?,?)", row)
        self._store.set_fact(_LAST_KEY, last)

    def _making_room(self, spans: Iterable[Span], spared: int | None = None) -> list[Change]:
        """Cut back the stored stages that the stages among `spans` cover."""
        covers = covered_by(span for span in spans if span.kind is Kind.STAGE)
        changes = []
        for key, old in self.shown.items():
            if old.kind is Kind.STAGE and key != spared:
                parts = uncovered(old, covers)
                if parts != [old]:
                    changes.append(Change(key, parts[0] if parts else old, deleted=not parts))
                    changes += [Change(None, part) for part in parts[1:]]
        return changes
