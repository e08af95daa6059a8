"""The stored review, as one reviewer sees and changes it. There is no Save."""

import getpass
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from ied_viewer.errors import IedViewerError
from ied_viewer.review.curation import Arrangement, Curated, Curation
from ied_viewer.review.early import adopt_early, drop_early, early_keys, store_early
from ied_viewer.review.lessons import LEARN, Basis, Learnt, Lesson
from ied_viewer.review.mark import MAX_MARKS, Mark, Status, status_for
from ied_viewer.review.matching import (
    Contacts,
    Imported,
    Merged,
    adds_something,
    contradicts,
    match_marks,
    outside,
    reviewer_names,
    unclaimed,
)
from ied_viewer.review.outputs import keep_output
from ied_viewer.review.records import Decision, Finding, combine, prevailing
from ied_viewer.review.span import Span
from ied_viewer.review.store import Decisions, Store
from ied_viewer.review.stored_spans import Change, StoredSpans

# Called with the keys of the marks that changed, or with None when any may have.
Listener = Callable[[Sequence[int] | None], None]
_CRITERION, _IMPORT = "criterion", "import"


class Step(NamedTuple):
    """An action that was undone or redone, and the marks whose decisions it changed."""

    action: str
    keys: list[int]


def default_reviewer() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "reviewer"


