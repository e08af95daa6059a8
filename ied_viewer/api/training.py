"""Training from Python."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ied_viewer.api.arguments import (
    Marks,
    PathLike,
    Settings,
    Signal,
    as_channels,
    as_marks,
    as_number,
    as_recording,
    as_review,
    check_method,
    file_of,
    is_path,
)
from ied_viewer.api.model import Model
from ied_viewer.api.telling import warn, warn_of_candidates
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import Recording
from ied_viewer.review import Mark

if TYPE_CHECKING:
    from ied_viewer.cohort.adaptation import Adaptation
    from ied_viewer.cohort.sources import Source


def train(
    recordings: "Signal | Iterable[Signal]",
    detector: str,
    *,
    marks: "Marks | Sequence[Marks | None] | None" = None,
    until: float | None = None,
    complete: bool = False,
    channels: Sequence[str] | None = None,
    preset: str = "default",
    settings: Settings | None = None,
    review: PathLike | None = None,
) -> Model:
    """Learn from the accepted and rejected marks of one recording, or of a list or folder of them.

    For a list, `marks` has an entry for each. Without marks, a file's come from its review, else
    from `<stem>.csv` beside it. Nothing after `until` seconds is used. `complete` says that the
    unmarked EEG is free of discharges. Nothing is written until `Model.save`.
    """
    from ied_viewer.cohort.training import learner_for, needs_marks, train_on

    check_method(detector, settings)
    learner = learner_for(detector, preset, settings or {}, complete=complete)
    if marks is not None and not needs_marks(detector):
        warn(f"The marks are not used, as {detector} does not learn from marks.")
        marks = None
    sources = as_sources(recordings, marks, as_review(review))
    trained = train_on(
        learner,
        sources,
        channels=as_channels(channels),
        until=None if until is None else as_number(until, "until"),
        complete=complete,
        tell=warn,
    )
    if trained.unmarked:
        warn(f"{trained.unmarked} of the {len(sources)} recordings have no marks.")
    if trained.adaptation:
        warn(_verdict_on(trained.adaptation))
    return Model(trained.model)


def _verdict_on(adaptation: "Adaptation") -> str:
    """With what it rests on, as the command prints it."""
    model, trial, _, left_out, patient, _ = adaptation
    tried = "the end of the one patient's EEG, which says little of others"
    if left_out:
        tried = f"{len(left_out)} recording(s), taking each {patient} for one patient"
    untried = (kind for kind in model.facts["decisions"] if kind not in trial.kinds)
    said = [trial.verdict(), f"It was tried on {tried}."]
    return " ".join([*said, *(f"Its {kind} network is UNTRIED." for kind in untried)])


def as_sources(recordings: Any, marks: Any, review: Path | None = None) -> "list[Source]":
    """One recording with its marks, or a list of recordings with a list of theirs."""
    from ied_viewer.cohort.sources import Source, sources_in

    if isinstance(recordings, Iterator):  # such as a glob
        recordings = list(recordings)
    if not isinstance(recordings, list | tuple):
        recordings, marks = [recordings], [marks]
    elif marks is None:
        marks = [None] * len(recordings)
    if not recordings:
        raise IedViewerError("No recording was given. Give at least one.")
    is_list = isinstance(marks, list | tuple) and not any(isinstance(m, Mark) for m in marks)
    if not is_list or len(marks) != len(recordings) or (review and len(recordings) > 1):
        raise IedViewerError(
            "A list of recordings cannot share one set of marks. "
            f"Give a list with an entry for each of the {len(recordings)}."
        )
    sources: dict[Path, Source] = {}
    for number, (given, own) in enumerate(zip(recordings, marks, strict=True), 1):
        if isinstance(given, Recording) and own is None:
            given = file_of(given) or given
        recording = None if is_path(given) else as_recording(given)
        listed = None if own is None else as_marks(own, given)
        if isinstance(listed, list):
            warn_of_candidates(listed, "learnt from")
        if recording is None:
            found = sources_in([Path(given)], [] if listed is None else [listed], review)
        elif review:
            raise IedViewerError("A review goes with a file. Give its path, or leave review out.")
        else:
            name = recording.path or Path(f"recording {number}")
            found = [Source(name, listed, replace(recording, path=name))]
        for source in found:
            if sources.setdefault(source.path, source) is not source and own is not None:
                raise IedViewerError(f"{source.path.name} is given twice. Join its marks.")
    return list(sources.values())
