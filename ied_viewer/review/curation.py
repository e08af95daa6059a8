"""What a reader adds to the decisions: foci, corrected criteria, spans, and the conclusion."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ied_viewer.review.mark import Mark
from ied_viewer.review.span import Span
from ied_viewer.review.store import Store
from ied_viewer.review.stored_spans import StoredSpans

# The focus of a mark that the reader has put in none.
NO_FOCUS = 0
LONGEST_NAME = 80
Place = tuple[float, str]


class Focus(NamedTuple):
    """A group of marks with one generator. Without a `name`, it is named by where it lies.

    New marks join it by their likeness to any of its `fields`, each a weight for each of
    `channels`. `key` is None until it is stored.
    """

    key: int | None = None
    name: str = ""
    channels: tuple[str, ...] = ()
    fields: tuple[tuple[float, ...], ...] = ()


class Arrangement(NamedTuple):
    """Foci with the keys of their marks, the marks that are in none, and foci that are no more."""

    foci: Sequence[tuple[Focus, Sequence[int]]]
    loose: Sequence[int] = ()
    dissolved: Sequence[int] = ()


@dataclass(frozen=True)
class Curation:
    """A copy for work on another thread, which knows a mark by its `place_of`."""

    foci: Mapping[int, Focus] = field(default_factory=dict)
    members: Mapping[Place, int] = field(default_factory=dict)
    ticks: Mapping[Place, Mapping[int, bool]] = field(default_factory=dict)
    spans: tuple[Span, ...] = ()

    def unnamed(self) -> "Curation":
        """Without the names that the reader gave, which could be a person's."""
        return replace(self, foci={k: focus._replace(name="") for k, focus in self.foci.items()})


UNCURATED = Curation()


class Statement(NamedTuple):
    """The reader's own part of the report. `examples` are onsets; None leaves the choice to us.

    `basis` is a digest of the accepted marks and foci that were signed for.
    """

    conclusion: str = ""
    name: str = ""
    date: str = ""
    examples: tuple[float, ...] | None = None
    basis: str = ""

    @classmethod
    def of(cls, store: Store, reviewer: str) -> "Statement":
        stored = store.fact(statement_fact(reviewer), {})
        examples = stored.get("examples")
        conclusion, name, date, basis = (
            stored.get(part, "") for part in ("conclusion", "name", "date", "basis")
        )
        return cls(conclusion, name, date, None if examples is None else tuple(examples), basis)


def statement_fact(reviewer: str) -> str:
    return f"report of {reviewer}"


def place_of(mark: Mark) -> Place:
    return mark.onset, mark.channel


class Curated:
    """The stored foci, ticks and spans by key, as one reviewer sees them.

    The latest word counts, by anyone unless the pass is blind; one's own tick always does.
    """

    def __init__(self, store: Store, reviewer: str, *, blind: bool) -> None:
        self._store = store
        self.foci: dict[int, Focus] = {}
        self.members: dict[int, int] = {}
        self.ticks: dict[int, dict[int, bool]] = {}
        self.spans = StoredSpans(store, reviewer, blind=blind)
        if not store.has_table("foci"):
            return

        def rows(table: str, order: str = "edit") -> Iterable[Any]:
            return store.connection.execute(
                f"SELECT {table}.* FROM {table} JOIN edits ON edit = edits.id "
                f"WHERE NOT undone AND (NOT :blind OR author = :reviewer) ORDER BY {order}",
                {"reviewer": reviewer, "blind": blind},
            )

        for _, key, name, channels, fields, dissolved in rows("foci"):
            self.foci.pop(key, None)
            if not dissolved:
                weights = tuple(map(tuple, json.loads(fields)))
                self.foci[key] = Focus(key, name, tuple(json.loads(channels)), weights)
        latest = {finding: focus for _, finding, focus in rows("members")}
        self.members = {k: f for k, f in latest.items() if f == NO_FOCUS or f in self.foci}
        for _, finding, criterion, met in rows("ticks", "author = :reviewer, edit"):
            if met is None:
                self.ticks.get(finding, {}).pop(criterion, None)
            else:
                self.ticks.setdefault(finding, {})[criterion] = bool(met)

    def copy_for(self, marks: Mapping[int, Mark]) -> Curation:
        return Curation(
            dict(self.foci),
            {place_of(marks[key]): focus for key, focus in self.members.items() if key in marks},
            {place_of(marks[key]): dict(own) for key, own in self.ticks.items() if key in marks},
            tuple(self.spans.shown.values()),
        )

    def store_arrangement(self, edit: int, arrangement: Arrangement) -> None:
        """Only what differs from this view is written."""
        self._store.upgrade_for("foci")
        connection = self._store.connection
        (last,) = connection.execute(
            "SELECT max((SELECT coalesce(max(focus), 0) FROM foci), "
            "(SELECT coalesce(max(focus), 0) FROM members))"
        ).fetchone()
        rows = [(key, "", "[]", "[]", True) for key in arrangement.dissolved]
        members = dict.fromkeys(arrangement.loose, NO_FOCUS)
        for focus, marks in arrangement.foci:
            key = focus.key or (last := last + 1)
            if focus != self.foci.get(key):
                texts = json.dumps(focus.channels), json.dumps(focus.fields)
                rows.append((key, focus.name, *texts, False))
            members |= dict.fromkeys(marks, key)
        connection.executemany("INSERT INTO foci VALUES (?,?,?,?,?,?)", ((edit, *r) for r in rows))
        connection.executemany(
            "INSERT INTO members VALUES (?, ?, ?)",
            ((edit, mark, key) for mark, key in members.items() if self.members.get(mark) != key),
        )

    def store_tick(self, edit: int, key: int, criterion: int, met: bool | None) -> None:
        self._store.upgrade_for("ticks")
        self._store.connection.execute(
            "INSERT INTO ticks VALUES (?, ?, ?, ?)", (edit, key, criterion, met)
        )
