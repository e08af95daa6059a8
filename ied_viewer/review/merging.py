"""Taking a list of marks and spans, or a colleague's, into the review."""

from collections.abc import Sequence
from dataclasses import replace

from ied_viewer.review.mark import Mark
from ied_viewer.review.matching import (
    Imported,
    Merged,
    adds_something,
    contradicts,
    match_marks,
    reviewer_names,
)
from ied_viewer.review.records import Decision, combine
from ied_viewer.review.span import Span
from ied_viewer.review.stored_spans import Change
from ied_viewer.review.view import ReviewView, check_count

IMPORT = "import"


class Merging(ReviewView):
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
        with self._editing(IMPORT, spans=(changes := list[Change]())) as edit:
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
            check_count(len(known))
        return Merged(Imported(len(edit), len(marks) - len(edit) - conflicts, conflicts), of_spans)
