"""A recording together with its review, as the window and the commands open them."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ied_viewer.analysis.interictal import Interictal
from ied_viewer.analysis.maps import contact_of
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.event_labels import Tell
from ied_viewer.exchange.importing import read_entries, read_marks
from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.exchange.placement import Entries
from ied_viewer.exchange.span_text import is_exported_text
from ied_viewer.recording import Channel, ChannelType, Recording
from ied_viewer.recording.identity import fingerprint
from ied_viewer.recording.opening import open_as_stored
from ied_viewer.recording.overrides import overrides_between, with_overrides
from ied_viewer.recording.reading import Translation, reading_of
from ied_viewer.recording.recording import Alert
from ied_viewer.recording.setups import with_setup
from ied_viewer.review import Mark, Status
from ied_viewer.review.bids import hide_from_validator
from ied_viewer.review.database import REVIEW_SUFFIX
from ied_viewer.review.location import Location, check_review, locate_review
from ied_viewer.review.relocation import Relocation, channel_names, relocate
from ied_viewer.review.review import Review
from ied_viewer.review.store import Store
from ied_viewer.settings import Settings


@dataclass
class Case:
    """`recording` is `original` with the user's channel set-up and this review's corrections."""

    original: Recording
    recording: Recording
    review: Review
    messages: tuple[str, ...]
    read_only: bool = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.review.store.close()
        if not self.read_only:
            hide_from_validator(self.review.path)

    @property
    def threshold(self) -> float:
        return float(self.review.store.fact("threshold", DEFAULT_THRESHOLD))

    def correct_channels(self, edited: list[Channel]) -> None:
        """They hold in this review whatever becomes of the set-up for files with its labels."""
        from_file, from_setup = (
            overrides_between(base, edited) for base in (self.original, with_setup(self.original))
        )
        places = dict.fromkeys([*from_file, *from_setup])
        overrides = {p: {**from_file.get(p, {}), **from_setup.get(p, {})} for p in places}
        self.review.remember("channels", overrides)
        self.apply_choices()

    def apply_choices(self) -> None:
        overrides = self.review.store.fact("channels", {})
        self.recording = with_overrides(with_setup(self.original), overrides)
        depth = (c for c in self.recording.channels if c.type is ChannelType.INTRACRANIAL)
        self.review.contacts = {channel.name: contact_of(channel) for channel in depth}

    def marks(self, *, accepted_only: bool = False) -> list[Mark]:
        """In time order, without the untouched candidates below the review's threshold."""
        marks = self.review.sorted_marks(self.threshold)
        return [mark for mark in marks if mark.status is Status.ACCEPTED or not accepted_only]

    def left_out_in_words(self) -> str:
        """For whoever has just added spans or marks. Empty if no accepted mark is left out."""
        if not (interictal := Interictal(self.review.spans.values())).left_out:
            return ""
        accepted = self.marks(accepted_only=True)
        if not (count := len(accepted) - len(interictal.among(accepted))):
            return ""
        return (
            "Accepted marks in seizures or artefacts, which the findings leave out: "
            f"{count:,} of {len(accepted):,}."
        )

    def consensus(self) -> list[Mark]:
        from ied_viewer.analysis.agreement import compare_reviewers

        return compare_reviewers(self.review.verdicts(), contacts=self.review.contacts).consensus()

    def read_marks(self, path: Path, *, tell: Tell = lambda _: None) -> list[Mark]:
        """For scoring and training, which have no use for spans."""
        if path.suffix.lower() == REVIEW_SUFFIX:
            return self.read_entries(path).marks
        return read_marks(path, self.recording, tell=tell)

    def read_entries(
        self,
        path: Path,
        *,
        time_unit: str | None = None,
        encoding: str | None = None,
        tell: Tell = lambda _: None,
    ) -> Entries:
        """Those of a list, or everyone's decisions and spans in another review of this EEG."""
        if path.suffix.lower() == REVIEW_SUFFIX:
            check_review(path, self.review.fingerprint)
            return _read_review(path, self.original)
        return read_entries(path, self.recording, time_unit=time_unit, encoding=encoding, tell=tell)


