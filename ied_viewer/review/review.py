"""The stored review, as one reviewer changes it. There is no Save."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.review.curation import Arrangement
from ied_viewer.review.detections import Detections
from ied_viewer.review.learning import Learning
from ied_viewer.review.mark import Mark, Status, status_for
from ied_viewer.review.merging import IMPORT, Merging
from ied_viewer.review.records import Decision, combine
from ied_viewer.review.stored_spans import Change, StoredSpans

_CRITERION = "criterion"


class Step(NamedTuple):
    """An action that was undone or redone, and the marks whose decisions it changed."""

    action: str
    keys: list[int]


class Review(Detections, Learning, Merging):
    """A reader's own actions and their undo. Each base adds one other source of marks."""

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

    def change_spans(self, action: str, plan: Callable[[StoredSpans], list[Change]]) -> None:
        """As one step. `plan` is asked under the lock, since another window may have been first."""
        with self._editing(action, spans=(changes := list[Change]())):
            changes += plan(self.curated.spans)

    def delete(self, keys: Sequence[int]) -> None:
        self._change("delete", keys, deleted=True)

    def add(self, mark: Mark) -> int:
        """Add a mark that no detector found, and return its key."""
        with self._editing("add") as edit:
            edit.append((self._new_finding(mark), Decision.of(mark, self.reviewer)))
        return edit[0][0]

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
            if found[1] in (_CRITERION, IMPORT):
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
