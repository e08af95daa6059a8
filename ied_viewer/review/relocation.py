"""Moving everything in a review to other times and channel names of the same signal."""

import json
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.review.outputs import move_outputs
from ied_viewer.review.store import Store


class Relocation(NamedTuple):
    """`facts` are stored with it, so that it is done once."""

    stretch: Callable[[float, float], tuple[float, float]]
    name: Callable[[str], str]
    facts: Mapping[str, object]


def relocate(store: Store, plan: Callable[[], Relocation | None], *, write: bool) -> None:
    """All or nothing. Unless it may and can `write`, the store goes on as a read-only copy.

    `plan` is asked again under the lock, since another window may have been first.
    """
    if not store.on_disk or plan() is None:
        return
    if write:
        try:
            with store.transaction():
                if relocation := plan():
                    # The first release would show the marks on other signal.
                    store.upgrade_for("foci")
                    _apply(store, relocation)
        except IedViewerError:
            pass
        else:
            return
    with store.reading():
        copy = sqlite3.connect(":memory:", isolation_level=None)
        if store.connection.in_transaction:
            store.connection.rollback()
        store.connection.backup(copy)
        store.connection.close()
        store.connection = copy
        if relocation := plan():
            _apply(store, relocation)
        copy.execute("PRAGMA query_only = 1")


def channel_names(store: Store) -> set[str]:
    """All that the review's marks are on."""
    with store.reading():
        rows = store.connection.execute(
            "SELECT channel FROM findings UNION SELECT channel FROM decisions"
        )
        return {name for (name,) in rows}


def _apply(store: Store, relocation: Relocation) -> None:
    """Tables are known by their columns, so that those of later versions move too."""
    stretch, name = relocation.stretch, relocation.name
    connection = store.connection
    connection.create_function("new_onset", 2, lambda *old: stretch(*old)[0])
    connection.create_function("new_duration", 2, lambda *old: stretch(*old)[1])
    connection.create_function("new_channel", 1, lambda old: old and name(old))
    connection.create_function(
        "new_channels", 1, lambda old: json.dumps([name(each) for each in json.loads(old)])
    )
    for table, columns in _tables(connection):
        changes = [f"{c} = new_{c}({c})" for c in ("channel", "channels") if c in columns]
        if {"onset", "duration"} <= columns:
            changes += [f"{c} = new_{c}(onset, duration)" for c in ("onset", "duration")]
        if changes:
            connection.execute(f"UPDATE {table} SET {', '.join(changes)}")
    for fact, text in connection.execute(
        "SELECT * FROM facts WHERE name LIKE 'place of %'"
    ).fetchall():
        place = json.loads(text)
        place["start"] = stretch(place.get("start", 0.0), 0.0)[0]
        place["hidden"] = [name(trace) for trace in place.get("hidden", ())]
        store.set_fact(fact, place)
    reports = connection.execute("SELECT * FROM facts WHERE name LIKE 'report of %'")
    for fact, text in reports.fetchall():
        if examples := (report := json.loads(text)).get("examples"):
            store.set_fact(fact, report | {"examples": [stretch(t, 0.0)[0] for t in examples]})
    move_outputs(store, stretch, name)
    for fact, value in relocation.facts.items():
        store.set_fact(fact, value)


def _tables(connection: sqlite3.Connection) -> Iterator[tuple[str, set[str]]]:
    for (table,) in connection.execute(
        "SELECT name FROM sqlite_master WHERE type = 'table'"
    ).fetchall():
        if table.isidentifier():
            yield table, {row[1] for row in connection.execute(f"PRAGMA table_info({table})")}
