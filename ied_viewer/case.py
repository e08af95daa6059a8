"""A recording together with its review, as the window and the commands open them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.event_labels import Tell
from ied_viewer.exchange.importing import read_marks
from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.recording import Channel, Recording
from ied_viewer.recording.identity import fingerprint
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.overrides import overrides_between, with_overrides
from ied_viewer.review import Mark, Status
from ied_viewer.review.bids import hide_from_validator
from ied_viewer.review.database import REVIEW_SUFFIX
from ied_viewer.review.location import Location, check_review, locate_review
from ied_viewer.review.review import Review
from ied_viewer.settings import Settings


@dataclass
class Case:
    """`recording` is `original` with the user's corrections to its channels."""

    original: Recording
    recording: Recording
    review: Review
    messages: tuple[str, ...]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.review.store.close()
        hide_from_validator(self.review.path)

    @property
    def threshold(self) -> float:
        return float(self.review.store.fact("threshold", DEFAULT_THRESHOLD))

    def correct_channels(self, edited: list[Channel]) -> None:
        overrides = overrides_between(self.original, edited)
        self.review.remember("channels", overrides)
        self.recording = with_overrides(self.original, overrides)

    def marks(self, *, accepted_only: bool = False) -> list[Mark]:
        """In time order, without the untouched candidates below the review's threshold."""
        marks = self.review.sorted_marks(self.threshold)
        return [mark for mark in marks if mark.status is Status.ACCEPTED or not accepted_only]

    def consensus(self) -> list[Mark]:
        from ied_viewer.analysis.agreement import compare_reviewers

        return compare_reviewers(self.review.verdicts()).consensus()

    def read_marks(
        self,
        path: Path,
        *,
        time_unit: str | None = None,
        encoding: str | None = None,
        tell: Tell = lambda _: None,
    ) -> list[Mark]:
        """The marks of a list, or everyone's decisions in another review of this recording."""
        if path.suffix.lower() == REVIEW_SUFFIX:
            check_review(path, self.review.fingerprint)
            return read_decisions(path)
        return read_marks(path, self.recording, time_unit=time_unit, encoding=encoding, tell=tell)


def read_decisions(path: Path) -> list[Mark]:
    """Every reviewer's decisions in a review file."""
    if not path.is_file():
        raise IedViewerError(f"There is no review {path}. Check the name.")
    with Review(path, "") as review:
        return review.verdicts()


def open_case(
    path: Path,
    review_path: Path | None = None,
    *,
    reviewer: str | None = None,
    leave_foreign: bool = False,
    adopt_foreign: bool = False,
) -> Case:
    """Raises `ForeignReview` if the review is another recording's, unless told what to do."""
    original = open_recording(path)
    identity = fingerprint(original)
    if review_path is None:
        location = locate_review(original.files[0], identity, leave_foreign=leave_foreign)
    else:
        location = Location(review_path)
        if not adopt_foreign:
            check_review(review_path, identity)
    review = Review(location.path, identity, reviewer or Settings.load().reviewer)
    if adopt_foreign:
        review.remember("fingerprint", identity)
    recording = with_overrides(original, review.store.fact("channels", {}))
    messages = [location.message, Settings.problem() if reviewer is None else ""]
    if not review.marks and (held := sum(is_mark_text(n.text) for n in original.annotations)):
        messages.append(f"This file holds {held:,} exported marks. Import it to review them here.")
    return Case(original, recording, review, tuple(filter(None, messages)))