class Review:
    """`marks` shows the reviewer's own decision, else the latest by anyone, unless blind.

    It changes only after the disk has, so whatever is shown as decided is saved.
    """

    def __init__(
        self,
        path: Path,
        fingerprint: str,
        reviewer: str | None = None,
        *,
        before_loading: Callable[[Store], None] = lambda _: None,
    ) -> None:
        self.path = path
        self.reviewer = reviewer or default_reviewer()
        self.blind = False
        self.marks: dict[int, Mark] = {}
        self.contacts: Contacts = {}
        self.listeners: list[Listener] = []
        self.store = Store(path)
        self.fingerprint = fingerprint
        # Stored with the first write, as the fingerprint is.
        self.first_facts: dict[str, object] = {}
        self._findings: dict[int, Finding] = {}
        self._decisions: Decisions = {}
        self._learnt: dict[int, Learnt] = {}
        # The findings of detections that have not ended, and those of the one running here.
        self._unfinished: set[int] = set()
        self._early: set[int] = set()
        before_loading(self.store)
        self._reading = self.store.fact("reading")
        self._load()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.store.close()

    @property
    def has_unfinished_detection(self) -> bool:
        """Whether some marks are from a detection that is running, or stopped before its end."""
        return bool(self._early) or not self._decisions.keys().isdisjoint(self._unfinished)

    def sorted_marks(self, threshold: float = 0.0) -> list[Mark]:
        shown = (mark for key, mark in self.marks.items() if self.rank_of(key) >= threshold)
        return sorted(shown, key=lambda mark: mark.onset)

    def rank_of(self, key: int) -> float:
        """The confidence that a threshold acts on: infinite once a person has touched the mark."""
        finding = self._findings[key]
        if key in self._decisions or (finding.run and finding.confidence is None):
            return math.inf
        return self.confidence_of(key) or 0.0

    def confidence_of(self, key: int) -> float | None:
        """The mark's confidence, also in a blind pass."""
        return self._learnt.get(key, self._findings[key]).confidence

    def view_as(self, reviewer: str, *, blind: bool) -> None:
        self.reviewer, self.blind = reviewer, blind
        self._load_lesson()

    def decisions_by_reviewer(self) -> dict[str, dict[int, Mark]]:
        """Everyone's accepted and rejected marks."""
        result: dict[str, dict[int, Mark]] = {}
        for key, by_reviewer in self._decisions.items():
            for name, decision in by_reviewer.items():
                if decision.is_verdict:
                    result.setdefault(name, {})[key] = combine(self._findings[key], decision)
        return result

    def verdicts(self) -> list[Mark]:
        return [mark for marks in self.decisions_by_reviewer().values() for mark in marks.values()]

    def decided_in_bulk(self, key: int) -> bool:
        decision = self._shown_decision(key)
        return decision is not None and decision.bulk

    def refresh(self) -> bool:
        """Take in what another window or command has written. True if there was anything."""
        with self.store.reading():
            changed = self.store.changed_elsewhere() and self.store.revision() != self._revision
        if changed:
            self._load()
        return changed

    def remember(self, name: str, value: object) -> None:
        """Store a JSON value that is not a decision; `store.fact` reads it back."""
        with self._writing():
            self.store.set_fact(name, value)

    def decide(self, keys: Sequence[int], verdict: Status | int) -> None:
        """Give the marks a status or a score, as one step. Several at once count as bulk."""
        if isinstance(verdict, Status):
            action = {Status.ACCEPTED: "accept", Status.REJECTED: "reject"}.get(verdict, "reopen")
            self._change(action, keys, status=verdict, score=None, bulk=len(keys) > 1)
        else:
            status = status_for(verdict)
            self._change(f"score {verdict}", keys, status=status, score=verdict, bulk=len(keys) > 1)

    def move(self, key: int, onset: float, channel: str) -> None:
        self._change("move", [key], onset=onset, channel=channel)

    def annotate(self, key: int, note: str) -> None:
        self._change("note", [key], note=note)

    def tick(self, key: int, criterion: int, met: bool | None) -> None:
        """Correct one of a mark's IFCN criteria. None goes back to what is computed."""

        def store(edit: int) -> None:
            self.curated.store_tick(edit, key, criterion, met)

        self._change(_CRITERION, [key], store)  # its decision keeps the mark through a detection

    def arrange(self, action: str, arrangement: Arrangement) -> None:
        """Store foci and their marks as one step."""
        with self._writing():
            self.curated.store_arrangement(self.store.add_edit(self.reviewer, action), arrangement)
        self._load_curated()
        self._show([])

    @property
    def spans(self) -> dict[int, Span]:
        return self.curated.spans.shown

    def change_spans(self, action: str, plan: Callable[[StoredSpans], list[Change]]) -> None:
        """As one step. `plan` is asked under the lock, since another window may have been first."""
        with self._editing(action, spans=(changes := list[Change]())):
            changes += plan(self.curated.spans)

    def curation(self) -> Curation:
        return self.curated.copy_for(self.marks)

    def delete(self, keys: Sequence[int]) -> None:
        self._change("delete", keys, deleted=True)

    def add(self, mark: Mark) -> int:
        """Add a mark that no detector found, and return its key."""
        with self._editing("add") as edit:
            edit.append((self._new_finding(mark), Decision.of(mark, self.reviewer)))
        return edit[0][0]

    def import_marks(self, marks: Sequence[Mark], reviewer: str | None = None) -> Imported:
        return self.merge(marks, (), reviewer).marks

    def merge(
        self, marks: Sequence[Mark], spans: Sequence[Span], reviewer: str | None = None
    ) -> Merged:
        """Add what is new as one step. A decision already made is kept."""
        names = reviewer_names(marks, reviewer, self.reviewer)
        authors = reviewer_names(spans, reviewer, self.reviewer)
        spans = [replace(span, reviewer=authors[span.reviewer]) for span in spans]
        by_reviewer: dict[str, list[Mark]] = {}
        for mark in marks:
            by_reviewer.setdefault(names[mark.reviewer], []).append(mark)
        conflicts = 0
        with self._editing(_IMPORT, spans=(changes := list[Change]())) as edit:
            changes[:], of_spans = self.curated.spans.importing(spans)
            known = self._known_findings()
            for name, theirs in by_reviewer.items():
                said = {key: d[name] for key, d in self._decisions.items() if name in d}
                places = {key: combine(self._findings[key], said.get(key)) for key in known}
                matched = match_marks(theirs, places, self.contacts)
                for row, mark in enumerate(theirs):
                    if (key := matched.get(row)) is None:
                        known.append(key := self._new_finding(mark))
                    elif not adds_something(mark, said.get(key)):
                        conflicts += contradicts(mark, said.get(key))
                        continue
                    elif place := places.get(key):
                        channel, note = mark.channel or place.channel, place.note or mark.note
                        mark = replace(mark, channel=channel, note=note)
                    edit.append((key, Decision.of(mark, name)))
            _check_count(len(known))
        return Merged(Imported(len(edit), len(marks) - len(edit) - conflicts, conflicts), of_spans)

    def add_detection(
        self,
        marks: Sequence[Mark],
        description: dict[str, Any],
        given: Sequence[Mark] | None = None,
    ) -> None:
        """Replace the candidates that nobody has touched. Anything touched stays as it is.

        `given` are the review's marks when the detection began, if it may have gone on since.
        """
        _check_count(len(marks))
        with self._writing():
            self.store.forget_lessons()
            self.store.drop_untouched_findings()
            run = self.store.add_run(description)
            early = {key: self.marks[key] for key in self._early & self.marks.keys()}
            keys = adopt_early(self.store, marks, run, early, self.contacts)
            findings = self.store.findings()
            kept = [combine(f, None) for k, f in findings.items() if f.run or k in self._decisions]
            kept += [
                combine(findings[k], d) for k, by in self._decisions.items() for d in by.values()
            ]
            for mark in unclaimed(marks, kept, self.contacts):
                self.store.add_finding(Finding.of(mark, run), keys.pop(mark, None))
            then = self.marks.values() if given is None else given
            keep_output(self.store, marks, description, then)
        self._load()

    def add_early(self, marks: Sequence[Mark]) -> None:
        """Show a running detection's next marks, until `add_detection` or `withdraw_early`."""
        _check_count(len(self._early) + len(marks))
        with self._writing():
            known = map(self._findings.__getitem__, self._known_findings())
            added = store_early(self.store, marks, known, self._decisions, self.contacts)
        self._findings |= added
        self._unfinished |= added.keys()
        self._early |= added.keys()
        self._show(list(added))

    def withdraw_early(self) -> int:
        """Those that anyone has touched stay. Returns how many they are."""
        keys, self._early = self._early, set()
        if keys:
            self._show(list(keys))
            # What cannot be deleted now is shown nowhere, and goes with the next detection.
            with suppress(IedViewerError):
                with self._writing():
                    drop_early(self.store, keys)
                self._load()
        return len(keys & self._decisions.keys())

    def add_empty_run(self, description: dict[str, Any]) -> None:
        """Keep for comparison that a detector marked nothing. The candidates stay."""
        with self._writing():
            keep_output(self.store, [], description, self.marks.values())
        self._show(None)

    def basis(self) -> Basis:
        """A copy for Learn to work on while the review goes on."""
        marks = {key: combine(self._findings[key], self._shown_decision(key)) for key in self.marks}
        return Basis(self.reviewer, self.blind, marks, dict(self._learnt), self._taken())

    def _taken(self) -> list[tuple[float, float]]:
        """Where the marks are or were, apart from those that Learn found and nobody has touched."""
        taken = [
            (f.onset, f.duration)
            for k, f in self._findings.items()
            if f.run or k in self._decisions
        ]
        return taken + [
            (d.onset, d.duration) for by in self._decisions.values() for d in by.values()
        ]

    def add_lesson(self, lesson: Lesson) -> None:
        """Store it as one step, unless it changes nothing. Decided marks stay as they are."""
        basis = lesson.basis
        if (basis.reviewer, basis.blind) != (self.reviewer, self.blind):
            raise IedViewerError("The reviewer or the blind pass has changed. Press Learn again.")
        with self._writing():
            if not self._findings.keys() >= basis.marks.keys():
                raise IedViewerError("A new detection has replaced the marks. Press Learn again.")
            settled = {key for key, m in self.marks.items() if m.status is not Status.CANDIDATE}
            settled |= self._learnt.keys() - self.marks.keys()
            learnt = lesson.learnt | self._store_found(lesson.found)
            learnt = {key: value for key, value in learnt.items() if key not in settled}
            learnt |= {key: value for key, value in self._learnt.items() if key in settled}
            if learnt != self._learnt:
                own = all(mark.reviewer in ("", self.reviewer) for mark in basis.marks.values())
                own &= basis.learnt == self.store.lesson(self.reviewer, blind=True)
                edit = self.store.add_edit(self.reviewer, LEARN)
                self.store.add_lesson(edit, learnt, independent=own)
        self._load_lesson()

    def _store_found(self, found: Sequence[tuple[Mark, Learnt]]) -> dict[int, Learnt]:
        """What any Learn has found before keeps its key, so that reviewers decide on one mark."""
        free = set(outside((mark for mark, _ in found), self._taken()))  # the review went on
        found = [(mark, learnt) for mark, learnt in found if mark in free]
        earlier = {
            key: combine(finding, None)
            for key, finding in self.store.findings().items()
            if finding.detector == LEARN and not finding.run
        }
        matched = match_marks([mark for mark, _ in found], earlier)
        _check_count(len(self._findings) + len(found) - len(matched))
        return {
            matched.get(row) or self._new_finding(mark): learnt
            for row, (mark, learnt) in enumerate(found)
        }

    def undo(self) -> Step | None:
        """Take back this reviewer's last action, even one from an earlier sitting."""
        return self._step(undone=False)

    def redo(self) -> Step | None:
        return self._step(undone=True)

    def _step(self, *, undone: bool) -> Step | None:
        if not self.store.next_edit(self.reviewer, undone=undone):  # writing would make the file
            return None
        with self._writing():
            if not (found := self.store.next_edit(self.reviewer, undone=undone)):
                return None
            self.store.set_undone(found[0], not undone)
            keys, current = self.store.findings_in(found[0]), self.store.decisions(found[0])
        if keys:
            if found[1] in (_CRITERION, _IMPORT):
                self._load_curated()
            self._apply(keys, current)
        else:
            self._load()
        return Step(found[1], keys)

    def _change(
        self,
        action: str,
        keys: Sequence[int],
        curate: Callable[[int], None] | None = None,
        **changes: Any,
    ) -> None:
        if not self._findings.keys() >= set(keys):
            raise IedViewerError("A new detection has replaced this mark. Select it again.")
        findings = {key: self._findings[key] for key in keys}
        with self._editing(action, curate) as edit:
            for key, finding in findings.items():
                if key not in self._findings:
                    self.store.add_finding(finding, key)
                    self._findings[key] = finding
                shown = self._shown_decision(key) or Decision.of(combine(finding, None), "")
                if shown.reviewer != self.reviewer:  # a note on a colleague's mark is no vote
                    shown = shown._replace(status=Status.CANDIDATE, score=None, bulk=False)
                edit.append((key, shown._replace(reviewer=self.reviewer, **changes)))

    @contextmanager
    def _editing(
        self, action: str, curate: Callable[[int], None] | None = None, spans: Sequence[Change] = ()
    ) -> Iterator[list[tuple[int, Decision]]]:
        """`curate` adds rows of its own to the edit whose number it is given.

        `spans` is read after the block, which may fill it.
        """
        edit: list[tuple[int, Decision]] = []
        with self._writing():
            yield edit
            if not (edit or spans):
                return
            number = self.store.add_edit(self.reviewer, action)
            self.store.add_decisions(number, edit)
            current = self.store.decisions(number)
            if curate:
                curate(number)
            if spans:
                self.curated.spans.write(number, spans)
        if curate or spans:
            self._load_curated()
        self._apply(list(current), current)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        with self.store.transaction():
            self._check_reading()
            self.refresh()
            for name, value in {"fingerprint": self.fingerprint, **self.first_facts}.items():
                if self.store.fact(name) is None:
                    self.store.set_fact(name, value)
            yield
            revision = self.store.revision()
        self._revision = revision

    def _check_reading(self) -> None:
        """A write in the old names or times would land on other signal, even on the other side."""
        ours = self.first_facts.get("reading")
        if ours and self.store.fact("reading") not in (self._reading, ours):
            raise IedViewerError(
                "The last action was not saved: another window or command has since read this "
                "recording with other channel names or times. Open the recording again."
            )

    def _new_finding(self, mark: Mark) -> int:
        # Without a run or a decision it is shown nowhere, so a failed transaction leaves no trace.
        finding = Finding.of(mark)
        key = self.store.add_finding(finding)
        self._findings[key] = finding
        return key

    def _known_findings(self) -> list[int]:
        held = self._decisions.keys() | self._learnt.keys() | self._early
        return [key for key, found in self._findings.items() if found.run or key in held]

    def _load(self) -> None:
        with self.store.reading():
            self._revision = self.store.revision()
            # In this order, a write from elsewhere cannot leave a decision without its finding.
            self._decisions, self._findings = self.store.decisions(), self.store.findings()
        self._unfinished = early_keys(self._findings)
        self._early &= self._unfinished
        self._load_lesson()

    def _load_lesson(self) -> None:
        with self.store.reading():
            self._learnt = self.store.lesson(self.reviewer, blind=self.blind)
        self._load_curated()
        self._show(None)

    def _load_curated(self) -> None:
        with self.store.reading():
            self.curated = Curated(self.store, self.reviewer, blind=self.blind)

    def _apply(self, keys: list[int], current: Decisions) -> None:
        for key in keys:
            self._decisions.pop(key, None)
        self._decisions |= current
        self._show(keys)

    def _shown_decision(self, key: int) -> Decision | None:
        by_reviewer = self._decisions.get(key)
        return prevailing(by_reviewer, self.reviewer, blind=self.blind) if by_reviewer else None

    def _show(self, keys: list[int] | None) -> None:
        if keys is None:
            self.marks = {}
        for key in self._findings if keys is None else keys:
            finding, decision = self._findings[key], self._shown_decision(key)
            decisions = self._decisions.get(key, {}).values()
            is_found = finding.run or key in self._learnt or key in self._early
            exists = is_found or any(not d.deleted for d in decisions)
            if key in self._learnt:
                finding = finding._replace(confidence=self._learnt[key].confidence)
            if exists and not (decision and decision.deleted):
                self.marks[key] = combine(finding, decision, blind=self.blind)
            else:
                self.marks.pop(key, None)
        for listener in self.listeners:
            listener(keys)


def _check_count(count: int) -> None:
    if count > MAX_MARKS:
        raise IedViewerError(f"A review holds at most {MAX_MARKS:,} marks. Split the recording.")
