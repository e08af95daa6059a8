"""Taking a detector's marks into the review, while it runs and when it ends."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ied_viewer.errors import IedViewerError
from ied_viewer.review.early import adopt_early, drop_early, store_early
from ied_viewer.review.mark import Mark
from ied_viewer.review.matching import unclaimed
from ied_viewer.review.outputs import keep_output
from ied_viewer.review.records import Finding, combine
from ied_viewer.review.view import ReviewView, check_count


class Detections(ReviewView):
    @property
    def has_unfinished_detection(self) -> bool:
        """Whether some marks are from a detection that is running, or stopped before its end."""
        return bool(self._early) or not self._decisions.keys().isdisjoint(self._unfinished)

    def add_detection(
        self,
        marks: Sequence[Mark],
        description: dict[str, Any],
        given: Sequence[Mark] | None = None,
    ) -> None:
        """Replace the candidates that nobody has touched. Anything touched stays as it is.

        `given` are the review's marks when the detection began, if it may have gone on since.
        """
        check_count(len(marks))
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
        check_count(len(self._early) + len(marks))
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