def read_decisions(path: Path, recording: Recording | None = None) -> list[Mark]:
    """Every reviewer's decisions in a review file, on the recording as it is read now."""
    return _read_review(path, recording).marks


def _read_review(path: Path, recording: Recording | None) -> Entries:
    if not path.is_file():
        raise IedViewerError(f"There is no review {path}. Check the name.")

    def follow(store: Store) -> None:
        if recording:
            _follow_signal(store, recording, write=False)

    with Review(path, "", before_loading=follow) as review:
        return Entries(review.verdicts(), list(review.spans.values()))


def check_same_times(reviews: list[Path]) -> None:
    """Without their recording, reviews can be compared only if all count its gaps alike."""
    readings = [_fact_in(path, "reading") for path in reviews if path.is_file()]
    if None in readings and any(reading and reading["first_joined"] for reading in readings):
        raise IedViewerError(
            "Some of these reviews count the recording's gaps, and older ones do not. "
            "Name the recording first."
        )


def open_case(
    path: Path,
    review_path: Path | None = None,
    *,
    reviewer: str | None = None,
    leave_foreign: bool = False,
    adopt_foreign: bool = False,
    encoding: str | None = None,
    read_only: bool = False,
) -> Case:
    """Raises `ForeignReview` if the review is another recording's, unless told what to do.

    With `read_only`, opening and closing neither create nor change a file.
    """
    original = open_as_stored(path, encoding)
    identity = fingerprint(original)
    if review_path is None:
        location = locate_review(
            original.files[0], identity, leave_foreign=leave_foreign, read_only=read_only
        )
    else:
        location = Location(review_path)
        if not adopt_foreign:
            check_review(review_path, identity)
    if not encoding and (chosen := _fact_in(location.path, "encoding")):
        original = open_as_stored(path, chosen)

    def prepare(store: Store) -> None:
        # Another recording's channels and gaps say nothing of this one's.
        if store.fact("fingerprint") == identity:
            _follow_signal(store, original, write=not read_only)

    name = reviewer or Settings.load().reviewer
    review = Review(location.path, identity, name, before_loading=prepare)
    review.first_facts["reading"] = reading_of(original)
    if adopt_foreign:
        review.remember("reading", reading_of(original))
        review.remember("fingerprint", identity)
    messages = [location.message, Settings.problem() if reviewer is None else ""]
    messages += [warning for warning in original.warnings if isinstance(warning, Alert)]
    if not (review.marks or review.spans):
        messages.append(about_exported_notes(original))
    case = Case(original, original, review, tuple(filter(None, messages)), read_only)
    case.apply_choices()
    return case


def about_exported_notes(recording: Recording) -> str:
    exported = [note.text for note in recording.annotations if is_exported_text(note.text)]
    marks = sum(map(is_mark_text, exported))
    counts = {"marks": marks, "spans": len(exported) - marks}
    held = " and ".join(f"{count:,} exported {noun}" for noun, count in counts.items() if count)
    return held and f"This file holds {held}. Import it to review them here."


def _fact_in(review: Path, name: str) -> Any:
    with closing(Store(review)) as store:
        return store.fact(name)


def _follow_signal(store: Store, recording: Recording, *, write: bool) -> None:
    """Keep the marks on their signal where the file is now read with other times or names."""

    def plan() -> Relocation | None:
        way = Translation(reading := store.fact("reading"), recording)
        overrides = store.fact("channels", {})
        respelt = not reading and any(way.name(name) != name for name in channel_names(store))
        if not (way.moves_times or way.renames or respelt or way.overrides(overrides) != overrides):
            return None
        facts = {"reading": reading_of(recording), "channels": way.overrides(overrides)}
        return Relocation(way.stretch, way.name, facts)

    relocate(store, plan, write=write)
