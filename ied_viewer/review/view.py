"""The stored review as one reviewer sees it, and the transaction that every change goes through."""

import getpass
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from ied_viewer.errors import IedViewerError
from ied_viewer.review.curation import Curated, Curation
from ied_viewer.review.early import early_keys
from ied_viewer.review.lessons import Learnt
from ied_viewer.review.mark import MAX_MARKS, Mark
from ied_viewer.review.matching import Contacts
from ied_viewer.review.records import Decision, Finding, combine, prevailing
from ied_viewer.review.span import Kind, Span, Stretch, covered_by
from ied_viewer.review.store import Decisions, Store
from ied_viewer.review.stored_spans import Change

# Called with the keys of the marks that changed, or with None when any may have.
Listener = Callable[[Sequence[int] | None], None]


def default_reviewer() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "reviewer"


class ReviewView:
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
    def spans(self) -> dict[int, Span]:
        return self.curated.spans.shown

    @property
    def seizures(self) -> list[Stretch]:
        return covered_by(span for span in self.spans.values() if span.kind is Kind.SEIZURE)

    def curation(self) -> Curation:
        return self.curated.copy_for(self.marks)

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


def check_count(count: int) -> None:
    if count > MAX_MARKS:
        raise IedViewerError(f"A review holds at most {MAX_MARKS:,} marks. Split the recording.")
