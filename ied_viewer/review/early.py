"""The marks that a detection gives while it is still running.

They are stored as findings of no run, so that they have keys and can be decided on. Those that
nobody touches are shown only by the review that added them, and only until the detection stops.
So a cancel, a failure or a crash leaves the decisions, the earlier candidates, and no run.
"""

from collections.abc import Iterable, Mapping, Sequence

from ied_viewer.review.mark import Mark
from ied_viewer.review.matching import Contacts, match_marks, unclaimed
from ied_viewer.review.records import SAME_EVENT_SECONDS, Finding, combine
from ied_viewer.review.store import Decisions, Store

# No run has this number, and every release takes it for none.
_UNFINISHED = 0


def early_keys(findings: Mapping[int, Finding]) -> set[int]:
    return {key for key, finding in findings.items() if finding.run == _UNFINISHED}


def store_early(
    store: Store,
    marks: Sequence[Mark],
    known: Iterable[Finding],
    decisions: Decisions,
    contacts: Contacts,
) -> dict[int, Finding]:
    """Those of `marks` that lie where no mark is or was. They are in time order."""
    start, stop = marks[0].onset - SAME_EVENT_SECONDS, marks[-1].onset + SAME_EVENT_SECONDS
    near = [combine(f, None) for f in known if f.onset <= stop and f.onset + f.duration >= start]
    near += [
        Mark(d.onset, duration=d.duration, channel=d.channel)
        for by_reviewer in decisions.values()
        for d in by_reviewer.values()
        if d.onset <= stop and d.onset + d.duration >= start
    ]
    findings = (Finding.of(mark, _UNFINISHED) for mark in unclaimed(marks, near, contacts))
    return {store.add_finding(finding): finding for finding in findings}


def drop_early(store: Store, keys: Iterable[int]) -> None:
    store.connection.executemany(
        "DELETE FROM findings WHERE id = ?1 AND run = ?2 "
        "AND NOT EXISTS (SELECT 1 FROM decisions WHERE finding = ?1)",
        ((key, _UNFINISHED) for key in keys),
    )


def adopt_early(
    store: Store, marks: Sequence[Mark], run: int, untouched: Mapping[int, Mark], contacts: Contacts
) -> dict[Mark, int]:
    """Give a finished run the early findings that it confirms, once the untouched are dropped.

    A touched one becomes the run's, so that undo leaves a candidate. Returns the keys that the
    marks of the `untouched` ones keep, so that a selection outlasts the run.
    """
    findings = store.findings()
    touched = {key: combine(findings[key], None) for key in early_keys(findings)}
    for row, key in match_marks(marks, touched, contacts).items():
        store.connection.execute("DELETE FROM findings WHERE id = ?", (key,))
        store.add_finding(Finding.of(marks[row], run), key)
    store.connection.execute("UPDATE findings SET run = NULL WHERE run = ?", (_UNFINISHED,))
    free = {key: mark for key, mark in untouched.items() if key not in findings}
    return {marks[row]: key for row, key in match_marks(marks, free, contacts).items()}
